import type { Cancel } from "../../../rig/clock.ts";
import { unless } from "../clause.ts";
import { type OutputFunction, outputsFor, type Pack } from "../pack/mod.ts";
import type { Profile } from "../profile.ts";

/** A clause's `notApplicable`, unless an output has one of these functions. */
export function withoutOutput(...functions: OutputFunction[]): (profile: Profile) => string | false {
  return unless(
    (settings) => outputsFor(settings, ...functions).length > 0,
    `no output under outputs is ${functions.join(" or ")}`,
  );
}

/** Sends the message that controls an output until cancelled, with 1 in one byte and 0 in the others. */
export function command({ bench, settings }: Pack, byte: number | undefined, idOffset = 0): Cancel {
  const id = settings.outputs.can_controlled!.id ^ idOffset;
  const data = new Uint8Array(8).map((_, index) => +(index === byte));
  return bench.can.sendEvery(0.1, () => ({ id, extended: id > 0x7FF, data }));
}
