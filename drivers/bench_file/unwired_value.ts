import type { ChannelSpec } from "../../rig/channels.ts";
import { restingValue } from "../../rig/outputs.ts";
import type { ChannelInfo, OutputValue } from "../../rig/ports.ts";
import type { BenchPlan } from "./plan.ts";

const VEHICLE_VOLTS = 12;

/** What a simulated unit gets on a channel that the bench lacks. On a bench with no power at all, it has its own. */
export function unwiredValue({ channels }: BenchPlan, spec: ChannelSpec, info: ChannelInfo): OutputValue | undefined {
  const givesPower = channels.some(({ spec }) => spec.kind === "supply" || spec.kind === "cells");
  return spec.kind === "supply" && !givesPower ? VEHICLE_VOLTS : restingValue(spec, info);
}
