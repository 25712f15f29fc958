import type { Objection } from "../driver.ts";
import type { PlannedChannel } from "./plan.ts";

/** What is wrong with a channel whose settings are each valid alone. */
export function objectionTo({ spec, stated, info, taps }: PlannedChannel): Objection | undefined {
  const { kind } = spec;
  const isFixed = stated.fixed !== undefined;
  if (["analogIn", "analogOut", "supply", "cells"].includes(kind) && !info.accuracy && stated.fixed !== "open") {
    const where = taps.length > 0 ? "here or on its instrument" : "here";
    return { problem: `its uncertainty is unknown; add "accuracy: { absolute: ..., percent: ... }" ${where}` };
  }
  if ((stated.min ?? -Infinity) > (stated.max ?? Infinity)) return { setting: "min", problem: "it is above max" };
  const unused = (["scale", "offset", "active_low"] as const).find((setting) => setting in stated && taps.length === 0);
  if (unused) return { setting: unused, problem: "it applies only to a channel with an instrument; remove it" };
  if (isFixed && !stated.switch && stated.safe !== undefined) {
    return { setting: "safe", problem: 'a fixed channel keeps its value; remove this, or add a "switch"' };
  }
  const outside = (value: unknown): boolean =>
    typeof value === "number" && (value > (stated.max ?? Infinity) || value < (stated.min ?? -Infinity));
  if ([stated.fixed].flat().some(outside)) return { setting: "fixed", problem: "it is outside min and max" };
  if (stated.switch && kind === "analogOut" && (spec.unit !== "ohm" || stated.manual || stated.fixed === "open")) {
    return { setting: "switch", problem: "only a fixed or programmable resistor can be switched open" };
  }
  if (stated.switch && kind !== "analogOut" && !isFixed) {
    return { setting: "switch", problem: 'only a "fixed" source needs a switch; remove it' };
  }
  if (stated.wires && isFixed && !stated.switch) {
    return { setting: "wires", problem: 'fixed cells with wires also need a "switch", so that the rig can reset them' };
  }
  if (kind === "cells" && taps.length === 0 && info.count === undefined) {
    return { setting: "count", problem: "say how many cells there are" };
  }
  if (Array.isArray(stated.fixed) && stated.fixed.length !== info.count) {
    return { setting: "count", problem: `"fixed" lists ${stated.fixed.length} cells` };
  }
  if (kind === "cells" && taps.length > 0 && stated.count !== undefined) {
    return { setting: "count", problem: 'an instrument knows its cells; to use fewer, give it "last"' };
  }
}
