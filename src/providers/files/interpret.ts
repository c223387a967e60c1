import { groupBy, unique } from '../../model/collections.js';
import { round, sum, ZERO } from '../../model/decimal.js';
import type { DetailLine } from '../../model/detail.js';
import type { Finding } from '../../model/finding.js';
import { formatTotals, type Money, roundMoney, totalsByCurrency } from '../../model/money.js';
import type { Month } from '../../model/month.js';
import { count } from '../../model/wording.js';
import { readAmount } from './cells/amounts.js';
import { readTime } from './cells/dates.js';
import { type Contents, finding, type Portion } from './contents.js';
import { setInEntry } from './entry.js';
import type { Part } from './formats/format.js';
import { type Origin, type Row, rowsOf } from './rows.js';
import type { Plan } from './sql/plan.js';
import type { RawGroup } from './sql/query.js';

/** Turns an engine's sums into cost lines, by month. */
export function interpret(groups: readonly RawGroup[], plan: Plan, origin: Origin): Contents {
  const { format, costing } = plan;
  const { rows, footers, findings } = rowsOf(inOrder(groups), plan, origin);
  const months = [...groupBy(rows, ({ line }) => line.month)];
  const substitutes = (costing.substitutes ?? []).map((own) => ({
    ...own,
    changes: (some: readonly Row[]) => some.some((row) => own.matters?.(row) ?? true),
  }));

  const viewsShown = (some: readonly Row[]) =>
    unique(some.flatMap((row) => format.showsAmortized?.(row) ?? []));

  const portions = months.map(([month, own]): Portion => {
    const portion = portionOf(month, own, plan, origin);
    const said = substitutes.map(({ lacks, used, changes }) =>
      finding(
        'cost-type-substituted',
        changes(own) ? 'warning' : 'note',
        `${origin.name} lacks ${lacks}, so ${used} stands in for ${plan.costType}.` +
          (changes(own) ? ' For the true figure, use an export that has it.' : ''),
      ),
    );
    const isMixed = origin.hints.amortized === undefined && viewsShown(own).length > 1;
    const mixed = isMixed ? [mixedViews(origin.name)] : [];
    return { ...portion, findings: [...findings, ...portion.findings, ...said, ...mixed] };
  });
  const shown = viewsShown(rows);
  const isAmortized = origin.hints.amortized ?? (shown.length === 1 ? shown[0] : undefined);
  return {
    format: format.title,
    portions: withFooters(portions, footers, origin.name),
    rows: groups.reduce((total, group) => total + group.rows, 0),
    summary: format.summary ?? false,
    invoices: format.invoices,
    substituted: substitutes.some(({ changes }) => changes(rows)),
    view:
      format.showsAmortized &&
      (isAmortized === undefined ? 'unknown' : isAmortized ? 'amortized' : 'actual'),
    lacking: plan.lacking,
    identity: plan.identity,
    moments: (plan.fingerprint ? rows : []).map((row) => ({
      line: { ...row.line, charge: 'usage', amount: ZERO },
      day: row.day ?? '',
      minutes: readTime(row.text('start')),
      fingerprint: row.raw.fingerprint,
    })),
  };
}

/** An engine's order varies from run to run, and outputs must not. */
function inOrder(groups: readonly RawGroup[]): RawGroup[] {
  return groups
    .map((group) => ({ group, key: [...group.keys.values()].join('\n') }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ group }) => group);
}

function portionOf(month: Month, all: readonly Row[], plan: Plan, origin: Origin): Portion {
  const { format } = plan;
  const costing = plan.costing.within?.(all) ?? plan.costing;
  const view = format.preferredView;
  const hasView = view && all.some((row) => view.kind.test(row.text('kind')));
  const rows = hasView ? all.filter((row) => !view.over.test(row.text('kind'))) : all;
  const parts = rows.flatMap((row) => costing.parts(row).map((part) => ({ row, ...part })));
  const stated = (kind: Part['charge']): Money[] =>
    totalsByCurrency(
      parts
        .filter(({ charge }) => charge === kind)
        .map(({ row, amount }) => ({ amount, currency: row.line.currency })),
    );
  const lines = parts.flatMap(({ row, charge, amount }): DetailLine[] =>
    charge === 'total' || charge === 'statement' || charge === 'repeat'
      ? []
      : [{ charge, amount, ...row.line }],
  );

  const statement = [...stated('statement'), ...titleTotal(origin, lines)];
  const [totals] = [stated('total'), statement].filter(({ length }) => length > 0);
  const usage = parts.flatMap(({ row, charge }) => (charge === 'usage' ? row : []));
  const isEstimate = rows.some((row) => format.isEstimate?.(row));
  const days = usage.flatMap((row) => row.reach ?? []);
  const reach = days.sort().at(-1);
  const empty = rows.reduce(
    (total, row) => total + (row.marked('costless') ? 0 : row.raw.empty),
    0,
  );
  return {
    month,
    lines,
    rows: all.reduce((total, { raw }) => total + raw.rows, 0),
    totals,
    // A file whose lines all start on the 1st has one line for the whole month.
    reach:
      format.summary || format.invoices || (reach?.endsWith('-01') && reach.startsWith(month))
        ? undefined
        : reach,
    invoiced: isEstimate ? false : isInvoiced(usage.length > 0 ? usage : rows, plan),
    findings: [
      ...(isEstimate ? [estimated(origin.name, month)] : []),
      ...(format.note && plan.keys.has('period') ? [format.note] : []),
      ...(plan.keys.has('period') || format.monthFromDay || format.titleFacts
        ? []
        : [byUsageDate(origin.name)]),
      ...(totals && totals !== statement ? shortOfStatement(totals, statement, origin.name) : []),
      ...(empty > 0 && plan.costType.endsWith('Cost')
        ? [emptyAmounts(empty, plan, origin.name)]
        : []),
    ],
  };
}

