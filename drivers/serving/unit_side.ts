// The wiring of a bench file, undone: what each instrument's terminals do to the simulated unit.
import { drive, restingValue, sameValue } from "../../rig/outputs.ts";
import type { CellsPort, DigitalOutPort, Eventually, OutputValue, Port } from "../../rig/ports.ts";
import { cellCount, type PlannedChannel, type Tap } from "../bench_file/plan.ts";
import { converted, inverse, inverted, overriding } from "../bench_file/wrap.ts";

/** Hears each change of what the unit is given. `openWires` counts cells from 1. */
export type ChangeListener = (change: { channel: string; value?: OutputValue; openWires?: number[] }) => void;

/** The unit's port, reporting each change. */
export function observed(channel: string, port: Port, listener: ChangeListener): Port {
  let held: OutputValue | undefined;
  const open = new Set<number>();
  const set = (value: OutputValue): Promise<void> => {
    if (!sameValue(held, value)) listener({ channel, value: held = value });
    return drive(overriding(port, { info: { count: port.info.count } }), value);
  };
  const off = (): Promise<void> => set("off");
  if (port.kind === "digitalOut") return overriding(port, { set });
  if (port.kind === "analogOut") return overriding(port, { set });
  if (port.kind === "supply") return overriding(port, { on: set, off });
  if (port.kind !== "cells") return port;
  const openWire = (cell: number, opened: boolean): Eventually<void> => {
    if (open.has(cell) !== opened) {
      open[opened ? "add" : "delete"](cell);
      listener({ channel, openWires: [...open].map((cell) => cell + 1) });
    }
    if (cell < (port.info.count ?? 0)) return port.openWire?.(cell, opened);
  };
  return overriding(port, { set, off, openWire });
}

/** Each unit's share of a stack. */
function shares(stack: CellsPort, counts: number[]): CellsPort[] {
  const given: (readonly number[] | undefined)[] = counts.map(() => undefined);
  const apply = (): Eventually<void> =>
    given.some(Boolean)
      ? stack.set(counts.flatMap((count, at) => given[at] ?? Array<number>(count).fill(0)))
      : stack.off();
  return counts.map((count, at) => {
    const start = counts.slice(0, at).reduce((sum, each) => sum + each, 0);
    const give = (volts?: readonly number[]): Eventually<void> => {
      given[at] = volts;
      return apply();
    };
    return {
      kind: "cells",
      info: { count },
      set: give,
      off: give,
      openWire: (cell, open) => stack.openWire?.(start + cell, open),
      voltages: async () => (await stack.voltages?.() ?? []).slice(start, start + count),
      currents: async () => (await stack.currents?.() ?? []).slice(start, start + count),
    };
  });
}

/** What lies behind each of a channel's instrument ports. It also gives the unit the channel's resting value. */
export async function unitSide(channel: PlannedChannel, unit: Port): Promise<Map<Tap, Port>> {
  const { spec, stated, info, taps, switch: relay } = channel;
  const give = (value: OutputValue): Promise<void> => drive(unit, value);
  const resting = restingValue(spec, info);
  if (resting !== undefined) await give(resting);

  const ports = new Map<Tap, Port>();
  let source = unit;
  if (relay) {
    const isResistor = spec.kind === "analogOut";
    const fixed = restingValue(spec, { ...info, switched: false, fixed: stated.fixed as OutputValue | undefined });
    const state = { value: fixed!, closed: relay.channel.initial !== relay.activeLow };
    const change = (to: Partial<typeof state>): Promise<void> =>
      give(Object.assign(state, to).closed ? state.value : isResistor ? Infinity : "off");
    const contacts: DigitalOutPort = { kind: "digitalOut", info: {}, set: (closed) => change({ closed }) };
    ports.set(relay, inverted(contacts, relay.activeLow));
    source = { kind: "analogOut", info: {}, set: (value) => change({ value }) };
  }
  const parts = unit.kind === "cells" ? shares(unit, taps.map(cellCount)) : [converted(source, inverse(stated))];
  taps.forEach((tap, index) => ports.set(tap, inverted(parts[index], tap.activeLow)));
  channel.wires.forEach((wire, cell) => {
    const set = (closed: boolean): Eventually<void> => (unit as CellsPort).openWire?.(cell, !closed);
    ports.set(wire, inverted({ kind: "digitalOut", info: {}, set }, wire.activeLow));
  });
  return ports;
}
