// Makes a suite's channel from the ports of its instruments.
import type { Cancel, Clock } from "../../rig/clock.ts";
import { CannotRun } from "../../rig/errors.ts";
import type { BasePort, CellsPort, ChannelInfo, DigitalOutPort, Eventually, Port } from "../../rig/ports.ts";
import { defined } from "./declared_info.ts";
import type { PlannedChannel, Tap } from "./plan.ts";
import { settling } from "./settling.ts";
import { converted, inverted, overriding } from "./wrap.ts";

// For a driver that states none, so that an unknown delay never counts as no delay.
const TIME_UNCERTAINTY = 0.01;
// A relay's contacts move this long after its coil is driven.
const RELAY_TIME = 0.02;

/** Passes what the rig asks of any port on to each part. */
function together(parts: Port[]): Omit<BasePort, "info"> {
  if (parts.length === 0) return {};
  return {
    onFault(listener): Cancel {
      const cancels = parts.map((part) => part.onFault?.(listener));
      return () => cancels.forEach((cancel) => cancel?.());
    },
    flush: () => each(parts, (part) => part.flush?.()),
    recover: () => each(parts, (part) => part.recover?.()),
    cancel: () => parts.forEach((part) => part.cancel?.()),
    hurry: (on) => parts.forEach((part) => part.hurry?.(on)),
  };
}

/** Tries all, and waits for all, even if one fails. */
async function each<T>(parts: T[], work: (part: T, index: number) => Eventually<void>): Promise<void> {
  const results = await Promise.allSettled(parts.map(async (part, index) => await work(part, index)));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

function stacked(units: CellsPort[]): CellsPort {
  const counts = units.map(({ info }) => info.count ?? 1);
  const starts = counts.map((_, index) => counts.slice(0, index).reduce((sum, count) => sum + count, 0));
  const readAll = (what: "voltages" | "currents"): CellsPort[typeof what] =>
    units.every((unit) => unit[what])
      ? async () => (await Promise.all(units.map((unit) => unit[what]!()))).flat()
      : undefined;
  return {
    ...together(units),
    kind: "cells",
    info: {
      count: starts.at(-1)! + counts.at(-1)!,
      opens: units.every(({ info }) => info.opens),
      max: Math.min(...units.map(({ info }) => info.max ?? Infinity)),
    },
    set: (volts) => each(units, (unit, at) => unit.set(volts.slice(starts[at], starts[at] + counts[at]))),
    off: () => each(units, (unit) => unit.off()),
    openWire(cell, open): Eventually<void> {
      const at = starts.findLastIndex((start) => start <= cell);
      return units[at].openWire!(cell - starts[at], open);
    },
    voltages: readAll("voltages"),
    currents: readAll("currents"),
  };
}

/** A fixed output, or a resistor in series with a relay. */
function behindRelay({ spec: { kind } }: PlannedChannel, relay?: DigitalOutPort, source?: Port): Port {
  const base = { ...together([relay, source].filter((port) => port !== undefined)), info: source?.info ?? {} };
  const [on, off] = [true, false].map((level) => (): Eventually<void> => relay?.set(level));
  if (kind === "supply") return { ...base, kind, on, off };
  if (kind === "cells") return { ...base, kind, set: on, off };
  if (kind === "digitalOut") return { ...base, kind, set: () => {} };
  const set = async (value: number): Promise<void> => {
    if (value === Infinity) return await off();
    if (source?.kind === "analogOut") await source.set(value);
    await on();
  };
  return { ...base, kind: "analogOut", set };
}

/** A stack with a relay in each tap. */
function withWires(stack: CellsPort, relays: DigitalOutPort[]): CellsPort {
  const connect = (): Promise<void> => each(relays, (relay) => relay.set(true));
  return overriding(stack, {
    ...together([stack, ...relays]),
    info: { ...stack.info, opens: true },
    openWire: (cell, open) => relays[cell].set(!open),
    off: () => Promise.resolve(stack.off()).finally(connect),
  });
}

/** The tighter of the instrument's range and the bench file's limits. */
function limitsOf(known: ChannelInfo, declared: ChannelInfo): ChannelInfo {
  const min = Math.max(known.min ?? -Infinity, declared.min ?? -Infinity);
  const max = Math.min(known.max ?? Infinity, declared.max ?? Infinity);
  return { min: Number.isFinite(min) ? min : undefined, max: Number.isFinite(max) ? max : undefined };
}

/** A channel's port. `portOf` gives an open instrument's port, and `manual` is the operator's, if it is theirs. */
export function assemble(channel: PlannedChannel, portOf: (tap: Tap) => Port, clock: Clock, manual?: Port): Port {
  const { spec: { kind }, stated, taps } = channel;
  if (kind === "fixture") return { kind, info: channel.info };
  const parts = taps.map((tap) => converted(inverted(portOf(tap), tap.activeLow), stated));
  const relay = channel.switch && inverted(portOf(channel.switch), channel.switch.activeLow) as DigitalOutPort;
  let port: Port | undefined = manual ?? (parts.length > 1 ? stacked(parts as CellsPort[]) : parts[0]);
  if (!port || relay) port = behindRelay(channel, relay, port);
  const wires = channel.wires.map((wire) => inverted(portOf(wire), wire.activeLow) as DigitalOutPort);
  if (port.kind === "cells" && wires.length > 0) port = withWires(port, wires);
  if (stated.settle) port = settling(port, stated.settle, clock);
  if (port.kind === "cells" && port.currents && !channel.info.currentAccuracy) {
    const currents = (): never => {
      throw new CannotRun(`the bench file gives no current_accuracy for ${channel.name}`);
    };
    port = overriding(port, { currents });
  }
  const lateness = (tap: Tap, least = 0): number =>
    tap.instrument.stated.time_uncertainty ?? Math.max(least, portOf(tap).info.timeUncertainty ?? TIME_UNCERTAINTY);
  const relays = [...channel.wires, ...channel.switch ? [channel.switch] : []];
  const delays = [...taps.map((tap) => lateness(tap)), ...relays.map((tap) => lateness(tap, RELAY_TIME))];
  // What a driver knows of accuracy is its rounding, which comes on top of what the bench file states.
  const { accuracy } = channel.info;
  const absolute = (accuracy?.absolute ?? 0) + (port.info.accuracy?.absolute ?? 0);
  const info = defined({
    ...port.info,
    ...channel.info,
    ...limitsOf(port.info, channel.info),
    accuracy: accuracy && { ...accuracy, absolute },
    timeUncertainty: stated.time_uncertainty ?? Math.max(0, ...delays),
  });
  return overriding(port, { info });
}
