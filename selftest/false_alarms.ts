import { isSelected } from "../rig/suite.ts";
import { type Probe, type Subject, told, under, variantsOf } from "./probe.ts";
import { simulate } from "./trial.ts";

// Each variant gets one seed for so many of the built-in profile's.
const SEEDS_PER_VARIANT_SEED = 40;

/** Sound units pass every clause that applies. An inconclusive verdict counts as an alarm too. */
export function falseAlarmProbes({ suite, simulator, seeds, only }: Subject): Probe[] {
  return variantsOf(suite).flatMap((variant) => {
    const length = variant ? Math.ceil(seeds / SEEDS_PER_VARIANT_SEED) : seeds;
    return Array.from({ length }, (_, index): Probe => ({
      subject: `seed ${index + 1}${under(variant)}`,
      clauses: [],
      async run(): ReturnType<Probe["run"]> {
        const { clauses } = await simulate(suite, simulator, { seed: index + 1, variant, only });
        const alarms = clauses.filter(({ id, verdict }) =>
          isSelected(id, only) && verdict !== "pass" && verdict !== "not-applicable"
        );
        return { problems: alarms.map(told) };
      },
    }));
  });
}
