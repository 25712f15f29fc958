import { required } from "../../rig/findings.ts";
import { derive, type Moment, type Quantity } from "../../rig/quantity.ts";
import type { Trace } from "./clause.ts";
import { wrap } from "./layout.ts";
import { ohmsOf } from "./physics.ts";
import type { Profile } from "./profile.ts";

/** One look at the divider. */
export interface Reading extends Moment {
  /** The lower voltage over the cell's. */
  ratio: Quantity;
  /** Absent when nothing is selected. */
  ohms?: Quantity;
}

/** Fewer different resistors than this are no scan. */
const FEWEST_LEVELS = 5;

export function readingOf(lower: Quantity & Moment, cell: Quantity, profile: Profile): Reading {
  const ratio = derive([lower, cell], (lower, cell) => cell > 0 ? lower / cell : 0);
  return { t: lower.t, timeUncertainty: lower.timeUncertainty, ratio, ohms: ohmsOf(ratio, profile.temperature) };
}

/** The soonest that a sound circuit falls asleep after a CLK edge. */
export function earliestSleep({ sleep }: Profile): number {
  return sleep ? sleep.timeout_seconds * (1 - sleep.tolerance_percent / 100) : Infinity;
}

/** Ends a judge as inconclusive if the bench was so slow that the circuit may have slept between two steps. */
export function requirePace(trace: Trace, profile: Profile): void {
  const times = [trace.start, ...trace.edges("clk").map(({ t }) => t)];
  const late = times.slice(1).some((t, index) => t - times[index] > 0.75 * earliestSleep(profile));
  required(late ? undefined : true, "the instruments are too slow: the circuit may have slept between two steps");
}

/** The records of this name, of which there must be `count`. */
export function recordsOf(trace: Trace, name: string, count: number): Trace[] {
  const records = trace.steps(name);
  return required(records.length === count ? records : undefined, `the trace lacks a ${name}`);
}

/** The part of a `Circuit.record` that holds its readings. */
export function bodyOf(record: Trace): Trace {
  return required(record.steps("readings")[0], "the trace holds no readings");
}

/** The divider's readings in a `Circuit.record`. */
export function readingsIn(record: Trace, profile: Profile): Reading[] {
  const [before] = record.steps("cell voltage");
  const [lower, upper] = [before.samples("lowerVolts")[0], before.samples("upperVolts")[0]];
  const sum = upper && derive([lower, upper], (lower, upper) => lower + upper);
  const cell = required(before.samples("cellVolts")[0] ?? sum ?? before.valueAt("cell"), "the cell voltage is unknown");
  requirePace(bodyOf(record), profile);
  return bodyOf(record).samples("lowerVolts").map((lower) => readingOf(lower, cell, profile));
}

/** The first record of this name. */
export function recordOf(trace: Trace, name: string): Trace {
  return required(trace.steps(name)[0], `the trace holds no ${name}`);
}

/** Whether two readings may be of the same resistor. */
export function alike({ ohms: a }: Reading, { ohms: b }: Reading, { limits }: Profile): boolean {
  if (!a || !b) return a === b;
  const allowed = Math.max(a.value, b.value) * limits.resistance_percent / 100;
  return Math.abs(a.value - b.value) <= allowed + a.uncertainty + b.uncertainty;
}

/** Whether the readings show a circuit that goes from one resistor to another. */
export function scans(readings: readonly Reading[], profile: Profile): boolean {
  const levels: Reading[] = [];
  for (const reading of readings) {
    if (reading.ohms && !levels.some((level) => alike(level, reading, profile))) levels.push(reading);
    if (levels.length >= FEWEST_LEVELS) return true;
  }
  return false;
}

/** Ends a judge as inconclusive unless the circuit scans. */
export function requireScan(readings: readonly Reading[], profile: Profile): void {
  required(scans(readings, profile) || undefined, "the divider's output does not follow CLK");
}

/** At how many positions two whole scans differ, wherever each began. */
export function differences(a: readonly Reading[], b: readonly Reading[], profile: Profile): number {
  const { order, matrix } = profile;
  const free = matrix.unused_positions === "ignored" ? order.filter(({ kind }) => kind === "unused").length : 0;
  const counts = a.map((_, shift) => a.filter((one, at) => !alike(one, b[wrap(at + shift, b.length)], profile)).length);
  return Math.max(0, Math.min(...counts) - free);
}
