/** Reads JSON with every number kept as its text, so no digit is lost. Undefined if it is not JSON. */
export async function parseExactJson(text: string): Promise<unknown> {
  const { parse } = await import('lossless-json');
  try {
    return parse(text.replace(/^\uFEFF/, ''), null, (digits) => digits);
  } catch {
    return undefined;
  }
}
