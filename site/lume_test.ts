import assert from "node:assert/strict";
import { join } from "node:path";
import { scratchFolder } from "../testing/packproof.ts";
import { ROOT } from "../testing/prerequisites.ts";
import { built, filesOf, sampleRuns } from "../testing/sample_runs.ts";

// Lume is loaded from Deno's cache, where `deno task site` leaves it, or through an import map of one's own.
const importMap = Deno.env.get("PACKPROOF_LUME_IMPORT_MAP");

function lume(args: string[], env = {}): Deno.CommandOutput {
  const flags = ["--allow-all", "--cached-only", "--no-lock", ...importMap ? ["--import-map", importMap] : []];
  return new Deno.Command(Deno.execPath(), { args: ["run", ...flags, "lume/cli.ts", ...args], cwd: ROOT, env })
    .outputSync();
}

const missing = !lume(["--help"]).success;

Deno.test({
  name: `Lume and the offline renderer give the same files${missing ? " (skipped: Lume is not in Deno's cache)" : ""}`,
  ignore: missing,
  async fn() {
    using out = scratchFolder();
    await sampleRuns(out.path);
    const offline = await built(out.path, { evidence: true });
    offline.delete(".packproof-site");
    const { success, stderr } = lume(["--config", "site/_config.ts"], { PACKPROOF_OUT: out.path });
    assert(success, new TextDecoder().decode(stderr));
    const real = filesOf(join(out.path, "lume"));
    assert(offline.size > 400);
    assert.deepEqual([...real.keys()], [...offline.keys()]);
    for (const [name, text] of offline) assert.equal(real.get(name), text, name);
  },
});
