import type { Simulator } from "../drivers/simulated/simulator.ts";
import type { ProbeResult } from "../reports/selftest_record.ts";
import type { ClauseResult } from "../rig/result.ts";
import type { Suite } from "../rig/suite.ts";

/** How thorough a self-test is. */
export interface Depth {
  seeds: number;
  quick: boolean;
  only: string[];
}

/** The suite under test. */
export interface Subject extends Depth {
  suite: Suite;
  simulator: Simulator;
}

/** One trial, which any thread can run. */
export interface Probe extends Pick<ProbeResult, "subject" | "clauses"> {
  /** `skipped` when there turns out to be nothing to try. */
  run(): Promise<Pick<ProbeResult, "problems" | "sharpness"> & { skipped?: boolean }>;
}

/** A verdict with its reason. */
export function told({ id, verdict, reason }: ClauseResult): string {
  return `${id} is ${verdict}: ${reason}`;
}

/** The built-in profile (`undefined`) and its variants. */
export function variantsOf(suite: Suite): (string | undefined)[] {
  return [undefined, ...Object.keys(suite.profile?.variants ?? {})];
}

/** Names a variant at the end of a subject. */
export function under(variant?: string): string {
  return variant ? `, variant ${variant}` : "";
}
