import { accountKey } from '../../model/account.js';
import { unique } from '../../model/collections.js';
import type { CostType } from '../../model/cost-type.js';
import type { DetailField, Details } from '../../model/detail.js';
import { RunError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import type { Month } from '../../model/month.js';
import type { Statement } from '../../model/statement.js';
import { count, listed } from '../../model/wording.js';
import type { RunContext } from '../../runtime/context.js';
import type { DetailRequest, PullRequest } from '../source.js';
import { finding } from './contents.js';
import type { Entry } from './entry.js';
import { findFiles } from './find/index.js';
import { followManifests } from './find/manifests.js';
import { periodOf } from './find/periods.js';
import { countOnce } from './overlap/count-once.js';
import { countedPortions, deliveriesOf, type Delivery } from './overlap/delivery.js';
import { timelineReader } from './overlap/likeness.js';
import { UNREADABLE_TAGS } from './rows.js';
import { createScanner, eachFile } from './scans.js';
import { type Engine, withEngine } from './sql/engine.js';
import { detailLines, emptyStatement, listMonths, statementOf } from './statement.js';

/** All the files of a run. Each is scanned once for its sums, and only if its month is wanted. */
export interface Bills {
  statements(request: PullRequest): Promise<Statement[]>;
  months(costType: CostType): Promise<Month[]>;
  details(request: DetailRequest): Promise<Details>;
  describe(): Promise<string>;
}

interface Counted {
  readonly deliveries: readonly Delivery[];
  readonly findings: readonly Finding[];
}

export async function openBills(
  entries: readonly Entry[],
  lenders: readonly Entry[],
  context: RunContext,
): Promise<Bills> {
  const { files, findings: givenTwice } = await findFiles(entries, lenders, context);
  const periods = new Map(files.map((file) => [file, periodOf(file.key)]));
  const scanner = createScanner(lenders);
  const where = listed(
    entries.map(({ path }) => path),
    3,
  );
  const known = new Map<string, Counted>();
  const readTimeline = timelineReader(scanner.read);

  const scan = async (month: Month | undefined, costType: CostType, engine: Engine) => {
    const chosen = files.filter(
      (file) => !month || (periods.get(file)?.billed.includes(month) ?? true),
    );
    const result = await scanner.scanAll(
      await followManifests(chosen, engine, month),
      { costType },
      engine,
    );
    if (result.unknown && result.scanned.length === 0 && chosen.length === files.length)
      throw result.unknown;
    return result;
  };

  async function counted(month: Month, costType: CostType, engine: Engine): Promise<Counted> {
    const ready = known.get(month + costType);
    if (ready) return ready;
    const { scanned, findings } = await scan(month, costType, engine);
    const all = deliveriesOf(month, scanned);
    const overlaps = await countOnce(all, costType, (own, identity) =>
      readTimeline(own, { costType, fingerprint: identity }, engine),
    );
    const result = {
      deliveries: all.filter(({ accounts }) => accounts.size > 0),
      findings: [...givenTwice, ...findings, ...overlaps],
    };
    known.set(month + costType, result);
    return result;
  }

  /** A manifest may lie apart from its files, so files of no stated month go with any month's. */
  async function months(costType: CostType, engine: Engine): Promise<Month[]> {
    const stated = unique([...periods.values()].flatMap((period) => period?.months ?? [])).sort();
    const hasUnstated = [...periods.values()].includes(undefined);
    const { scanned } = hasUnstated ? await scan(stated.at(-1), costType, engine) : { scanned: [] };
    return unique([
      ...stated,
      ...scanned.flatMap(({ contents }) => contents.portions.map(({ month }) => month)),
    ]).sort();
  }

  async function statements({ months: wanted, earlier, costType }: PullRequest, engine: Engine) {
    const statement = (
      month: Month,
      { deliveries, findings }: Counted,
      more: readonly Finding[] = [],
    ) =>
      statementOf(month, deliveries.flatMap(countedPortions), context.now(), [
        ...findings,
        ...more,
      ]);
    for (const month of wanted) await counted(month, costType, engine);

    const all: Statement[] = [];
    const unread: Finding[] = [];
    for (const month of earlier) {
      try {
        const own = await counted(month, costType, engine);
        if (own.deliveries.length > 0) all.push(statement(month, own));
      } catch (error) {
        context.signal.throwIfAborted();
        if (!(error instanceof RunError)) throw error;
        unread.push(
          finding(
            'history-unavailable',
            'note',
            `${month} is left out of comparisons: ${error.message}`,
          ),
        );
      }
    }
    for (const month of wanted) {
      const own = await counted(month, costType, engine);
      const held = own.deliveries.length > 0 ? undefined : await months(costType, engine);
      all.push(
        held
          ? emptyStatement(
              month,
              held.filter((other) => other !== month),
              where,
              own.findings,
            )
          : statement(month, own, unread),
      );
    }
    return all;
  }

  async function details(
    { months: wanted, costType, fields }: DetailRequest,
    engine: Engine,
  ): Promise<Details> {
    const deliveries: Delivery[] = [];
    for (const month of wanted)
      deliveries.push(...(await counted(month, costType, engine)).deliveries);
    const parts = deliveries.flatMap((delivery) =>
      delivery.parts.map(({ file }) => ({ file, delivery })),
    );
    const scanned = await eachFile(
      [...new Map(parts.map(({ file }) => [file.key, file])).values()],
      async (file) => {
        const { portions, lacking } = await scanner.read(file, { costType, fields }, engine);
        const unreadable = portions[0]?.findings.find(({ code }) => code === UNREADABLE_TAGS);
        if (unreadable) context.info(unreadable.message);
        const lines = portions.flatMap((portion) => {
          const { delivery } =
            parts.find(
              (part) => part.file.key === file.key && part.delivery.month === portion.month,
            ) ?? {};
          return portion.lines.filter((line) => delivery?.accounts.has(accountKey(line)));
        });
        return { name: file.name, lines, lacking };
      },
    );
    const lacking = fields.filter((field) => {
      const without = scanned.filter((own) => own.lacking.includes(field));
      if (without.length === scanned.length) return scanned.length > 0;
      const names = without.flatMap(({ name, lines }) => (lines.length > 0 ? name : []));
      if (names.length > 0) context.info(withoutColumn(names, field));
      return false;
    });
    return {
      lines: detailLines(
        scanned.flatMap(({ lines }) => lines),
        fields,
      ),
      lacking,
    };
  }

  return {
    statements: (request) => withEngine(context, (engine) => statements(request, engine)),
    months: (costType) => withEngine(context, (engine) => months(costType, engine)),
    details: (request) => withEngine(context, (engine) => details(request, engine)),
    async describe() {
      const held = await withEngine(context, (engine) => months('UnblendedCost', engine));
      if (held.length === 0)
        throw new RunError(`there are no charges in ${where}. Check that it is the right export.`);
      return `${count(files.length, 'file')} with charges for ${listMonths(held)}`;
    },
  };
}

function withoutColumn(names: readonly string[], field: DetailField): string {
  const [has, its] = names.length === 1 ? ['has', 'its'] : ['have', 'their'];
  const what = field === 'usageType' ? 'usage type' : field;
  return `${listed(names, 3)} ${has} no column for ${what}, so ${its} lines count as having none. Use an export that has it.`;
}
