// A bench file, checked against a suite and its drivers. Nothing here touches hardware.
import { z } from "npm:zod@4.6.7";
import { suggest } from "../../formats/nearest.ts";
import type { SettingsFile } from "../../formats/settings_file.ts";
import type { ChannelSpec } from "../../rig/channels.ts";
import { refusal, restingValue } from "../../rig/outputs.ts";
import type { ChannelInfo, ChannelKind } from "../../rig/ports.ts";
import type { Suite } from "../../rig/suite.ts";
import type { Driver, DriverChannel, InstrumentPlan } from "../driver.ts";
import { DRIVERS } from "../registry.ts";
import type { BenchFile } from "./bench_file.ts";
import { declaredInfo } from "./declared_info.ts";
import { objectionTo } from "./objection.ts";
import {
  CHANNEL_SHAPES,
  type ChannelSettings,
  type InstrumentSettings,
  instrumentShape,
  PART_SHAPES,
} from "./schema.ts";

type Path = PropertyKey[];
type Settings = Record<string, unknown>;

/** An instrument, its driver, and what the bench file says of it. */
export interface PlannedInstrument extends InstrumentPlan<unknown, unknown> {
  driver: Driver;
  stated: InstrumentSettings;
}

/** One port of one instrument. */
export interface Tap {
  instrument: PlannedInstrument;
  channel: DriverChannel<unknown>;
  activeLow: boolean;
}

/** One of the suite's channels. */
export interface PlannedChannel {
  name: string;
  spec: ChannelSpec;
  stated: ChannelSettings;
  /** All that is known of it before its instruments are opened. */
  info: ChannelInfo;
  /** None when it is fixed or manual; several for a stack. */
  taps: Tap[];
  switch?: Tap;
  /** A relay in each cell's tap, or none. */
  wires: Tap[];
}

/** A whole bench. */
export interface BenchPlan {
  file: BenchFile;
  instruments: PlannedInstrument[];
  channels: PlannedChannel[];
  emergencyStop?: Tap;
}

/** How many cells one unit of a stack has. */
export function cellCount({ instrument, channel }: Tap): number {
  return instrument.driver.cellCount?.(instrument.settings, channel) ?? 1;
}

/** Checks settings of which some are the bench file's own and the rest a driver's. */
function split<T>(
  yaml: SettingsFile,
  path: Path,
  data: Settings,
  own: z.ZodRawShape,
  theirs?: z.ZodType,
): [T, unknown] {
  const theirKeys = theirs instanceof z.ZodObject ? Object.keys(theirs.shape) : theirs ? Object.keys(data) : [];
  const passed = theirKeys.filter((key) => !Object.hasOwn(own, key));
  const shape = { ...own, ...Object.fromEntries(passed.map((key) => [key, z.unknown().optional()])) };
  const stated = yaml.check(z.strictObject(shape), data, path) as T;
  const rest = Object.fromEntries(Object.entries(data).filter(([key]) => passed.includes(key)));
  return [stated, theirs && yaml.check(theirs, rest, path)];
}

async function planInstrument(yaml: SettingsFile, name: string, data: Settings): Promise<PlannedInstrument> {
  const path = ["instruments", name];
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_.-]{0,63}$/u.test(name)) {
    throw yaml.error(path, "name an instrument with up to 64 letters, digits, points, hyphens and underscores");
  }
  const key = yaml.check(z.enum(Object.keys(DRIVERS)), data.driver, [...path, "driver"]);
  const { driver } = await DRIVERS[key]();
  const [stated, settings] = split<InstrumentSettings>(yaml, path, data, instrumentShape, driver.settings);
  return { name, driver, stated, settings, channels: [] };
}

class Planner {
  readonly #paths = new Map<string, Path>();

  constructor(readonly yaml: SettingsFile, readonly instruments: PlannedInstrument[]) {}

  /** Gives a channel to the instrument that `data` names. */
  tap(name: string, kind: ChannelKind, path: Path, data: Settings, own: z.ZodRawShape): [Tap, ChannelSettings] {
    const wanted = this.yaml.check(z.string(), data.instrument, [...path, "instrument"]);
    const instrument = this.instruments.find(({ name }) => name === wanted);
    if (!instrument) {
      const names = this.instruments.map(({ name }) => name);
      const remedy = names.length > 0 ? suggest(wanted, names) : 'Add it under "instruments".';
      throw this.yaml.error([...path, "instrument"], `there is no instrument "${wanted}". ${remedy}`);
    }
    const schema = instrument.driver.channels[kind];
    if (!schema) {
      const gives = Object.keys(instrument.driver.channels).join(", ");
      throw this.yaml.error([...path, "instrument"], `this is a ${kind} channel, and ${wanted} gives only ${gives}`);
    }
    const [stated, settings] = split<ChannelSettings>(this.yaml, path, data, own, schema);
    const channel = { name, kind, settings };
    instrument.channels.push(channel);
    this.#paths.set(name, path);
    return [{ instrument, channel, activeLow: stated.active_low ?? false }, stated];
  }

