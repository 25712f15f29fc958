// Runs the tests in guest/ on a Debian kernel under QEMU. Words after `--` choose files: `deno task test:kernel -- gpio`.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT, which } from "../prerequisites.ts";
import { KERNEL, runInGuest } from "./boot.ts";
import { GUEST_TOOLS } from "./initramfs.ts";

const folder = join(ROOT, "testing/kernel/guest");
const files = [...Deno.readDirSync(folder)].map(({ name }) => name).sort()
  .filter((name) => name.endsWith("_guest.ts"))
  .filter((name) => Deno.args.length === 0 || Deno.args.some((word) => name.includes(word)))
  .map((name) => join(folder, name));

const ready = existsSync(KERNEL) && ["qemu-system-x86_64", "cpio", "busybox", ...GUEST_TOOLS].every(which);
const skipped = !ready && Deno.env.get("CI") !== "true";

Deno.test({
  name: `the drivers work on a real kernel${skipped ? " (skipped: run .ci/kernel-setup first)" : ""}`,
  ignore: skipped,
  async fn() {
    assert.ok(ready, "CI must run .ci/kernel-setup");
    assert.ok(files.length > 0, `No file in ${folder} matches ${Deno.args}`);
    let transcript = "";
    for await (const line of runInGuest(files)) {
      console.log(`  guest | ${line}`);
      transcript += `${line}\n`;
    }
    assert.match(transcript, /^ok \| [1-9]\d* passed.* \| 0 failed/m, "A test failed in the guest: see above");
    assert.match(transcript, /^guest exit status 0$/m, "The guest did not finish: see above");
  },
});
