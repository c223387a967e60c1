export const OUTPUTS = [
  'csv',
  'tidy',
  'tableau',
  'gsheet',
  'xlsx',
  'json',
  'arrow',
  'html',
] as const;

export type Output = (typeof OUTPUTS)[number];
