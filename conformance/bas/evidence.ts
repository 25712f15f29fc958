// What judges read from a trace.
import { type Finding, inconclusive, notRun, required, ThinEvidence } from "../../rig/findings.ts";
import { hexId } from "../../rig/frame.ts";
import { elapsed, type Moment, type Quantity } from "../../rig/quantity.ts";
import type { Step } from "../../rig/trace.ts";
import type { BasChannel, BasTrace } from "./clause.ts";
import { decode, isMessage, type Message } from "./message.ts";
import type { Profile } from "./profile.ts";
import { QUIET } from "./sensor.ts";
import { THRESHOLD } from "./specified.ts";

/** The lanes of most timing diagrams. */
export const LANES = { request: "REQUEST", wake: "WAKE", can: "CAN" } as const;

/** The sensor's messages. One that ended the step before, and so shares its instant with this one's start, is left out. */
export function messagesOf(trace: BasTrace, profile: Profile): (Message & Moment)[] {
  return trace.frames("can", { id: profile.identifier })
    .filter((frame) => isMessage(frame, profile) && frame.t > trace.start)
    .map((frame) => ({ ...decode(frame.data, profile), ...trace.moment("can", frame.t) }));
}

/** Why nothing can be said of a sensor that sent nothing. */
export function noMessage(profile: Profile): string {
  return `the sensor sent no message on ${hexId(profile.identifier)}`;
}

/** A step that the procedure reaches only with a sensor that works so far; without it the clause is inconclusive. */
export function reached<D = null>(
  trace: BasTrace,
  name: string,
  profile: Profile,
  otherwise?: string,
): Step<D, BasChannel> {
  const heard = messagesOf(trace, profile).length > 0;
  return required(trace.steps<D>(name)[0], heard && otherwise ? otherwise : noMessage(profile));
}

/** Whether the sensor had stopped sending by the end of a step. */
export function endsSilent(step: BasTrace, profile: Profile): boolean {
  const last = messagesOf(step, profile).at(-1)?.t ?? step.start;
  return step.end - last > 0.95 * QUIET;
}

/** Holds a verdict back unless the sensor answered REQUEST after a step: a dead sensor is not a quiet one. */
export function aliveAfter(step: BasTrace, trace: BasTrace, profile: Profile): Finding | false {
  const proof = trace.steps("alive").find(({ start }) => start >= step.end);
  const alive = proof && messagesOf(proof, profile).length > 0;
  return !alive && inconclusive("the sensor did not answer REQUEST afterwards, so its silence proves nothing");
}

/** The time to an event. For one that never came it is the time waited, which is well past the limit. */
export function delayTo(from: Moment, event: Moment | undefined, step: BasTrace): Quantity {
  const delay = elapsed(from, event ?? { t: step.end, timeUncertainty: 0 });
  return { ...delay, value: Math.max(0, delay.value) };
}

/** The moment at which a step began. */
export function startOf(step: BasTrace): Moment {
  return { t: step.start, timeUncertainty: 0 };
}

/** For a clause that needs more channels than the window that it shares. */
export function lacking(trace: BasTrace, ...needed: BasChannel[]): Finding | undefined {
  const missing = needed.filter((channel) => !trace.has(channel));
  return missing.length > 0 ? notRun(`the bench lacks ${missing.join(", ")}`) : undefined;
}

/** Says that a sensor which failed fits the sources' other reading. */
export function fitsOther(setting: keyof Profile, value: string | number): string {
  return `The sensor fits the other reading of the sources; if that is what was agreed, set ${setting}: ${value} in the profile`;
}

/** Ends a judge of the readings as inconclusive when the threshold shows that their bytes come in the other order. */
export function requireByteOrder(trace: BasTrace, profile: Profile): void {
  const swapped = (THRESHOLD & 0xFF) << 8 | THRESHOLD >> 8;
  if (messagesOf(trace, profile)[0]?.threshold !== swapped) return;
  throw new ThinEvidence("the sensor's bytes are not in the profile's byte_order, so its readings cannot be judged");
}
