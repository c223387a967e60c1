import colors from 'picocolors';
import { describeAccount } from '../../model/account.js';
import { groupBy, unique } from '../../model/collections.js';
import { plain } from '../../model/decimal.js';
import { formatMoney, type Money } from '../../model/money.js';
import { monthTitle } from '../../model/month.js';
import type { FailingResource, NearMiss, TagAudit, TagTableName } from '../../model/tag-policy.js';
import { oneLine } from '../../model/wording.js';
import type { Display } from '../summary.js';
import { textTable, wrap } from '../text-table.js';
import { TABLES } from './tables.js';

/** The dearest `top` rows of each currency in every list. */
export function topOf(audit: TagAudit, top: number): TagAudit {
  const cut = <Row extends Pick<Money, 'currency'>>(rows: readonly Row[]) =>
    [...groupBy(rows, ({ currency }) => currency).values()].flatMap((own) => own.slice(0, top));
  const { teams, services, resources, nearMisses } = audit;
  return {
    ...audit,
    teams: cut(teams),
    services: cut(services),
    resources: cut(resources),
    nearMisses: cut(nearMisses),
  };
}

export function auditAsText(
  whole: TagAudit,
  { top, only }: { readonly top: number; readonly only?: TagTableName | undefined },
  { color, width }: Display,
): string {
  const { bold, dim } = colors.createColors(color);
  const audit = topOf(whole, top);
  const block = (name: TagTableName, body = gridOf(name)) => {
    const { title, rows } = TABLES[name](audit);
    const hidden = TABLES[name](whole).rows.length - rows.length;
    const more = hidden > 0 ? [dim(`and ${String(hidden)} more: raise --top to see them`)] : [];
    if (rows.length === 0 || (only && only !== name)) return [];
    return [bold(title), ...[...body, ...more].map((line) => `  ${line}`)];
  };
  function gridOf(name: TagTableName): string[] {
    const table = TABLES[name](audit);
    // The aliases follow as YAML, which says where each goes.
    const kept = table.columns.filter((column) => column.name !== 'Add under').length;
    const rows = table.rows.map((row) => row.slice(0, kept));
    const lines = textTable({ ...table, columns: table.columns.slice(0, kept), rows });
    return lines.map((line, index) => (index < 2 ? dim(line) : line));
  }
  const aliases = block('near-misses').length > 0 ? aliasYaml(audit.nearMisses) : [];

  const blocks = [
    [bold(heading(audit)), ...audit.totals.map(verdict)],
    block('totals'),
    block('teams'),
    block('services'),
    block('keys'),
    block('resources', resourceLines(audit.resources, width - 2, dim)),
    block('near-misses'),
    aliases.length > 0 ? [bold('To accept them, add under configuration.tags'), ...aliases] : [],
    block('untaggable'),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

function heading({ months, costType }: TagAudit): string {
  const ends = unique([...months.slice(0, 1), ...months.slice(-1)]);
  return `Tag policy, ${ends.map(monthTitle).join(' to ')}, ${costType}`;
}

function verdict({ currency, share }: TagAudit['totals'][number]): string {
  return share
    ? `${plain(share, 1)}% of the ${currency} spend that the policy covers complies.`
    : `The policy covers no ${currency} spend.`;
}

/** Ids can be longer than a terminal is wide, so these are a list and not a table. */
function resourceLines(
  resources: readonly FailingResource[],
  width: number,
  dim: (text: string) => string,
): string[] {
  const indent = resources.reduce((most, own) => Math.max(most, formatMoney(own).length), 0);
  const under = (text: string) =>
    wrap(text, width - indent - 2).map((line) => `${' '.repeat(indent)}  ${line}`);
  return resources.flatMap((own) => [
    `${formatMoney(own).padStart(indent)}  ${oneLine(own.resource ?? '(no resource id)')}`,
    ...under(`${own.team}, ${describeAccount(own)}, ${own.service}`).map((line) => dim(line)),
    ...under(own.problems.map(({ message }) => message).join('; ')),
  ]);
}

/** YAML to paste: the text of a bill is quoted wherever YAML could take it for something else. */
function aliasYaml(misses: readonly NearMiss[]): string[] {
  const scalar = (text: string) =>
    /^(?!(?:true|false|null)$)[a-z][\w-]*$/i.test(text)
      ? text
      : oneLine(JSON.stringify(text.replace(/\$(?=\{[a-z_]\w*\})/gi, '$$$$')));
  const spellings = (own: readonly NearMiss[]) =>
    [...groupBy(own, ({ meant }) => meant)].map(
      ([meant, all]) =>
        `${scalar(meant)}: [${unique(all.map(({ written }) => scalar(written))).join(', ')}]`,
    );
  const nested = (name: string, lines: readonly string[]) =>
    lines.length > 0 ? [`${name}:`, ...lines.map((line) => `  ${line}`)] : [];
  const ofKind = (wanted: NearMiss['kind']) => misses.filter(({ kind }) => kind === wanted);
  const values = [...groupBy(ofKind('value'), ({ key }) => key)].flatMap(([key, own]) =>
    nested(scalar(key), spellings(own)),
  );
  return nested('aliases', [
    ...nested('keys', spellings(ofKind('key'))),
    ...nested('values', values),
  ]).map((line) => `    ${line}`);
}
