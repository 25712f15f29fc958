import { makeZip } from "npm:client-zip@2.5.1";
import { RunFiles } from "../reports/run_files.ts";

/**
 * Packs a run's files, byte for byte, so that a reader can verify them. Served one by one, a page or script among them
 * would run as part of the site.
 */
export async function packEvidence(directory: string, id: string, zip: string): Promise<void> {
  const files = new RunFiles(directory);
  function* entries(): Generator<{ name: string; input: ReadableStream<Uint8Array>; lastModified: Date }> {
    // Some unpackers take a backslash for a separator, and could be led out of their folder by it.
    for (const name of files.names.filter((name) => !name.includes("\\"))) {
      const file = Deno.openSync(files.pathOf(name));
      yield { name: `${id}/${name}`, lastModified: file.statSync().mtime ?? new Date(), input: file.readable };
    }
  }
  await makeZip(entries()).pipeTo(Deno.createSync(zip).writable);
}
