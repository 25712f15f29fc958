import { existsSync } from "node:fs";
import { join } from "node:path";
import { KERNEL, runInGuest } from "../testing/kernel/boot.ts";
import { ROOT } from "../testing/prerequisites.ts";

/** Records a saturated bus through SocketCAN under QEMU, and prints the rate and the memory over time. */
export async function benchSaturatedBus(): Promise<void> {
  if (!existsSync(KERNEL)) return console.log("saturated-bus: skipped; run .ci/kernel-setup first");
  const lines = await Array.fromAsync(runInGuest([join(ROOT, "testing/kernel/guest/long_flood.ts")]));
  if (!lines.includes("guest exit status 0")) throw new Error(`The flood was not recorded:\n${lines.join("\n")}`);
  for (const line of lines) if (line.startsWith("result: ")) console.log(line.slice("result: ".length));
}

if (import.meta.main) await benchSaturatedBus();
