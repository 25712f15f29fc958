import { BUILT_IN } from "../api/built_in.ts";
import { simulate } from "../selftest/trial.ts";

/** Prints how long each suite keeps a bench busy: the virtual time of a whole run on its simulated bench. */
export async function benchTime(): Promise<void> {
  console.log("Bench time of a whole run, stress clauses included, with instruments and an operator that take no time");
  for (const [device, { suite, simulator }] of BUILT_IN) {
    const { duration } = await simulate(await suite(), await simulator!());
    console.log(`  ${device}: ${(duration / 60).toFixed(1)} min`);
  }
  const { duration } = await simulate(await BUILT_IN.get("bas")!.suite(), await BUILT_IN.get("bas")!.simulator!(), {
    stress: false,
    alter: ({ ports }) => delete ports.operator && delete ports.climate,
  });
  console.log(`  bas without stress, climate and operator steps (goal 6 min): ${(duration / 60).toFixed(1)} min`);
}
