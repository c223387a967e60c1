import { type CostLine, isCredit } from '../../model/statement.js';
import { builtInCategory } from './built-in.js';
import { wildcardMatcher } from './wildcard.js';

const STANDARD_COLUMNS = [
  'Compute',
  'Storage',
  'Databases',
  'Networking',
  'Analytics',
  'AI and Machine Learning',
  'Security',
  'Management and Governance',
  'Other',
  'Support',
  'Credits',
  'Tax',
];

/** FOCUS service categories that have no column of their own name. */
const FOLDED_CATEGORIES = new Map([
  ['identity', 'Security'],
  ...[
    'business applications',
    'developer tools',
    'multicloud',
    'integration',
    'internet of things',
    'media',
    'migration',
    'mobile',
    'web',
  ].map((name) => [name, 'Other'] as const),
]);

export const FALLBACK_CATEGORY = 'Other';

export interface Categorizer {
  /** The standard columns, then the user's own. */
  readonly columns: readonly string[];
  /** Undefined when no rule knows the service. */
  columnOf(line: CostLine): string | undefined;
}

export function createCategorizer(
  userRules: Readonly<Record<string, readonly string[]>>,
): Categorizer {
  const columns = new Map(STANDARD_COLUMNS.map((name) => [name.toLowerCase(), name]));
  const rules = Object.entries(userRules).map(([name, patterns]) => {
    const column = columns.get(name.toLowerCase()) ?? name;
    columns.set(name.toLowerCase(), column);
    return { column, matchers: patterns.map(wildcardMatcher) };
  });
  const columnNamed = (category = '') =>
    columns.get(category.toLowerCase()) ?? FOLDED_CATEGORIES.get(category.toLowerCase());

  function serviceColumn({ provider, service, serviceCode, serviceCategory }: CostLine) {
    const names = serviceCode ? [service, serviceCode] : [service];
    const rule = rules.find(({ matchers }) => matchers.some((matches) => names.some(matches)));
    if (rule) return rule.column;
    const builtIn = columnNamed(builtInCategory(provider, names));
    // The provider's word is finer than a service name (EC2 sells disks too), but FOCUS has no
    // category for support, and "Other" says nothing.
    const defers = builtIn === 'Support' || serviceCategory?.toLowerCase() === 'other';
    return defers ? (builtIn ?? FALLBACK_CATEGORY) : (columnNamed(serviceCategory) ?? builtIn);
  }

  const known = new Map<string, string | undefined>();
  return {
    columns: [...columns.values()],
    columnOf(line) {
      if (line.charge === 'tax') return 'Tax';
      if (isCredit(line.charge)) return 'Credits';
      const key = [line.provider, line.service, line.serviceCode, line.serviceCategory].join('\n');
      if (!known.has(key)) known.set(key, serviceColumn(line));
      return known.get(key);
    },
  };
}
