import { NO_ACCOUNT, providerName } from '../../model/account.js';
import { remembered, unique } from '../../model/collections.js';
import { isQuantity } from '../../model/cost-type.js';
import { ZERO } from '../../model/decimal.js';
import type { DetailLine } from '../../model/detail.js';
import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import { NO_CURRENCY } from '../../model/money.js';
import { readTags, ownKey } from './cells/tags.js';
import { CellError, cleanText, isTotalLabel, readCurrency, readId } from './cells/text.js';
import { calendarOf } from './calendar.js';
import { finding } from './contents.js';
import { type Hints, setInEntry } from './entry.js';
import { twelveDigits } from './formats/aws-cur.js';
import type { Field, Group, TitleFacts } from './formats/format.js';
import { MARK, type Plan, TAG, TAGS } from './sql/plan.js';
import type { RawGroup } from './sql/query.js';

/** What is known of a table beyond its rows. */
export interface Origin {
  /** For messages. */
  readonly name: string;
  readonly hints: Hints;
  readonly facts?: TitleFacts | undefined;
  /** Cells from its first rows that should be a month's first day. */
  readonly firstDays?: readonly string[] | undefined;
}

export interface Cells extends Group {
  readonly raw: RawGroup;
  fault(field: Field, why: string): CellError;
}

/** A group whose cells are understood. */
export interface Row extends Cells {
  readonly line: Omit<DetailLine, 'charge' | 'amount'>;
  readonly day: string | undefined;
  readonly reach: string | undefined;
}

export const UNREADABLE_TAGS = 'tags-unreadable';
const UNKNOWN_PROVIDER = 'Unknown';
/** Fields whose full-width letters and digits stand for the usual ones. Names keep theirs. */
const KEYWORDS = new Set<Field>(['period', 'start', 'provider', 'account', 'kind', 'currency']);
const BARE_TOTAL = /^(grand |sub[- ]?)?totals?:?$/i;

