import { compareText } from '../../../model/collections.js';
import { RunError } from '../../../model/errors.js';
import { count } from '../../../model/wording.js';
import type { RunContext } from '../../../runtime/context.js';
import { AwsError } from '../call.js';
import type { AwsSignIn } from '../sign-in.js';

export interface Member {
  /** Twelve digits. */
  readonly id: string;
  readonly name: string | undefined;
  readonly closed: boolean;
}

export interface TaggedMember extends Member {
  readonly tags: ReadonlyMap<string, string>;
}

export interface PlacedMember extends Member {
  /** The names of its units from the top down, without the root. */
  readonly path: readonly string[];
}

/** AWS Organizations, each list read through all its pages. Make one call at a time. */
export interface Organization {
  readonly label: string;
  accounts(): Promise<Member[]>;
  rootId(): Promise<string>;
  accountsIn(parentId: string): Promise<Member[]>;
  unitsIn(parentId: string): Promise<{ id: string; name: string }[]>;
  tagsOf(accountId: string): Promise<Map<string, string>>;
  setTag(accountId: string, key: string, value: string): Promise<void>;
}

export async function openOrganization(
  label: string,
  signIn: AwsSignIn,
  context: RunContext,
): Promise<Organization> {
  const { connect } = await import('./client.js');
  return connect(label, signIn, context);
}

/** The wanted accounts with their tags, by id. */
export async function taggedMembers(
  organization: Organization,
  context: RunContext,
  isWanted: (member: Member) => boolean = () => true,
): Promise<TaggedMember[]> {
  const task = context.task(`Reading the account tags of ${organization.label}`);
  try {
    const members = byId(await organization.accounts()).filter(isWanted);
    const tagged: TaggedMember[] = [];
    for (const [index, member] of members.entries()) {
      task.update(`${String(index)} of ${String(members.length)}`);
      try {
        tagged.push({ ...member, tags: await organization.tagsOf(member.id) });
      } catch (error) {
        // The account has left the organisation since it was listed.
        if (!(error instanceof AwsError && error.reason === 'TargetNotFoundException')) throw error;
      }
    }
    task.finish(`Read the tags of ${count(tagged.length, 'account')} in ${organization.label}`);
    return tagged;
  } finally {
    task.finish();
  }
}

/** Every account with its place, by id. Walking down takes two lists a unit, not one an account. */
export async function placedMembers(
  organization: Organization,
  context: RunContext,
): Promise<PlacedMember[]> {
  const task = context.task(`Reading the units of ${organization.label}`);
  try {
    const placed: PlacedMember[] = [];
    const paths = new Map<string, readonly string[]>([[await organization.rootId(), []]]);
    // A Map's iterator reaches the entries that are added on the way.
    for (const [id, path] of paths) {
      task.update(count(placed.length, 'account'));
      for (const member of await organization.accountsIn(id)) placed.push({ ...member, path });
      for (const unit of await organization.unitsIn(id)) {
        if (paths.has(unit.id))
          throw new RunError(`AWS Organizations listed the unit ${unit.id} twice. Run again.`);
        paths.set(unit.id, [...path, unit.name]);
      }
    }
    const members = byId(placed);
    task.finish(
      `Read ${count(members.length, 'account')} and ${count(paths.size - 1, 'unit')} in ${organization.label}`,
    );
    return members;
  } finally {
    task.finish();
  }
}

/** An account's unit path, cut at `depth`: its `name` is `SDLC-Dev`, and its `place` `/SDLC/Dev`. */
export function unitAt(depth: number, { path }: PlacedMember): { name: string; place: string } {
  const kept = path.slice(0, depth);
  return { name: kept.join('-') || 'Root', place: `/${kept.join('/')}` };
}

/** An account that moves while the pages are read can be on two of them. */
function byId<Own extends Member>(members: readonly Own[]): Own[] {
  return [...new Map(members.map((member) => [member.id, member])).values()].sort((a, b) =>
    compareText(a.id, b.id),
  );
}
