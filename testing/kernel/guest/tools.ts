// What the guest's tests share. Only the guest may load this: its tests change interfaces, modules and the date.
import assert from "node:assert/strict";
import type { Driver, DriverChannel, OpenInstrument } from "../../../drivers/driver.ts";
import { RealClock } from "../../../rig/real_clock.ts";

assert.ok(Deno.env.get("PACKPROOF_GUEST"), "These tests run only under QEMU: use `deno task test:kernel`");

/** The bench clock of the drivers under test. */
export const clock = new RealClock();

const decoder = new TextDecoder();

/** Runs a command, split at spaces, to its end. It holds up the event loop, as a busy rig would. */
export function run(command: string): string {
  const [program, ...args] = command.split(" ");
  const { success, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  assert.ok(success, `${command}: ${decoder.decode(stderr)}`);
  return decoder.decode(stdout).trim();
}

/** A process that is killed at the end of its scope. */
export interface Peer extends AsyncDisposable {
  /** What it printed, once it has ended. */
  output: Promise<string>;
}

/** Starts a command, and gives it time to open what it needs. */
export async function start(command: string, input = ""): Promise<Peer> {
  const [program, ...args] = command.split(" ");
  const child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped" }).spawn();
  await new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  let ended = false;
  const output = child.output().then(({ stdout }) => decoder.decode(stdout).trim()).finally(() => ended = true);
  await clock.sleep(0.5);
  return {
    output,
    async [Symbol.asyncDispose](): Promise<void> {
      if (!ended) child.kill();
      await output;
    },
  };
}

/** Waits for a condition, and fails after 10 s. */
export async function until(condition: () => unknown): Promise<void> {
  const deadline = clock.now() + 10;
  while (!condition()) {
    assert.ok(clock.now() < deadline, `Still not so: ${condition}`);
    await clock.sleep(0.01);
  }
}

/** Opens an instrument through its driver. */
export async function open(
  driver: Driver,
  settings: unknown,
  channels: DriverChannel<unknown>[],
  probe = false,
): Promise<OpenInstrument & AsyncDisposable> {
  const plan = { name: "instrument", settings: driver.settings.parse(settings), channels };
  const instrument = await driver.open(plan, { clock, folder: "/tmp", probe });
  return { ...instrument, [Symbol.asyncDispose]: async () => await instrument.close() };
}

/** A virtual CAN bus for the length of a scope. */
export function virtualBus(name: string, mtu = 72): Disposable {
  run(`ip link add ${name} mtu ${mtu} up type vcan`);
  return { [Symbol.dispose]: () => void run(`ip link delete ${name}`) };
}

/** Loads one of the guest's kernel modules for the length of a scope. */
export function kernelModule(name: string, parameters = ""): Disposable {
  run(`insmod ${Deno.env.get("modules")}/${name}.ko ${parameters}`.trim());
  return { [Symbol.dispose]: () => void run(`rmmod ${name}`) };
}

/** The number of the I2C bus whose adapter has this name. */
export function i2cBusNamed(name: string): number {
  const folder = "/sys/class/i2c-dev";
  const isIt = (entry: Deno.DirEntry): boolean => Deno.readTextFileSync(`${folder}/${entry.name}/name`).trim() === name;
  return Number([...Deno.readDirSync(folder)].find(isIt)!.name.slice("i2c-".length));
}
