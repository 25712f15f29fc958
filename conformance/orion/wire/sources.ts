import { signalReader } from "../../../formats/dbc/mod.ts";
import { CannotRun } from "../../../rig/errors.ts";
import type { Frame } from "../../../rig/frame.ts";
import { type BoundSignal, isOn, stepOf, type Wire, type Wired, type WireMessage } from "./layout.ts";
import type { SignalName } from "./names.ts";

/** How often a procedure asks for a value that is not broadcast, in seconds. */
export const POLL_INTERVAL = 0.1;

/** The one place where procedures and judges both look for a signal on a bench. */
export interface Source {
  /** The message that carries it; absent when it is asked for over OBD2. */
  message?: WireMessage;
  /** The identifier of the message, or of the OBD2 parameter. */
  id: number;
  /** Seconds from one value to the next. */
  period: number;
  /** The size of one count. */
  step: number;
  /** Its value in a payload; `NaN` if that does not hold it. */
  decode(data: Uint8Array): number;
}

/** Reads a signal without the noise of binary fractions, so that 33 counts of 0.1 are 3.3. */
export function decoderOf({ layout, when }: Omit<BoundSignal, "name">): (data: Uint8Array) => number {
  const read = signalReader(layout);
  return (data) => when && data[when.byte] !== when.value ? NaN : Math.round(read(data) * 1e7) / 1e7;
}

/** Whether a frame is one of this message. */
export function isFrameOf(message: WireMessage, frame: Frame): boolean {
  return frame.id === message.id && frame.extended === message.extended && !frame.remote;
}

/** Only the factory's messages are known to be sent in every mode, when a DBC file is all that lists them. */
function isDependable(message: WireMessage): boolean {
  return isOn(message, 1) && (message.mode ? message.mode === "always" : message.id === 0x6B0 || message.id === 0x6B1);
}

function choose(wire: Wire, name: SignalName): Source | undefined {
  const parameter = wire.parameters[name];
  const asked = parameter &&
    { id: parameter.id, period: POLL_INTERVAL, step: stepOf(parameter.layout), decode: decoderOf(parameter) };
  const sent = wire.messages.filter((message) =>
    asked ? isDependable(message) : isOn(message, 1) && (message.mode ?? "always") === "always"
  )
    .flatMap((message) =>
      message.signals.filter((signal) => signal.name === name).map((signal): Source => (
        { message, id: message.id, period: message.period ?? 1, step: stepOf(signal.layout), decode: decoderOf(signal) }
      ))
    );
  const fine = sent.filter(({ step }) => !asked || step <= asked.step * 1.001);
  return fine.sort((a, b) => a.period - b.period)[0] ?? asked;
}

const chosen = new WeakMap<Wire, Map<SignalName, Source | undefined>>();

/** The fastest broadcast of a signal at full resolution, or else its OBD2 parameter. */
export function findSource({ wire }: Wired, name: SignalName): Source | undefined {
  if (!chosen.has(wire)) chosen.set(wire, new Map());
  const sources = chosen.get(wire)!;
  if (!sources.has(name)) sources.set(name, choose(wire, name));
  return sources.get(name);
}

/** As `findSource`, but a signal that the unit does not give makes the clause `not-run`. */
export function sourceOf(profile: Wired, name: SignalName): Source {
  const source = findSource(profile, name);
  if (source) return source;
  throw new CannotRun(`neither can.messages nor obd2.values of the profile gives ${name}`);
}

/** Seconds from one value of a signal to the next. */
export function periodOf(profile: Wired, name: SignalName): number {
  return findSource(profile, name)?.period ?? POLL_INTERVAL;
}

/** The size of one count of a signal. */
export function resolutionOf(profile: Wired, name: SignalName): number {
  return findSource(profile, name)?.step ?? 0;
}