/** A purchase is invoiced at once, so only an invoice for the bulk of the usage closes a month. */
function isInvoiced(rows: readonly Row[], { keys }: Plan): boolean | undefined {
  if (!keys.has('mark:invoice')) return undefined;
  return rows.reduce((lead, row) => lead + (row.marked('invoice') ? 1 : -1) * row.raw.rows, 0) > 0;
}

function mixedViews(name: string): Finding {
  const message = `${name} has lines of actual and of amortized cost, so charges may count twice. Give each export as a file of its own. If it is one export, ${setInEntry('amortized')}.`;
  return finding('views-mixed', 'error', message);
}

function estimated(name: string, month: Month): Finding {
  const message = `${name} is an estimate from before the invoice, so ${month} may be incomplete. Download it again once the invoice is out.`;
  return finding('files-end-early', 'warning', message);
}

function byUsageDate(name: string): Finding {
  const message = `${name} has no billing period, so its lines go by usage date and may differ from the invoice. Export it with that column.`;
  return finding('by-usage-date', 'warning', message);
}

function titleTotal({ facts }: Origin, [line]: readonly DetailLine[]): Money[] {
  const written = readAmount(facts?.statement ?? '');
  // A sum due has at most two decimals, so three digits after a mark are thousands.
  const amount = [written?.point, written?.comma]
    .flatMap((own) => (own && round(own, 2).eq(own) ? [own] : []))
    .sort((a, b) => b.abs().cmp(a.abs()))[0];
  return amount && line ? [{ amount, currency: line.currency }] : [];
}

function gapsBetween(these: readonly Money[], those: readonly Money[]): Money[] {
  const negated = those.map(({ amount, currency }) => ({ amount: amount.neg(), currency }));
  return totalsByCurrency([...these, ...negated]).filter(
    ({ amount, currency }) => !roundMoney(amount, currency).eq(0),
  );
}

function shortOfStatement(
  totals: readonly Money[],
  statement: readonly Money[],
  name: string,
): Finding[] {
  const [gap] = statement.length > 0 ? gapsBetween(statement, totals) : [];
  if (!gap) return [];
  const message =
    `${name} has lines for ${formatTotals(totals)}, but its statement is for ${formatTotals(statement)}. ` +
    'Unless that is rounding, it is filtered or cut down: download it again in full.';
  return [
    {
      ...finding('short-of-statement', gap.amount.abs().lt(1) ? 'note' : 'warning', message),
      money: gap,
    },
  ];
}

function emptyAmounts(empty: number, { sums }: Plan, name: string): Finding {
  return finding(
    'empty-amounts',
    'error',
    `${name} has ${count(empty, 'line')} with nothing under ${sums.get('cost')?.column.name ?? 'cost'}, so the figures may be short. Fill in the amount, or 0.`,
  );
}

/** A totals row that someone added below the table is the file's own total. */
function withFooters(portions: Portion[], footers: readonly RawGroup[], name: string): Portion[] {
  const [only, ...others] = portions;
  if (!only || footers.length === 0) return portions;
  const lines = portions.flatMap((portion) => portion.lines);
  const amount = sum(footers.flatMap(({ sums }) => sums.get('cost') ?? []));
  const totals = [{ amount, currency: lines[0]?.currency ?? '' }];
  const isOneSum = others.length === 0 && !only.totals && totalsByCurrency(lines).length === 1;
  if (isOneSum) return [{ ...only, totals }];
  const inOneCurrency = lines.map((line) => ({
    amount: line.amount,
    currency: totals[0]?.currency ?? '',
  }));
  if (gapsBetween(totals, inOneCurrency).length === 0) return portions;
  const fault = finding(
    'file-total-differs',
    'error',
    `${name} has a totals row, or lines with no date, for ${formatTotals(totals)}, but its dated lines add up to ${formatTotals(lines)}. Mend the file.`,
  );
  return portions.map((portion) => ({ ...portion, findings: [...portion.findings, fault] }));
}
