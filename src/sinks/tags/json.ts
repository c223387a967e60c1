import { type Decimal, plain } from '../../model/decimal.js';
import type { Compliance, TagAudit } from '../../model/tag-policy.js';
import { aliasPath } from './tables.js';

const FORMAT_VERSION = 1;

const figure = (value: Decimal | undefined) => value && plain(value);

function compliance({ currency, compliant, failing, share }: Compliance) {
  return {
    currency,
    compliant: figure(compliant),
    nonCompliant: figure(failing),
    compliantPercent: figure(share),
  };
}

/** Amounts are unrounded decimal strings, and whatever is unknown is null. */
export function auditAsJson(audit: TagAudit): string {
  const document = {
    formatVersion: FORMAT_VERSION,
    months: audit.months,
    costType: audit.costType,
    totals: audit.totals.map((row) => ({
      ...compliance(row),
      notCovered: figure(row.uncovered),
      untaggable: figure(row.untaggable),
      total: figure(row.total),
    })),
    teams: audit.teams.map((row) => ({ team: row.team, ...compliance(row) })),
    services: audit.services.map((row) => ({
      provider: row.provider,
      service: row.service,
      ...compliance(row),
    })),
    keys: audit.keys.map((row) => ({
      key: row.key,
      ...compliance(row),
      missing: figure(row.missing),
      invalid: figure(row.invalid),
    })),
    resources: audit.resources.map((row) => ({
      ...row,
      amount: figure(row.amount),
      problems: row.problems.map(({ key, value, message }) => ({ key, value, message })),
    })),
    nearMisses: audit.nearMisses.map((row) => ({
      ...row,
      amount: figure(row.amount),
      aliasPath: aliasPath(row),
    })),
    untaggable: audit.untaggable.map((row) => ({ ...row, amount: figure(row.amount) })),
    findings: audit.findings.map(({ code, severity, message }) => ({ code, severity, message })),
  };
  return `${JSON.stringify(document, (_, value: unknown) => value ?? null, 2)}\n`;
}
