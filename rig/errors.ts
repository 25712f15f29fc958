/** Bad usage or input. The command line prints the message alone and exits with status 2. */
export class InputError extends Error {
  /** The class's name. */
  override name = "InputError";
}

/** The bench cannot do what a procedure asked, so the clause is `not-run`. The message names what is lacking. */
export class CannotRun extends Error {
  /** The class's name. */
  override name = "CannotRun";
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
