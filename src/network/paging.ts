import { RunError } from '../model/errors.js';
import { LIMITS } from '../model/limits.js';

export interface Page<Content> {
  readonly content: Content;
  /** The token or link of the next page; absent or empty on the last. */
  readonly next?: string | null | undefined;
}

/** Reads every page. A token that repeats would count money twice, so it is a failure. */
export async function allPages<Content>(
  fetchPage: (token: string | undefined) => Promise<Page<Content>>,
): Promise<Content[]> {
  const pages: Content[] = [];
  const seen = new Set<string>();
  let token: string | undefined;
  for (;;) {
    const { content, next } = await fetchPage(token);
    pages.push(content);
    if (!next) return pages;
    if (seen.has(next)) {
      throw new RunError(
        'the service sent the same page token twice, so its answer cannot be trusted. Try again later.',
      );
    }
    if (pages.length >= LIMITS.pages) {
      throw new RunError(
        `the answer runs past the limit of ${String(LIMITS.pages)} pages. Ask for fewer months or a narrower scope.`,
      );
    }
    seen.add(next);
    token = next;
  }
}
