/** The smallest accounts.yaml that gives a row, with no server behind it. */
export const FIXED_COST =
  'configuration:\n  manual:\n    - { provider: Example Macs, account: build-farm, amount: 1200, currency: USD }\n';
