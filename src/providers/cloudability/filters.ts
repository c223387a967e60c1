import { z } from 'zod';
import { bareId, providerName } from '../../model/account.js';
import { unique } from '../../model/collections.js';

type Filters = Readonly<Record<string, readonly string[]>>;

/** A filter as a reply repeats it. */
export const appliedFilter = z.object({
  measure: z.object({ name: z.string() }),
  value: z.string().optional().catch(undefined),
});

/** Values of one dimension are alternatives, so each is sent in every spelling that it may have. */
export function filterParameters(filters: Filters): string[] {
  return Object.entries(filters).flatMap(([name, values]) =>
    unique(values.flatMap((value) => spellingsOf(name, value))).map((value) => `${name}==${value}`),
  );
}

/** The dimensions with a value that the reply does not repeat. A reply need not repeat any. */
export function ignoredFilters(
  filters: Filters,
  applied: readonly z.output<typeof appliedFilter>[] | undefined,
): string[] {
  if (!applied) return [];
  const inList = (text: string) => `,${text.toLowerCase().replaceAll(/\s*,\s*/g, ',')},`;
  const isApplied = (name: string, written: string) =>
    applied.some(
      ({ measure, value }) =>
        measure.name === name &&
        (value === undefined ||
          spellingsOf(name, written).some((own) => inList(value).includes(inList(own)))),
    );
  return Object.entries(filters)
    .filter(([name, values]) => !values.every((value) => isApplied(name, value)))
    .map(([name]) => name);
}

function spellingsOf(dimension: string, value: string): string[] {
  if (dimension === 'vendor') return [value, providerName(value)];
  if (!['vendor_account_identifier', 'account_identifier'].includes(dimension)) return [value];
  const aws = bareId({ provider: 'Amazon', accountId: value });
  return /^\d{12}$/.test(aws)
    ? [aws, aws.replace(/^(\d{4})(\d{4})/, '$1-$2-')]
    : [value, bareId({ provider: 'Azure', accountId: value })];
}
