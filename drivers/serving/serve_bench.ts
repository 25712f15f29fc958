import { suggest } from "../../formats/nearest.ts";
import type { Clock } from "../../rig/clock.ts";
import { InputError, messageOf } from "../../rig/errors.ts";
import { drive } from "../../rig/outputs.ts";
import type { Eventually, Port } from "../../rig/ports.ts";
import type { Suite } from "../../rig/suite.ts";
import type { BenchPlan } from "../bench_file/plan.ts";
import { unwiredValue } from "../bench_file/unwired_value.ts";
import { inverted, overriding } from "../bench_file/wrap.ts";
import { SimulatedInstruments } from "../simulated/instruments.ts";
import { Random } from "../simulated/random.ts";
import { type Fault, FAULTS, Switchboard } from "./switchboard.ts";
import { type ChangeListener, observed, unitSide } from "./unit_side.ts";

/** A simulated unit, to be put behind a bench file's instruments. */
export interface ServeOptions {
  suite: Suite;
  /** The unit's ports, on a real clock. */
  unit: { clock: Clock; ports: Record<string, Port> };
  onChange: ChangeListener;
  warn(message: string): void;
}

/** A bench whose instruments can be reached. */
export interface ServedBench {
  /** Carries out `press`, `release`, or `FAULT INSTRUMENT [SECONDS]`. */
  control(command: string): Promise<void>;
  close(): Promise<void>;
}

/** Serves every instrument of a bench file at its address, wired to the unit's port of each channel's name. */
export async function serveBench(plan: BenchPlan, options: ServeOptions): Promise<ServedBench> {
  const { suite, unit: { clock, ports: unitPorts }, onChange, warn } = options;
  const { yaml } = plan.file;
  const ports: Record<string, Port> = {};
  for (const [name, spec] of Object.entries(suite.channels)) {
    const channel = plan.channels.find((channel) => channel.name === name);
    // The bench file says what is fixed, whatever the built-in bench has.
    const port = unitPorts[name] &&
      overriding(unitPorts[name], { info: { ...unitPorts[name].info, fixed: undefined } });
    if (!port) {
      if (channel?.taps.length) throw yaml.error(["channels", name], "the simulated device does not have this channel");
    } else if (channel) {
      const sides = await unitSide(channel, observed(name, port, onChange));
      for (const [tap, side] of sides) ports[tap.channel.name] = side;
    } else {
      const resting = unwiredValue(plan, spec, port.info);
      if (resting !== undefined) await drive(port, resting);
    }
  }
  const button = new SimulatedInstruments(clock, new Random(1)).digitalIn();
  if (plan.emergencyStop) ports[plan.emergencyStop.channel.name] = inverted(button, plan.emergencyStop.activeLow);

  const boards = new Map<string, Switchboard>();
  const stops: { close(): Eventually<void> }[] = [];
  const close = async (): Promise<void> => {
    for (const stop of stops.splice(0)) await stop.close();
  };
  for (const { name, settings, channels, driver } of plan.instruments) {
    const warnOf = (message: string): void => warn(`${name}: ${message}`);
    const board = new Switchboard(warnOf);
    boards.set(name, board);
    stops.push(board);
    try {
      if (!driver.serve) throw new Error("this driver has nothing to simulate; use the bench without simulate");
      const listen = board.listen.bind(board);
      const stop = await driver.serve({ name, settings, channels, clock, ports, listen, warn: warnOf });
      if (stop) stops.push(stop);
    } catch (thrown) {
      await close();
      throw yaml.error(["instruments", name], messageOf(thrown));
    }
  }

  const control = async (command: string): Promise<void> => {
    const [verb, name = "", seconds] = command.trim().split(/\s+/);
    const verbs = [...FAULTS, "press", "release"];
    if (!verbs.includes(verb)) throw new InputError(`There is no command "${verb}". ${suggest(verb, verbs)}`);
    if (verb === "press" || verb === "release") {
      if (!plan.emergencyStop) throw new InputError("The bench has no emergency_stop");
      return button.drive(verb === "press");
    }
    const board = boards.get(name);
    if (!board) throw new InputError(`There is no instrument "${name}". ${suggest(name, [...boards.keys()])}`);
    if (seconds !== undefined && !(+seconds > 0 && +seconds <= 3600)) throw new InputError("Give up to 3600 seconds");
    await board.inject(verb as Fault, seconds === undefined ? undefined : +seconds);
  };
  return { control, close };
}
