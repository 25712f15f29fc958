import type { ChannelSpec } from "./channels.ts";
import type { ChannelInfo, OutputValue, Port } from "./ports.ts";

const DEFAULT_SAFE: Partial<Record<Port["kind"], OutputValue>> = {
  digitalOut: false,
  analogOut: 0,
  supply: "off",
  cells: "off",
};

/** What an output holds when no clause runs; `undefined` for a channel that is no output. */
export function restingValue(spec: ChannelSpec, info: ChannelInfo): OutputValue | undefined {
  if (!(spec.kind in DEFAULT_SAFE)) return undefined;
  if (info.fixed !== undefined && !info.switched) return fixedValue(spec, info);
  return info.safe ?? spec.safe ?? DEFAULT_SAFE[spec.kind];
}

function fixedValue(spec: ChannelSpec, { fixed, count }: ChannelInfo): OutputValue | undefined {
  return spec.kind === "cells" && typeof fixed === "number" ? Array<number>(count ?? 1).fill(fixed) : fixed;
}

/** Whether two values of an output are the same. */
export function sameValue(a: OutputValue | undefined, b: OutputValue | undefined): boolean {
  if (typeof a === "object" && typeof b === "object") {
    return a.length === b.length && a.every((value, index) => sameValue(value, b[index]));
  }
  return a === b || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) < 1e-9);
}

/** A value in words: `high`, `12 V`, `open`, `3.2 to 3.7 V`. */
export function describeValue(value: OutputValue, spec: Pick<ChannelSpec, "kind" | "unit">): string {
  if (typeof value === "boolean") return value ? "high" : "low";
  if (value === "off") return value;
  if (value === Infinity) return "open";
  const unit = spec.kind === "supply" || spec.kind === "cells" ? "V" : spec.unit ?? "";
  const values = typeof value === "number" ? [value] : value;
  const [low, high] = [Math.min(...values), Math.max(...values)].map((number) => +number.toPrecision(6));
  return `${low === high ? low : `${low} to ${high}`} ${unit}`.trim();
}

/** Why the bench cannot give an output this value; `undefined` when it can. */
export function refusal(spec: ChannelSpec, info: ChannelInfo, value: OutputValue): string | undefined {
  if (typeof value === "object" && value.length > (info.count ?? Infinity)) {
    return `it takes ${value.length} cells and the bench has ${info.count}`;
  }
  const fixed = fixedValue(spec, info);
  if (fixed !== undefined) {
    if (sameValue(value, fixed) || (value === "off" && info.switched)) return undefined;
    return `it is fixed at ${describeValue(fixed, spec)}`;
  }
  if (typeof value === "boolean" || value === "off") return undefined;
  if (value === Infinity) return info.opens ? undefined : "it cannot go open circuit";
  for (const number of typeof value === "number" ? [value] : value) {
    if (!Number.isFinite(number)) return "that is not a number";
    if (number > (info.max ?? Infinity)) return `the bench limit is ${describeValue(info.max!, spec)}`;
    if (number < (info.min ?? -Infinity)) return `the bench limit is ${describeValue(info.min!, spec)}`;
  }
}

/** Gives an output its value. */
export async function drive(port: Port, value: OutputValue): Promise<void> {
  if (port.info.fixed !== undefined && !port.info.switched) return;
  if (port.kind === "digitalOut" && typeof value === "boolean") return await port.set(value);
  if (port.kind === "analogOut" && typeof value === "number") return await port.set(value);
  if ((port.kind === "supply" || port.kind === "cells") && value === "off") return await port.off();
  if (port.kind === "supply" && typeof value === "number") return await port.on(value);
  if (port.kind === "cells" && (typeof value === "number" || typeof value === "object")) {
    const length = port.info.count ?? 1;
    return await port.set(Array.from({ length }, (_, cell) => typeof value === "number" ? value : value[cell] ?? 0));
  }
  throw new TypeError(`A ${port.kind} channel cannot take the value ${value}`);
}
