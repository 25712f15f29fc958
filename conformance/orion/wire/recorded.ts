// For judges: what the unit reported, decoded from the frames of a trace or of one of its steps.
import { Reassembler } from "../../../formats/isotp.ts";
import type { Lane } from "../../../rig/figures.ts";
import type { Moment } from "../../../rig/quantity.ts";
import { thin } from "../../../rig/thin.ts";
import type { Trace } from "../../../rig/trace.ts";
import type { Wired } from "./layout.ts";
import { type CellValueName, type SignalName, unitOf } from "./names.ts";
import { CELLS_PER_GROUP, type CodeList, firstGroupId, groupValues, parseReply, type Reply } from "./obd2.ts";
import { findSource } from "./sources.ts";

/** Any trace with the unit's first interface in it. */
export type CanTrace = Pick<Trace<"can">, "start" | "end" | "eachFrame" | "moment">;

/** A value, and when the unit sent it. */
export interface Reported extends Moment {
  value: number;
}

const MOST_GROUPS = 15;

/** The unit's diagnostic replies, in order. */
export function repliesOf(trace: CanTrace, { wire }: Wired): (Reply & Moment)[] {
  const replies: (Reply & Moment)[] = [];
  const reassembler = new Reassembler();
  trace.eachFrame("can", { id: wire.obd2.reply_id, extended: false }, ({ t, data }) => {
    const message = reassembler.push(data);
    // One that came at the very start answered a request from before it.
    const reply = typeof message === "string" || t === trace.start ? undefined : parseReply(message);
    if (reply) replies.push({ ...reply, ...trace.moment("can", t) });
  });
  return replies;
}

/** Lends each value of a signal to `visit`. */
export function eachValue(
  trace: CanTrace,
  profile: Wired,
  name: SignalName,
  visit: (value: number, t: number) => void,
): void {
  const source = findSource(profile, name);
  if (!source) return;
  const take = (data: Uint8Array, t: number): void => {
    const value = source.decode(data);
    if (!Number.isNaN(value) && t > trace.start) visit(value, t);
  };
  const { message, id } = source;
  if (message) return trace.eachFrame("can", { id, extended: message.extended }, ({ data, t }) => take(data, t));
  for (const reply of repliesOf(trace, profile)) {
    if (reply.kind === "parameter" && reply.id === id) take(reply.data, reply.t);
  }
}

function collect(trace: CanTrace, profile: Wired, name: SignalName, repeats: boolean): Reported[] {
  const { timeUncertainty } = trace.moment("can", trace.start);
  const values: Reported[] = [];
  let before = NaN;
  eachValue(trace, profile, name, (value, t) => {
    if (repeats || value !== before) values.push({ t, timeUncertainty, value });
    before = value;
  });
  return values;
}

/** Every value of a signal. */
export function valuesOf(trace: CanTrace, profile: Wired, name: SignalName): Reported[] {
  return collect(trace, profile, name, true);
}

/** The first value of a signal, and each change. */
export function changesOf(trace: CanTrace, profile: Wired, name: SignalName): Reported[] {
  return collect(trace, profile, name, false);
}

/** The last value of a signal. */
export function lastValue(trace: CanTrace, profile: Wired, name: SignalName): number | undefined {
  let last: number | undefined;
  eachValue(trace, profile, name, (value) => last = value);
  return last;
}

/** The first value that passes a test, and when it was sent. */
export function firstWhere(
  trace: CanTrace,
  profile: Wired,
  name: SignalName,
  test: (value: number) => boolean,
): Reported | undefined {
  let first: Reported | undefined;
  eachValue(trace, profile, name, (value, t) => {
    if (!first && test(value)) first = { ...trace.moment("can", t), value };
  });
  return first;
}

/** When a test first came true inside the unit: somewhere between the report that shows it and the one before. */
export function whenFirst(
  trace: CanTrace,
  profile: Wired,
  name: SignalName,
  test: (value: number) => boolean,
): Reported | undefined {
  let before = trace.start;
  let first: Reported | undefined;
  eachValue(trace, profile, name, (value, t) => {
    if (first) return;
    if (!test(value)) return void (before = t);
    const spread = (t - before) / 2;
    first = { t: t - spread, timeUncertainty: trace.moment("can", t).timeUncertainty + spread, value };
  });
  return first;
}

/** Each list of trouble codes that the unit gave. */
export function codesOf(trace: CanTrace, profile: Wired, list: CodeList = "stored"): (Moment & { codes: string[] })[] {
  return repliesOf(trace, profile).flatMap((reply) => reply.kind === "codes" && reply.list === list ? [reply] : []);
}

/** The last list of stored trouble codes; `undefined` if the unit gave none. */
export function lastCodes(trace: CanTrace, profile: Wired): string[] | undefined {
  return codesOf(trace, profile).at(-1)?.codes;
}

/** The last value that OBD2 gave for each cell position, in volts or milliohms; with gaps where it gave none. */
export function cellValuesOf(trace: CanTrace, profile: Wired, name: CellValueName): (number | undefined)[] {
  const first = firstGroupId(profile.wire.obd2, name);
  const values: (number | undefined)[] = [];
  for (const reply of repliesOf(trace, profile)) {
    if (reply.kind !== "parameter" || reply.id < first || reply.id >= first + MOST_GROUPS) continue;
    groupValues(name, reply.data).forEach((value, n) => values[(reply.id - first) * CELLS_PER_GROUP + n] = value);
  }
  return Array.from(values);
}

/** A signal as a lane of a timing diagram. */
export function signalLane(trace: CanTrace, profile: Wired, name: SignalName, label: string): Lane {
  const points = thin(changesOf(trace, profile, name).map(({ t, value }): [number, number] => [t, value]));
  const unit = unitOf(name);
  return unit === "" && points.every(([, value]) => value <= 1)
    ? { label, kind: "level", points }
    : { label, kind: "value", unit, points };
}
