import { homedir } from "node:os";
import { join } from "node:path";
import { scratchFolder } from "../packproof.ts";
import { packInitramfs } from "./initramfs.ts";

/** Where .ci/kernel-setup puts the kernel and its modules. */
export const KERNEL: string = join(Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache"), "packproof/kernel-1");

// The guest's clock counts its instructions, one a nanosecond, and skips idle time. So a busy host makes the tests
// take longer, but never makes anything late inside the guest.
const COUNTED_TIME = ["-icount", "shift=0,sleep=off", "-rtc", "clock=vm"];
// With fixed addresses, QEMU translates Deno's code once and not for each process.
const FASTER = "norandmaps nokaslr mitigations=off init_on_alloc=0 cryptomgr.notests";
const GIVE_UP_MS = 30 * 60_000;

/** Boots the guest, runs Deno's test runner there on the files, and gives what it printed, line by line. */
export async function* runInGuest(files: string[]): AsyncGenerator<string> {
  using scratch = scratchFolder();
  const modules = join(KERNEL, "modules");
  const args = [
    ["-nodefaults", "-no-reboot", "-display", "none", "-nic", "none", "-serial", "stdio"],
    ["-accel", "tcg", "-cpu", "Nehalem", "-m", "2048"],
    Deno.env.get("PACKPROOF_GUEST_CLOCK") === "host" ? [] : COUNTED_TIME,
    // Two SJA1000 controllers on one bus: can0 and can1.
    ["-object", "can-bus,id=bus", "-device", "kvaser_pci,canbus=bus", "-device", "kvaser_pci,canbus=bus"],
    ["-kernel", join(KERNEL, "vmlinux"), "-initrd", await packInitramfs(scratch.path, modules, files)],
    ["-append", `console=ttyS0 loglevel=3 panic=-1 ${FASTER} modules=${modules}`],
  ].flat();
  const signal = AbortSignal.timeout(GIVE_UP_MS);
  await using qemu = new Deno.Command("qemu-system-x86_64", { args, stdin: "null", stdout: "piped", signal }).spawn();
  let partial = "";
  for await (const text of qemu.stdout.pipeThrough(new TextDecoderStream())) {
    const lines = (partial + text.replaceAll("\r", "")).split("\n");
    partial = lines.pop()!;
    yield* lines;
  }
}
