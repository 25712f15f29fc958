import type { Json } from "../../rig/json.ts";
import type { Accuracy, ChannelInfo, OutputValue } from "../../rig/ports.ts";
import type { PlannedChannel } from "./plan.ts";
import type { ChannelSettings, StatedAccuracy } from "./schema.ts";

function accuracyOf(stated: StatedAccuracy | undefined, { scale = 1, offset = 0 } = {}): Accuracy | undefined {
  if (!stated) return undefined;
  const relative = (stated.percent ?? 0) / 100;
  // The percentage is of the instrument's value, which the offset has moved away from the channel's.
  return { absolute: (stated.absolute ?? 0) * Math.abs(scale) + relative * Math.abs(offset), relative };
}

/** Known only if known for each. */
function worst(accuracies: (Accuracy | undefined)[]): Accuracy | undefined {
  if (accuracies.length === 0 || accuracies.includes(undefined)) return undefined;
  const largest = (field: keyof Accuracy): number => Math.max(...accuracies.map((each) => each![field] ?? 0));
  return { absolute: largest("absolute"), relative: largest("relative") };
}

function valueOf(stated: ChannelSettings["fixed" | "safe"]): OutputValue | undefined {
  return stated === "open" ? Infinity : stated;
}

/** The object without its undefined fields, so that spreading it hides nothing. */
export function defined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** What the bench file says of a channel. */
export function declaredInfo({ spec, stated, taps, switch: relay, wires }: PlannedChannel): ChannelInfo {
  const instruments = taps.map(({ instrument }) => instrument.stated);
  const names = [...taps, ...wires, ...relay ? [relay] : []].map(({ instrument }) => instrument.name);
  const measures = ["analogIn", "analogOut", "supply", "cells"].includes(spec.kind);
  const info: ChannelInfo = {
    instrument: stated.manual ? "operator" : [...new Set(names)].join(" + ") || undefined,
    accuracy: accuracyOf(stated.accuracy) ??
      (measures ? worst(instruments.map(({ accuracy }) => accuracyOf(accuracy, stated))) : undefined),
    currentAccuracy: accuracyOf(stated.current_accuracy) ??
      (spec.kind === "cells" ? worst(instruments.map((each) => accuracyOf(each.current_accuracy))) : undefined),
    clockTolerance: instruments[0]?.clock_tolerance,
    fixed: valueOf(stated.fixed),
    safe: valueOf(stated.safe),
    min: stated.min ?? (spec.kind === "supply" || spec.kind === "cells" ? 0 : undefined),
    max: stated.max,
    manual: stated.manual,
    count: stated.count ?? (Array.isArray(stated.fixed) ? stated.fixed.length : undefined),
    facts: stated.facts as Json | undefined,
  };
  if (spec.kind !== "analogOut") return defined({ ...info, switched: relay && true });
  // A resistor behind a relay has two values: its own, and open.
  if (relay && typeof info.fixed === "number") {
    Object.assign(info, { min: info.fixed, max: info.fixed, fixed: undefined });
  }
  return defined({ ...info, opens: relay || (stated.manual && spec.unit === "ohm") ? true : undefined });
}
