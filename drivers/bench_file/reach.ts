import { dirname, resolve } from "node:path";
import type { Clock } from "../../rig/clock.ts";
import type { InstrumentRecord, OperatorPort, Port } from "../../rig/ports.ts";
import type { OpenInstrument } from "../driver.ts";
import { manualPort } from "../manual/manual_port.ts";
import { assemble } from "./assemble.ts";
import { defined } from "./declared_info.ts";
import { lockClaims } from "./lock.ts";
import { patient } from "./patient.ts";
import type { BenchPlan, PlannedChannel, Tap } from "./plan.ts";

/** A bench of which some instruments may not have answered. */
export interface ReachedBench {
  /** The channels that work. */
  ports: Record<string, Port>;
  /** Why the others do not, by channel. */
  unavailable: Record<string, string>;
  instruments: InstrumentRecord[];
  /** What each instrument that could not be opened threw, by its name. */
  failures: Map<string, unknown>;
  simulated: boolean;
  /** An instrument's own port, if the instrument answered. */
  portOf(tap: Tap): Port | undefined;
  close(): Promise<void>;
}

/** How to reach a bench. */
export interface ReachOptions {
  clock: Clock;
  /** Absent when nobody can be asked. */
  operator?: OperatorPort;
  /** No port will be used. */
  probe?: boolean;
}

async function claimsOf({ file, instruments }: BenchPlan): Promise<Map<string, string>> {
  const claims = new Map<string, string>();
  for (const instrument of instruments) {
    for (const claim of await instrument.driver.claims(instrument)) {
      if (claims.has(claim) && /^(tcp|serial):/.test(claim)) {
        const problem = `${claims.get(claim)} has this address too; name each instrument once`;
        throw file.yaml.error(["instruments", instrument.name, "address"], problem);
      }
      claims.set(claim, instrument.name);
    }
  }
  const path = await Deno.realPath(file.name).catch(() => resolve(file.name));
  return claims.set(`bench:${path}`, file.name);
}

/** The instruments' ports that a channel is made from. */
export function tapsOf(channel: PlannedChannel): Tap[] {
  return [...channel.taps, ...channel.wires, ...channel.switch ? [channel.switch] : []];
}

/** Locks a bench and opens every instrument that answers. It sets no output. */
export async function reachBench(plan: BenchPlan, options: ReachOptions): Promise<ReachedBench> {
  const { clock, operator, probe = false } = options;
  const unlock = lockClaims(await claimsOf(plan));
  const opened = new Map<string, OpenInstrument>();
  const failures = new Map<string, unknown>();
  const context = { clock, probe, folder: dirname(resolve(plan.file.name)) };
  await Promise.all(plan.instruments.map(async (instrument) => {
    try {
      opened.set(instrument.name, await instrument.driver.open(instrument, context));
    } catch (thrown) {
      failures.set(instrument.name, thrown);
    }
  }));
  const portOf = ({ instrument, channel }: Tap): Port | undefined => opened.get(instrument.name)?.ports[channel.name];
  const close = async (): Promise<void> => {
    await Promise.allSettled([...opened.values()].map(async (instrument) => await instrument.close()));
    opened.clear();
    unlock();
  };

  const outages = new Map(plan.instruments.map((instrument) => [instrument, {}]));
  const patientPortOf = (tap: Tap): Port => patient(portOf(tap)!, outages.get(tap.instrument)!, clock);
  const ports: Record<string, Port> = {};
  const unavailable: Record<string, string> = {};
  for (const channel of plan.channels) {
    const { name, spec, stated, info } = channel;
    const dead = tapsOf(channel).find((tap) => !portOf(tap));
    if (dead) unavailable[name] = `${dead.instrument.name} cannot be reached`;
    else if (stated.manual && !operator) unavailable[name] = "it needs an operator, and there is no terminal";
    else {
      const manual = stated.manual && manualPort(name, spec, info, operator!);
      ports[name] = assemble(channel, patientPortOf, clock, manual);
    }
  }
  const instruments = plan.instruments.map(({ name, stated }) =>
    defined({
      name,
      driver: stated.driver,
      identity: opened.get(name)?.identity?.replace(/\p{C}/gu, " ").slice(0, 200),
      calibrationDue: stated.calibration_due,
    })
  );
  const simulated = plan.file.simulated ||
    [...opened.values()].some(({ simulated, identity = "" }) => simulated || /\bsimulated\b/i.test(identity));
  return { ports, unavailable, instruments, failures, simulated, portOf, close };
}