  channel(name: string, spec: ChannelSpec, data: Settings): PlannedChannel {
    const path = ["channels", name];
    const own = CHANNEL_SHAPES[spec.kind];
    const ways = ["instrument", "units", "fixed", "manual", "facts"].filter((key) => key in own);
    const [way, other] = ways.filter((key) => key in data);
    if (other) throw this.yaml.error([...path, other], `choose one of "${way}" and "${other}"`);
    if (!way) {
      const meant = Object.keys(data).find((key) => suggest(key, ways).startsWith("Did"));
      if (meant) throw this.yaml.error([...path, meant], `there is no such setting. ${suggest(meant, ways)}`);
      throw this.yaml.error(path, `say what gives this ${spec.kind} channel, with one of: ${ways.join(", ")}`);
    }
    const [tap, stated] = way === "instrument"
      ? this.tap(name, spec.kind, path, data, own)
      : [undefined, split<ChannelSettings>(this.yaml, path, data, own)[0]];
    const taps = tap
      ? [tap]
      : (stated.units ?? []).map((unit, index) =>
        this.tap(`${name}.units[${index}]`, "cells", [...path, "units", index], unit, PART_SHAPES.unit)[0]
      );
    const relay = stated.switch &&
      this.tap(`${name}.switch`, "digitalOut", [...path, "switch"], stated.switch, PART_SHAPES.switch)[0];
    const wires = (stated.wires ?? []).map((wire, index) =>
      this.tap(`${name}.wires[${index}]`, "digitalOut", [...path, "wires", index], wire, PART_SHAPES.switch)[0]
    );
    for (const { channel, activeLow } of wires) channel.initial = !activeLow;
    const planned = { name, spec, stated, taps, switch: relay, wires, info: {} };
    const info = planned.info = declaredInfo(planned);
    const objection = objectionTo(planned);
    if (objection) throw this.yaml.error([...path, ...objection.setting ? [objection.setting] : []], objection.problem);

    const resting = restingValue(spec, info);
    const unsafe = resting !== undefined && refusal(spec, { opens: true, ...info }, resting);
    if (unsafe) throw this.yaml.error([...path, "safe"], `the safe value cannot be set, as ${unsafe}; state another`);
    if (tap && stated.scale === undefined && stated.offset === undefined) {
      Object.assign(tap.channel, { unit: spec.unit });
    }
    if (tap && spec.kind === "digitalOut") tap.channel.initial = (resting === true) !== tap.activeLow;
    if (relay) relay.channel.initial = (resting !== "off" && resting !== Infinity) !== relay.activeLow;
    return planned;
  }

  /** Lets each driver see its instrument whole, after which the cells can be counted. */
  finish(channels: PlannedChannel[]): void {
    for (const instrument of this.instruments) {
      const objection = instrument.driver.check?.(instrument);
      if (!objection) continue;
      const path = this.#paths.get(objection.channel ?? "") ?? ["instruments", instrument.name];
      throw this.yaml.error([...path, ...objection.setting ? [objection.setting] : []], objection.problem);
    }
    for (const { name, taps, wires, info } of channels.filter(({ wires }) => wires.length > 0)) {
      const count = info.count ?? taps.reduce((sum, tap) => sum + cellCount(tap), 0);
      if (count !== wires.length) {
        throw this.yaml.error(["channels", name, "wires"], `list one for each of ${count} cells`);
      }
    }
  }
}

/** Checks a bench file against a suite, or throws an `InputError` that names the line. */
export async function planBench(file: BenchFile, suite: Suite): Promise<BenchPlan> {
  const { yaml, settings } = file;
  if ((file.device ?? suite.device) !== suite.device) {
    throw yaml.error(["device"], `this bench is wired for ${file.device}, not for ${suite.device}`);
  }
  const instruments: PlannedInstrument[] = [];
  for (const [name, data] of Object.entries(settings.instruments ?? {})) {
    instruments.push(await planInstrument(yaml, name, data));
  }
  const planner = new Planner(yaml, instruments);
  const known = Object.keys(suite.channels);
  const channels = Object.entries(settings.channels ?? {}).map(([name, data]) => {
    if (known.includes(name)) return planner.channel(name, suite.channels[name], data);
    throw yaml.error(["channels", name], `the ${suite.device} suite has no such channel. ${suggest(name, known)}`);
  });
  if (channels.length === 0) {
    throw yaml.error(["channels"], `the bench has no channel. The ${suite.device} suite uses: ${known.join(", ")}.`);
  }
  const outputs = channels.filter(({ spec, info }) => restingValue(spec, info) !== undefined).map(({ name }) => name);
  settings.safe_order?.forEach((name, index) => {
    if (outputs.includes(name)) return;
    throw yaml.error(["safe_order", index], `the bench has no output "${name}". ${suggest(name, outputs)}`);
  });
  const stop = settings.emergency_stop;
  const emergencyStop = stop &&
    planner.tap("emergency stop", "digitalIn", ["emergency_stop"], stop, PART_SHAPES.emergencyStop)[0];
  planner.finish(channels);
  return { file, instruments, channels, emergencyStop };
}
