import { createHash } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, messageOf } from "../../rig/errors.ts";

// One folder for every user and whatever TMPDIR says, since they all share the instruments.
const FOLDER = Deno.build.os === "windows" ? tmpdir() : "/tmp";

function lockFile(claim: string): Deno.FsFile {
  const path = join(FOLDER, `packproof-${createHash("sha256").update(claim).digest("hex").slice(0, 24)}.lock`);
  try {
    const file = Deno.openSync(path, { write: true, createNew: true });
    if (Deno.build.os !== "windows") Deno.chmodSync(path, 0o444);
    return file;
  } catch (thrown) {
    if (thrown instanceof Deno.errors.AlreadyExists) return Deno.openSync(path);
    throw new InputError(`Cannot lock the bench: ${messageOf(thrown)}. ${FOLDER} must be writable.`);
  }
}

/**
 * Takes each claim, given with what to call it, and returns what releases them. The kernel releases them too when the
 * process ends, however it ends.
 */
export function lockClaims(claims: ReadonlyMap<string, string>): () => void {
  const files: Deno.FsFile[] = [];
  const release = (): void => files.splice(0).forEach((file) => file.close());
  try {
    for (const claim of [...claims.keys()].sort()) {
      const file = lockFile(claim);
      files.push(file);
      if (file.tryLockSync(true)) continue;
      throw new InputError(
        `The bench is in use: another Packproof holds ${claims.get(claim)}. Wait for it, or stop it.`,
      );
    }
  } catch (thrown) {
    release();
    throw thrown;
  }
  return release;
}
