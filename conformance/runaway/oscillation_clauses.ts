import { cite } from "./clause.ts";
import type { Profile } from "./profile.ts";
import { scenario } from "./scenario.ts";
import type { Changes, Move, Trial } from "./trial.ts";

/** A window and a ratio. */
export interface Detector {
  oscillation_cycles: number;
  oscillation_ratio: number;
}

/** A flag that changes `count` times, the first and the last `span` cycles apart. */
export interface Burst {
  element: number;
  count: number;
  span: number;
  /** Another element, which does the same a cycle later. */
  echo?: number;
}

/** Sets a detector, lets its window empty, and plays a burst that it must flag, or must not. */
export function oscillate(
  profile: Profile,
  detector: Detector,
  { element, count, span, echo }: Burst,
  flagged: boolean,
  shows: string,
): Trial {
  const levels = Array.from({ length: span + (echo === undefined ? 1 : 2) }, (): Record<number, boolean> => ({}));
  for (let change = 0; change < count; change++) {
    const cycle = Math.round(change * span / Math.max(1, count - 1));
    levels[cycle][element] = change % 2 === 0;
    if (echo !== undefined) levels[cycle + 1][echo] = change % 2 === 0;
  }
  const wave = levels.map((flags): Changes => ({ [profile.oscillating_input]: flags }));
  const { oscillation_cycles: cycles, oscillation_ratio: ratio } = detector;
  const expectation: Move = flagged
    ? { passes: { diagnostic_oscillation: true } }
    : { stays: { diagnostic_oscillation: false } };
  return {
    name: `${count} changes of element ${element + 1} over ${
      span + 1
    } cycles, with a window of ${cycles} and a ratio of ${ratio}`,
    moves: [{ set: { ...detector }, cycles: cycles + 2 }, { becomes: { diagnostic_oscillation: false } }, {
      wave,
      shows,
      ...expectation,
    }],
  };
}

/** The first of the watched flags changes in every cycle: by default for a whole window, and so that it ends low. */
export function flicker(
  profile: Profile,
  cycles: number = 2 * Math.ceil(profile.parameters.oscillation_cycles / 2),
): Changes[] {
  return Array.from({ length: cycles }, (_, cycle) => ({ [profile.oscillating_input]: { 0: cycle % 2 === 0 } }));
}

/** The fewest changes that exceed the ratio. */
function tooMany({ oscillation_cycles, oscillation_ratio }: Detector): number {
  return Math.floor(oscillation_cycles * oscillation_ratio + 1e-6) + 1;
}

/** The most changes that do not. On the boundary itself, a ratio that a float rounds may fall on either side. */
function fewEnough(detector: Detector): number {
  const { oscillation_cycles: cycles, oscillation_ratio: ratio } = detector;
  const onBoundary = Math.abs(tooMany(detector) - 1 - cycles * ratio) < 1e-6;
  return tooMany(detector) - (onBoundary && Math.fround(ratio) !== ratio ? 2 : 1);
}

/** The window has room for a burst, with a little to spare for an ECU whose cycle slips against the rig's. */
const roomy = (detector: Detector): boolean => tooMany(detector) <= detector.oscillation_cycles - 2;

export const oscillationClauses = [
  scenario({
    id: "RUN-OSC-01",
    title: "Oscillation is flagged",
    requirement:
      "A signal that oscillates in more than the threshold share of the window's CAN cycles is flagged; one below is not.",
    method:
      "A flag changes once too often for the ratio, and as often as it allows, at both ends of the array and with a second ratio. The changes of a neighbouring flag must not add to its count.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials(profile): Trial[] {
      const { oscillation_cycles, oscillation_ratio } = profile.parameters;
      const nominal = [{ oscillation_cycles, oscillation_ratio }, { oscillation_cycles: 20, oscillation_ratio: 0.25 }]
        .find(roomy)!;
      const second = { ...nominal, oscillation_ratio: nominal.oscillation_ratio === 0.5 ? 0.25 : 0.5 };
      const cases: [Detector, number][] = [[nominal, 0], [nominal, 15], [second, 7]];
      return cases.filter(([detector]) => roomy(detector)).flatMap(([detector, element]) => {
        // Where there is room each level lasts two cycles, so that none falls between two of an ECU's steps.
        const burst = (count: number): Burst => ({
          element,
          count,
          span: Math.max(0, Math.min(2 * (count - 1), detector.oscillation_cycles - 3)),
        });
        return [
          oscillate(profile, detector, burst(tooMany(detector)), true, "more than the share is flagged"),
          oscillate(
            profile,
            detector,
            { ...burst(fewEnough(detector)), echo: element ^ 1 },
            false,
            "no more than the share is not flagged",
          ),
        ].map((trial) => ({ ...trial, optional: detector === second }));
      });
    },
  }),
  scenario({
    id: "RUN-OSC-02",
    title: "The cycle count sets the window",
    requirement: "The cycle-count parameter sets the window.",
    method:
      "With a short and a long window, enough changes to be flagged come just inside it, and spread just beyond it.",
    basis: "inferred",
    source: cite("7.12.4"),
    trials: (profile) =>
      [12, 40].flatMap((cycles) => {
        const detector = [profile.parameters.oscillation_ratio, 0.25]
          .map((ratio) => ({ oscillation_cycles: cycles, oscillation_ratio: ratio }))
          .find((detector) => roomy(detector) && tooMany(detector) > 1)!;
        const burst = (span: number): Burst => ({ element: 3, count: tooMany(detector), span });
        return [
          oscillate(profile, detector, burst(cycles - 3), true, "changes within the window count"),
          oscillate(profile, detector, burst(cycles + 2), false, "changes before the window do not count"),
        ];
      }),
  }),
];
