import type { Expression, Dimension as Key } from '@aws-sdk/client-cost-explorer';
import { groupBy, unique } from '../../model/collections.js';
import { monthOf } from '../../model/month.js';
import {
  type Dimension,
  type ExploredLine,
  type ExploreRequest,
  keyOf,
} from '../../model/query.js';
import { type Charge, isCredit } from '../../model/statement.js';
import type { CostExplorer } from './cost-explorer.js';
import { chargeOfRecordType } from './record-types.js';

/** A dimension as Cost Explorer knows it. */
interface Native {
  readonly dimension: Dimension;
  readonly Type: 'DIMENSION' | 'TAG' | 'COST_CATEGORY';
  readonly Key: string;
}

/** A part of the spend in which each tag goes by one spelling. */
interface Part {
  readonly natives: readonly Native[];
  readonly conditions: readonly Expression[];
}

/**
 * Cost Explorer filters by exact values only, and its record types are an open list. So the first
 * requests find the values in use, two dimensions at a time, and the next ask for those that pass.
 */
export async function askExplorer(
  request: ExploreRequest,
  query: CostExplorer,
): Promise<ExploredLine[]> {
  const lines: ExploredLine[][] = [];
  for (const part of partsOf(request)) lines.push(await askPart(request, part, query));
  return lines.flat();
}

async function askPart(request: ExploreRequest, part: Part, query: CostExplorer) {
  const { first, last, costType, daily, filters, wants } = request;
  const nativesOf = (dimensions: readonly Dimension[]) =>
    dimensions.flatMap((dimension) => part.natives.filter((one) => one.dimension === dimension));
  const ask = async (natives: readonly Native[], conditions: Expression[], byDay = false) => {
    const all = [...part.conditions, ...conditions];
    const { periods } = await query({
      first,
      last,
      costType,
      daily: byDay,
      GroupBy: natives.map(({ Type, Key }) => ({ Type, Key })),
      Filter: all.length > 1 ? { And: all } : all[0],
    });
    return [...periods].flatMap(([day, { groups }]) => groups.map((group) => ({ day, ...group })));
  };

  const filtered = nativesOf(unique(['record-type', ...filters.map((one) => one.dimension)]));
  const inUse = new Map<Native, string[]>();
  for (let index = 0; index < filtered.length; index += 2) {
    const pair = filtered.slice(index, index + 2);
    const groups = await ask(pair, []);
    pair.forEach((native, place) => {
      inUse.set(native, unique(groups.map(({ keys }) => valueIn(native, keys[place]))).sort());
    });
  }

  const types = [...inUse.values()][0] ?? [];
  const columns = groupBy(
    types.filter((type) => wants(chargeOfRecordType(type))),
    columnOf,
  );
  // Cost Explorer leaves a period's total out of `Groups`, so there is always one grouping.
  const grouped = nativesOf(request.groupBy.length > 0 ? request.groupBy : ['record-type']);
  const lines: ExploredLine[][] = [];
  for (const [charge, ownTypes] of columns) {
    const choices = [...inUse].map(([native, values]) => {
      const own = filters.filter(({ dimension }) => dimension === native.dimension);
      const offered = native.dimension === 'record-type' ? ownTypes : values;
      const passing = offered.filter((value) => own.every(({ accepts }) => accepts(value, charge)));
      return { native, values, passing };
    });
    if (choices.some(({ passing }) => passing.length === 0)) continue;
    const groups = await ask(grouped, choices.flatMap(conditionFor), daily);
    lines.push(
      groups.map(({ day, keys, amount, currency }) => ({
        month: monthOf(new Date(day)),
        day: daily ? day : undefined,
        charge,
        values: new Map(grouped.map((one, place) => [one.dimension, valueIn(one, keys[place])])),
        amount,
        currency,
      })),
    );
  }
  return lines.flat();
}

function columnOf(recordType: string): Charge {
  const charge = chargeOfRecordType(recordType);
  return charge === 'tax' ? 'tax' : isCredit(charge) ? 'credit' : 'usage';
}

/** A tag with aliases needs a request for each spelling, kept to lines that have no earlier one. */
function partsOf({ groupBy: keys, filters, spellings }: ExploreRequest): Part[] {
  const dimensions = unique<Dimension>([
    'record-type',
    ...keys,
    ...filters.map((one) => one.dimension),
  ]);
  return dimensions.reduce<Part[]>(
    (parts, dimension) => {
      const tag = keyOf(dimension, 'tag');
      const names = tag === undefined ? [] : spellings(tag);
      const absent = (Key: string) => withoutValue({ Type: 'TAG', Key });
      const ways: Part[] = names.map((Key, index) => ({
        natives: [{ dimension, Type: 'TAG', Key }],
        conditions: [
          ...names.slice(0, index).map(absent),
          ...(index < names.length - 1 ? [{ Not: absent(Key) }] : []),
        ],
      }));
      if (tag === undefined) ways.push({ natives: [nativeOf(dimension)], conditions: [] });
      return parts.flatMap((part) =>
        ways.map((way) => ({
          natives: [...part.natives, ...way.natives],
          conditions: [...part.conditions, ...way.conditions],
        })),
      );
    },
    [{ natives: [], conditions: [] }],
  );
}

function nativeOf(dimension: Dimension): Native {
  const category = keyOf(dimension, 'cost-category');
  if (category !== undefined) return { dimension, Type: 'COST_CATEGORY', Key: category };
  const Key =
    dimension === 'account' ? 'LINKED_ACCOUNT' : dimension.toUpperCase().replaceAll('-', '_');
  return { dimension, Type: 'DIMENSION', Key };
}

/** A tag comes as `env$prod`, and no value as `env$` or `NoRegion`. */
function valueIn({ Type, Key }: Native, written = ''): string {
  if (Type !== 'DIMENSION') return written.slice(Key.length + 1);
  return written.toUpperCase() === `NO${Key.replaceAll('_', '')}` ? '' : written;
}

/** Names the values that pass or those that fail: never the absent one, else the fewer. */
function conditionFor(choice: {
  native: Native;
  values: string[];
  passing: string[];
}): Expression[] {
  const { native, values, passing } = choice;
  const passes = new Set(passing);
  const failing = values.filter((value) => !passes.has(value));
  if (failing.length === 0) return [];
  // A tag can have more values than a filter takes.
  if (native.Type !== 'DIMENSION') {
    if (!passing.some(Boolean)) return [withoutValue(native)];
    if (!failing.some(Boolean)) return [{ Not: withoutValue(native) }];
  }
  const oneOf = (Values: string[]): Expression => {
    if (native.Type === 'TAG') return { Tags: { Key: native.Key, Values } };
    if (native.Type === 'COST_CATEGORY') return { CostCategories: { Key: native.Key, Values } };
    return { Dimensions: { Key: native.Key as Key, Values } };
  };
  const excludes = passes.has('') || (!failing.includes('') && failing.length < passing.length);
  return [excludes ? { Not: oneOf(failing) } : oneOf(passing)];
}

function withoutValue({ Type, Key }: Pick<Native, 'Type' | 'Key'>): Expression {
  return Type === 'TAG'
    ? { Tags: { Key, MatchOptions: ['ABSENT'] } }
    : { CostCategories: { Key, MatchOptions: ['ABSENT'] } };
}
