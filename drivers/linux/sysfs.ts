/** A kernel attribute's text, if it can be read. */
export function attribute(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path).trim();
  } catch {
    return undefined;
  }
}
