import type { Findings } from "../../rig/findings.ts";
import type { Binding } from "./binding.ts";
import { clause, type RunawayClause, type RunawayTrace } from "./clause.ts";
import { judgeTrials } from "./judge_trials.ts";
import { playTrials } from "./play_trials.ts";
import type { Profile } from "./profile.ts";
import type { Changes, Trial } from "./trial.ts";

/** A clause as its words and its trials. */
export interface Scenario extends Pick<RunawayClause, "id" | "title" | "requirement" | "method" | "basis" | "source"> {
  /** It is about the gas sensors, which a controller may be built to do without. */
  needsGas?: boolean;
  /** It is about the calm state itself, which other clauses take as their precondition. */
  testsCalm?: boolean;
  trials(profile: Profile, binding: Binding): Trial[];
  /** Changes or adds to what the trials showed. */
  conclude?(findings: Findings, trace: RunawayTrace, profile: Profile): Findings;
}

/** Makes the clause that plays a scenario's trials on an ECU or on compiled code, and judges the outputs. */
export function scenario(
  { needsGas, testsCalm, trials, conclude = (findings) => findings, ...words }: Scenario,
): RunawayClause {
  return clause({
    ...words,
    needs: [["can", "library"]],
    timeout: 86_400,
    notApplicable: (profile) =>
      needsGas && !hasGas(profile) &&
      "parameters.unit_disabled is fixed at true: the controller has no gas sensors",
    procedure: (bench) => playTrials(bench, trials, !testsCalm),
    judge: (trace, profile) => conclude(judgeTrials(trace, profile, trials, !testsCalm), trace, profile),
  });
}

/** The readings nearest to a threshold that the link can carry: at or below it, and at least 1 ppm to either side. */
export function around(threshold: number, binding: Binding, sensor = 0): { under: number; at: number; over: number } {
  const nearest = (direction: number, fits: (reading: number) => boolean): number => {
    for (let distance = Math.abs(direction); distance < 65_536; distance = Math.max(1, 2 * distance)) {
      const reading = binding.carried("readings", sensor, threshold + (direction || -1) * distance);
      if (reading !== undefined && fits(reading)) return reading;
    }
    return threshold + direction;
  };
  return {
    under: nearest(-1, (reading) => reading < threshold),
    at: nearest(0, (reading) => reading <= threshold),
    over: nearest(1, (reading) => reading > threshold),
  };
}

/** Gas at one sensor: a tenth above the threshold where the link carries that, and otherwise just above it. */
export function gasAt(sensor: number, { parameters: { threshold } }: Profile, binding: Binding): Changes {
  const clear = binding.carried("readings", sensor, Math.ceil(1.1 * threshold)) ?? 0;
  return { readings: { [sensor]: Math.max(clear, around(threshold, binding, sensor).over) } };
}

/** Whether gas can be a cause at all. */
export function hasGas({ parameters, fixed_parameters }: Profile): boolean {
  return !(parameters.unit_disabled && fixed_parameters.includes("unit_disabled"));
}

/** Each kind of input that must give detected, with the changes that take it away again. */
export function causesOfDetection(profile: Profile, binding: Binding): { name: string; on: Changes; off: Changes }[] {
  const gas = { name: "gas at sensor 6", on: gasAt(5, profile, binding), off: { readings: { 5: profile.clean_air } } };
  const flag = { name: "a thermal event in pack 11", on: { pack_events: { 10: true } }, off: { pack_events: false } };
  return hasGas(profile) ? [gas, flag] : [flag];
}

/** Each kind of input that must give high risk, likewise. */
export const CAUSES_OF_RISK: { name: string; on: Changes; off: Changes }[] = [
  { name: "a warning from pack 3", on: { pack_warnings: { 2: true } }, off: { pack_warnings: false } },
  { name: "the bad-system flag", on: { bad_system: true }, off: { bad_system: false } },
];
