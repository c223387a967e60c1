import { RunError } from '../../../model/errors.js';
import { listed } from '../../../model/wording.js';
import { type Hints, setInEntry } from '../entry.js';
import type { FindColumn } from '../sql/columns.js';
import { awsCur } from './aws-cur.js';
import { awsMonthly } from './aws-monthly.js';
import { azure } from './azure.js';
import { focus } from './focus.js';
import type { Format, Names } from './format.js';
import { gcpCostTable, gcpExport } from './gcp.js';
import { mappedFormat } from './mapped.js';

const KNOWN = [focus, awsCur, awsMonthly, azure, gcpExport, gcpCostTable];

/** A format, with the settings that go with it. */
export interface Candidate {
  readonly format: Format;
  readonly hints: Hints;
}

/** In order: the path's own mapping, the known formats, then the mappings lent by other paths. */
export function candidatesFor(own: Hints, lent: readonly Hints[]): Candidate[] {
  const mapped = (hints: Hints) =>
    hints.columns ? [{ format: mappedFormat(hints.columns), hints }] : [];
  return [
    ...mapped(own),
    ...KNOWN.map((format) => ({ format, hints: own })),
    ...lent.flatMap(mapped),
  ];
}

export function recognise(
  candidates: readonly Candidate[],
  find: FindColumn,
): Candidate | undefined {
  return candidates.find(({ format }) => format.needs.every(find));
}

/** The file is no bill at all, so a folder may hold it. */
export class UnknownFormat extends RunError {}

const firstName = (names: Names) => names.split('|')[0] ?? names;

/** Why no format fits any of the rows that could be the header. */
export function unrecognised(
  candidates: readonly Candidate[],
  headers: readonly FindColumn[],
): RunError {
  const formats = candidates.map(({ format }) => format);
  const [nearest] = headers
    .flatMap((has) => formats.map((format) => ({ format, has })))
    .map(({ format, has }) => {
      const own = [...format.needs, ...Object.values(format.fields).filter(Boolean)];
      const share = own.filter(has).length / own.length;
      return { format, share, lacking: format.needs.filter((names) => !has(names)) };
    })
    .filter(({ share }) => share >= 0.5)
    .sort((a, b) => b.share - a.share);
  if (nearest) {
    const lacking = listed(nearest.lacking.map((names) => names.replaceAll('|', ' or ')));
    return new RunError(
      `it comes near to ${nearest.format.title}, but has no column ${lacking}. Export it again with every column.`,
    );
  }
  const sought = formats.map(
    ({ title, needs }) => `  ${title}: ${needs.map(firstName).join(', ')}`,
  );
  return new UnknownFormat(
    [
      'it is in no known billing format. These columns were looked for:',
      ...sought,
      '  Cost Explorer download: a row for each date and a column for each service, such as S3($)',
      '  IBM Cloud usage: Billing Month, Service Name, Cost',
      `For any other table, ${setInEntry('columns')} (see docs/files.md).`,
    ].join('\n'),
  );
}
