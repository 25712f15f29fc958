/** Writes all the bytes, however many calls that takes. */
export function writeAll(file: Pick<Deno.FsFile, "writeSync">, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

/** Replaces a file at one stroke, so that a crash or a full disk leaves the old one whole. */
export function writeWhole(path: string, content: Uint8Array | string): void {
  const draft = `${path}.draft`;
  const file = Deno.openSync(draft, { write: true, create: true, truncate: true });
  try {
    writeAll(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
    file.syncDataSync();
  } catch (thrown) {
    Deno.removeSync(draft);
    throw thrown;
  } finally {
    file.close();
  }
  Deno.renameSync(draft, path);
}