/** `footers` are the totals rows that someone added; `findings` concern the whole table. */
export function rowsOf(groups: readonly RawGroup[], plan: Plan, origin: Origin) {
  const { hints, facts, name } = origin;
  const { format } = plan;
  const clean = remembered(cleanText);
  const keyword = remembered((cell) => cleanText(cell).normalize('NFKC'));
  const providerOf = remembered(providerName);
  const idIn = remembered(readId);
  const tagsIn = remembered(readTags);
  const findings = new Map<string, Finding>();
  const warn = (code: string, message: string) =>
    findings.set(code, finding(code, 'warning', message));

  const all = groups.map((raw): Cells => {
    const text = (field: Field) => {
      const cell = raw.keys.get(field);
      return cell ? (KEYWORDS.has(field) ? keyword : clean)(cell) : '';
    };
    return {
      raw,
      text,
      marked: (mark) => raw.keys.get(MARK + mark) === 'true',
      sum: (own) => raw.sums.get(own) ?? ZERO,
      fault: (field, why) =>
        new CellError(plan.keys.get(field)?.column.name ?? field, text(field), why),
    };
  });
  const written = ({ raw }: Cells) =>
    [...raw.keys].flatMap(([key, cell]) => (key.startsWith(MARK) ? [] : clean(cell) || []));
  const isNoDate = remembered((date) => !date || isTotalLabel(date));
  const isFooter = (cells: Cells) =>
    (format.invoices && written(cells).some((text) => BARE_TOTAL.test(text))) ||
    (!(format.titleFacts && cells.text('kind')) &&
      isNoDate(cells.text('period')) &&
      isNoDate(cells.text('start')) &&
      (written(cells).some(isTotalLabel) || written(cells).every(readCurrency)));
  const filled = all.filter(
    (cells) => cells.raw.rows > cells.raw.empty || written(cells).length > 0,
  );
  const footers = filled.filter(isFooter);
  const lines = filled.filter((cells) => !footers.includes(cells));
  const grand = footers.filter((cells) => !written(cells).some((text) => /^sub/i.test(text)));
  const calendar = calendarOf(lines, plan, origin);

  const currencies = unique(
    lines.map((cells) => cells.text('currency').toUpperCase()).filter(Boolean),
  );
  function currencyOf(cells: Cells): string {
    if (isQuantity(plan.costType)) return NO_CURRENCY;
    const own =
      cells.text('currency') ||
      (currencies.length === 1 ? currencies[0] : undefined) ||
      facts?.currency;
    const currency = readCurrency(own ?? '') ?? hints.currency;
    if (currency) return currency;
    if (own ?? currencies.length > 0)
      throw cells.fault('currency', 'which is no currency code. Write one such as USD.');
    if (!format.usualCurrency)
      throw new RunError(
        `it names no currency. Export it with that column, or ${setInEntry('currency')}.`,
      );
    warn(
      'currency-assumed',
      `${name} names no currency, so it is taken to be in ${format.usualCurrency}. To be sure, ${setInEntry('currency')}.`,
    );
    return format.usualCurrency;
  }

  const hasTags = [...plan.keys.keys()].some((key) => key.startsWith(TAG) || key.startsWith(TAGS));
  function tagsOf({ raw }: Cells, provider: string) {
    if (!hasTags) return {};
    const tags = new Map<string, string>();
    let snakeCaseTags = false;
    for (const [key, cell] of raw.keys) {
      if (!key.startsWith(TAG) && !key.startsWith(TAGS)) continue;
      const text = clean(cell);
      const pairs = key.startsWith(TAG) ? [[key.slice(TAG.length), text] as const] : tagsIn(text);
      if (!pairs)
        warn(
          UNREADABLE_TAGS,
          `${name} has tags that cannot be read, such as ${JSON.stringify(text.slice(0, 60))}. Those lines count as untagged.`,
        );
      for (const [own, value] of pairs ?? []) {
        if (value) tags.set(ownKey(own, provider), value);
        snakeCaseTags ||= provider === 'Amazon' && /^(user|aws)_[a-z0-9_]+$/.test(own);
      }
    }
    return tags.size > 0 ? { tags, ...(snakeCaseTags && { snakeCaseTags }) } : {};
  }

  const rows = lines.map((cells): Row => {
    const optional = (field: Field) => cells.text(field) || undefined;
    const provider = providerOf(
      optional('provider') ?? format.provider ?? hints.provider ?? UNKNOWN_PROVIDER,
    );
    if (provider === UNKNOWN_PROVIDER)
      warn(
        'provider-unknown',
        `${name} has lines that name no vendor. To name it, ${setInEntry('provider')}.`,
      );
    const account = idOf(cells, 'account', idIn);
    const { month, day, reach } = calendar(cells);
    const line = {
      month,
      provider,
      accountId: (format.accountOf?.(cells, account) ?? account) || (hints.account ?? NO_ACCOUNT),
      accountName: optional('accountName'),
      payerId: payerOf(idOf(cells, 'payer', idIn) || facts?.payer, format.provider),
      costCenter: optional('costCenter'),
      service: optional('service') ?? cells.text('serviceCode'),
      serviceCode: optional('serviceCode'),
      serviceCategory: optional('category') ?? hints.category,
      currency: currencyOf(cells),
      day,
      region: optional('region'),
      usageType: optional('usageType'),
      operation: optional('operation'),
      resource: optional('resource'),
      ...tagsOf(cells, provider),
    };
    return Object.assign(cells, { line, day, reach });
  });
  return {
    rows,
    footers: (grand.length > 0 ? grand : footers).map(({ raw }) => raw),
    findings: [...findings.values()],
  };
}

function payerOf(id: string | undefined, provider: string | undefined): string | undefined {
  return id && provider === 'Amazon' ? twelveDigits(id) : id;
}

function idOf(cells: Cells, field: Field, read: typeof readId): string {
  const id = read(cells.text(field));
  if (id !== undefined) return id;
  throw cells.fault(
    field,
    'an id that a spreadsheet has rounded to a number. Its digits are lost: use the file as it was downloaded.',
  );
}
