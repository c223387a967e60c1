import { providerName } from '../../model/account.js';
import { groupBy, unique } from '../../model/collections.js';
import type { CostType } from '../../model/cost-type.js';
import { UsageError } from '../../model/errors.js';
import {
  type Dimension,
  EXPLORER_DIMENSIONS,
  type Extra,
  EXTRAS,
  FILE_DIMENSIONS,
  type Filter,
  keyOf,
  type Question,
  SHEET_DIMENSIONS,
} from '../../model/query.js';
import { type TagAliases, tagRespeller } from '../../model/tag-aliases.js';

const NAMED = unique([
  ...SHEET_DIMENSIONS,
  ...(Object.keys(FILE_DIMENSIONS) as (keyof typeof FILE_DIMENSIONS)[]),
  ...EXPLORER_DIMENSIONS,
]);
const OTHER_NAMES = new Map([
  ['cloud', 'provider'],
  ['linked-account', 'account'],
]);

/** A question as the command line words it. */
export interface Wording {
  readonly groupBy?: readonly string[] | undefined;
  readonly filter?: readonly string[] | undefined;
  readonly include?: readonly string[] | undefined;
  readonly granularity?: 'daily' | 'monthly' | undefined;
  readonly costType: CostType;
}

/** Checks the wording, and gives each tag the spelling that the aliases choose. */
export function readQuestion(wording: Wording, aliases: TagAliases | undefined): Question {
  const respell = tagRespeller(aliases);
  const respelled = (written: Dimension, value = ''): { dimension: Dimension; value: string } => {
    const key = keyOf(written, 'tag');
    const [tag] = key === undefined ? [] : respell(new Map([[key, value]]));
    if (tag) return { dimension: `tag:${tag[0]}`, value: tag[1] };
    return { dimension: written, value: written === 'provider' ? providerName(value) : value };
  };

  const keys = (wording.groupBy ?? ['service']).map(
    (text) => respelled(readDimension(text, '--group-by')).dimension,
  );
  if (keys.length > 2 || unique(keys).length < keys.length) {
    throw new UsageError(
      `--group-by takes one or two different keys, not ${keys.join(', ')}. Narrow the rest with --filter.`,
    );
  }
  const terms = (wording.filter ?? []).map((text) => {
    const [, key, sign, value] = /^(.+?)(!?=)([^]*)$/.exec(text) ?? [];
    if (key === undefined)
      throw new UsageError(`--filter ${text}: write it as key=value, or key!=value.`);
    return { ...respelled(readDimension(key, '--filter'), value), negated: sign === '!=' };
  });
  const filters = [...groupBy(terms, (term) => `${term.dimension} ${String(term.negated)}`)].map(
    ([, own]): Filter => ({
      dimension: own[0].dimension,
      negated: own[0].negated,
      values: own.map(({ value }) => value),
    }),
  );
  return {
    groupBy: keys,
    filters,
    daily: wording.granularity === 'daily',
    costType: wording.costType,
    included: EXTRAS.filter((extra) => isAskedFor(extra, wording.include ?? [], filters)),
  };
}

function readDimension(text: string, flag: string): Dimension {
  const [, kind, key] = /^(tag|cost[-_]category):(.+)$/i.exec(text.trim()) ?? [];
  if (key !== undefined)
    return kind?.toLowerCase() === 'tag' ? `tag:${key}` : `cost-category:${key}`;
  const written = text.trim().toLowerCase().replaceAll('_', '-');
  const dimension = NAMED.find((name) => name === (OTHER_NAMES.get(written) ?? written));
  if (dimension) return dimension;
  throw new UsageError(
    `${flag} does not know "${text}". Choose from ${NAMED.join(', ')}, tag:KEY or cost-category:NAME.`,
  );
}

/** By key, the values that name each kind of charge. */
const EXTRA_VALUES: Record<Extra, Partial<Record<Dimension, RegExp>>> = {
  tax: { category: /^tax$/i, service: /^tax$/i, 'record-type': /^tax$/i },
  credits: { category: /^credits$/i, service: /^refund$/i, 'record-type': /^(credit|refund)$/i },
  discounts: { category: /^credits$/i, 'record-type': /discount\*?$/i },
};

/** A filter that names a kind of charge asks for it. */
function isAskedFor(extra: Extra, include: readonly string[], filters: readonly Filter[]): boolean {
  return (
    include.includes(extra) ||
    include.includes('all') ||
    filters.some(
      ({ dimension, negated, values }) =>
        !negated && values.some((one) => EXTRA_VALUES[extra][dimension]?.test(one)),
    )
  );
}
