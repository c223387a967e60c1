import type { AccountRef } from './account.js';
import type { CostType } from './cost-type.js';
import type { Decimal } from './decimal.js';
import type { Finding } from './finding.js';
import type { Money } from './money.js';
import type { Month } from './month.js';

export const TAG_TYPES = ['text', 'integer', 'number', 'boolean', 'date', 'email'] as const;
export type TagType = (typeof TAG_TYPES)[number];

/** What the policy asks of one key. A value must pass every check that is given. */
export interface TagRule {
  readonly key: string;
  readonly mandatory: boolean;
  readonly type?: TagType | undefined;
  readonly values?: readonly string[] | undefined;
  readonly pattern?: { readonly text: string; readonly whole: RegExp } | undefined;
  /** Absent: every team. */
  readonly teams?: readonly string[] | undefined;
  /** Names, product codes or `*` patterns. Absent: every service. */
  readonly services?: readonly string[] | undefined;
}

export interface TagProblem {
  readonly key: string;
  /** Absent when the tag is missing. */
  readonly value?: string | undefined;
  /** `env is missing`. */
  readonly message: string;
}

/** A key, or a value of `key`, that an alias would put right. */
export interface NearMiss {
  readonly kind: 'key' | 'value';
  readonly key: string;
  readonly written: string;
  readonly meant: string;
}

/** The spend that was checked, in one currency. */
export interface Compliance {
  readonly currency: string;
  readonly compliant: Decimal;
  readonly failing: Decimal;
  /** A percentage; absent when nothing was checked. It is 100 only if nothing fails. */
  readonly share: Decimal | undefined;
}

/** The four parts add up to `total`, the whole bill. */
export interface TagTotals extends Compliance {
  readonly uncovered: Decimal;
  readonly untaggable: Decimal;
  readonly total: Decimal;
}

/** `amount` is the part of its cost that does not comply. */
export interface FailingResource extends AccountRef, Money {
  readonly team: string;
  readonly service: string;
  /** Absent for a service's charges that name none. */
  readonly resource: string | undefined;
  readonly problems: readonly TagProblem[];
}

/** Amounts are exact. Lists go by currency, then by what does not comply, dearest first. */
export interface TagAudit {
  readonly months: readonly Month[];
  readonly costType: CostType;
  readonly totals: readonly TagTotals[];
  readonly teams: readonly (Compliance & { readonly team: string })[];
  readonly services: readonly (Compliance & {
    readonly provider: string;
    readonly service: string;
  })[];
  readonly keys: readonly (Compliance & {
    readonly key: string;
    readonly missing: Decimal;
    readonly invalid: Decimal;
  })[];
  readonly resources: readonly FailingResource[];
  readonly nearMisses: readonly (NearMiss & Money)[];
  readonly untaggable: readonly (Money & { readonly reason: string })[];
  readonly findings: readonly Finding[];
}

export const TAG_TABLES = [
  'resources',
  'totals',
  'teams',
  'services',
  'keys',
  'near-misses',
  'untaggable',
] as const;
export type TagTableName = (typeof TAG_TABLES)[number];
