// An instrument that a bench file describes can only be played from that description, read backwards.
import type { Cancel } from "../../../rig/clock.ts";
import type { Eventually } from "../../../rig/ports.ts";
import type { Dialect, ScpiFunction } from "../dialect.ts";
import { functionName, outputsOf, type ScpiChannel, valuesOf } from "../settings.ts";
import { fill, PLACEHOLDER, type Values } from "../template.ts";
import { Cells } from "./cell_simulators.ts";
import type { Wiring } from "./firmware.ts";

type Action = (value: number) => Eventually<string | void>;

/** One output or input, and what each command does to it. */
interface Terminal {
  fn: ScpiFunction;
  values: Values;
  actions: [string[] | undefined, Action][];
}

/** The value in a line that fits a template; NaN when it has none, `undefined` when the line does not fit. */
function match(template: string, values: Values, line: string): number | undefined {
  const free = [...template.matchAll(PLACEHOLDER)].find(([, name]) => name === "value" || name === "delay");
  if (!free) return fill(template, values) === line ? NaN : undefined;
  const [head, tail] = [template.slice(0, free.index), template.slice(free.index + free[0].length)];
  if (!line.startsWith(fill(head, values))) return undefined;
  const value = parseFloat(line.slice(fill(head, values).length)) / Number(free[2] ?? 1);
  return Number.isFinite(value) && line.endsWith(fill(tail, { ...values, [free[1]]: value })) ? value : undefined;
}

function cellActions(fn: ScpiFunction, cells: Cells, n: number): Terminal["actions"] {
  const scale = fn.current_scale ?? 1;
  return [
    [fn.set, (volts) => Number.isNaN(volts) ? undefined : cells.change(n, fn.on ? { volts } : { volts, on: true })],
    [fn.on, () => cells.change(n, { on: true })],
    [fn.off, () => cells.change(n, { on: false })],
    [fn.open, () => cells.openWire(n, true)],
    [fn.close, () => cells.openWire(n, false)],
    [[fn.read ?? "", fn.until?.ask ?? ""], async () => `${await cells.measure(n, "voltages")}`],
    [[fn.read_all ?? ""], async () => `${await cells.voltages(1, fn.outputs!)}`],
    [[fn.read_current ?? ""], async () => `${await cells.measure(n, "currents") / scale}`],
    [[fn.is_on ?? ""], () => `${+cells.state(n).on}`],
  ];
}

function singleActions(fn: ScpiFunction, wiring: Wiring, name: string, n: number): Terminal["actions"] {
  const { port } = wiring.at([name], n)!;
  if (port.kind === "digitalIn") return [[[fn.read!], async () => `${+await port.read()}`]];
  if (port.kind === "analogIn") {
    const readings: number[] = [];
    let delay = 0;
    let stop: Cancel | undefined;
    const { setup, overhead = 0, start = "", fetch = "", stop: end = "" } = fn.sample ?? {};
    const take = async (): Promise<void> => void readings.push(await port.read());
    return [
      [[fn.read!], async () => `${await port.read()}`],
      [setup, (value) => void (delay = value || delay)],
      [[start], () => void (stop ??= wiring.clock.every(Math.max(0.001, delay + overhead), take))],
      [[fetch], () => readings.splice(0).join(",") || "#10"],
      [[end], () => void (stop = void stop?.())],
    ];
  }
  const state = { value: 0, on: false };
  const change = async (to: Partial<typeof state>): Promise<void> => {
    const { on, value } = Object.assign(state, to);
    if (port.kind === "supply") await (on ? port.on(value) : port.off());
    if (port.kind === "analogOut") await port.set(on ? value : 0);
    if (port.kind === "digitalOut") await port.set(on && value !== 0);
  };
  const fixedText = !fn.set!.some((template) => template.includes("{value"));
  return [
    [fn.set, (value) => {
      if (Number.isNaN(value) && !fixedText) return;
      return change({ value: fixedText ? 1 : value, on: state.on || !fn.on });
    }],
    [fn.on, () => change({ on: true })],
    [fn.off, () => change({ on: false })],
    [fn.open, () => change({ on: true, value: Infinity })],
    [[fn.until?.ask ?? ""], () => `${state.on ? state.value : 0}`],
    [[fn.is_on ?? ""], () => `${+state.on}`],
  ];
}

/** Gives what answers a line as the described instrument would. */
export function fromDialect(
  dialect: Dialect,
  channels: ScpiChannel[],
  wiring: Wiring,
): (line: string) => Promise<string | undefined> {
  const terminals = channels.flatMap((channel): Terminal[] => {
    const name = functionName(dialect, channel)!;
    const fn = dialect.functions[name];
    const cells = new Cells(wiring, fn.outputs ?? 1, name);
    return outputsOf(fn, channel).map((n) => ({
      fn,
      values: valuesOf(channel, n),
      actions: fn.kind === "cells" ? cellActions(fn, cells, n) : singleActions(fn, wiring, name, n),
    }));
  });
  const identity = `Packproof,${dialect.identity_has ?? "instrument"},SIMULATED,1.0`;
  const errors: string[] = [];
  return async (prefixed) => {
    const line = prefixed.replace(/^@\d+ /, "");
    if (line === (dialect.identify ?? "*IDN?")) return `${identity}\n`;
    if (line === dialect.errors) return `${errors.shift() ?? '0,"No error"'}\n`;
    const valueIn = (templates: string[] | undefined, { values }: Terminal): number | undefined =>
      templates?.map((template) => match(template, values, line)).find((value) => value !== undefined);
    // Where terminals share a command, it goes to the one that was last selected or set up.
    const chosen = terminals.filter((each) =>
      valueIn([...each.fn.select ?? [], ...each.fn.setup ?? []], each) !== undefined
    );
    terminals.sort((a, b) => +chosen.includes(b) - +chosen.includes(a));
    for (const terminal of terminals) {
      const fitting = terminal.actions.filter(([templates]) => valueIn(templates, terminal) !== undefined);
      // "OUT 0" may fit both "OUT {value}" and the command for off, which is the more exact.
      const [templates, act] = fitting.at(-1) ?? [];
      if (!act) continue;
      const reply = await act(valueIn(templates, terminal)!);
      return typeof reply === "string" ? `${reply}\n` : undefined;
    }
    if (chosen.length === 0 && errors.length < 20) errors.push('-113,"Undefined header"');
  };
}
