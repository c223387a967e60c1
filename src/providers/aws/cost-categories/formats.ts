import type { Definition } from './difference.js';
import { RULE_VERSION } from './rules.js';

type Named = Definition & { readonly name: string };

const asJson = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

export const RULE_FORMATS = {
  json: ({ rules }: Named) => asJson(rules),
  /** The properties of an AWS::CE::CostCategory, which takes its rules as JSON text. */
  cloudformation: ({ name, rules, defaultValue }: Named) =>
    asJson({
      Name: name,
      RuleVersion: RULE_VERSION,
      DefaultValue: defaultValue,
      Rules: JSON.stringify(rules),
    }),
};
