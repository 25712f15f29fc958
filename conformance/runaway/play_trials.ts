import { CannotRun } from "../../rig/errors.ts";
import type { Binding, Values } from "./binding.ts";
import type { RunawayBench } from "./clause.ts";
import { EcuLink } from "./ecu_link.ts";
import { LibraryLink } from "./library_link.ts";
import type { Link } from "./link.ts";
import type { Profile } from "./profile.ts";
import {
  allMet,
  CALM,
  changed,
  type Move,
  nominalValues,
  obstacleTo,
  patience,
  settable,
  type Trial,
} from "./trial.ts";

/** Cycles between a move that only prepares and the next, so that an ECU takes them in that order. */
const PREPARING_CYCLES = 1;

/** The binding of the ports that a bench uses. */
export function bindingFor(hasLibrary: boolean, profile: Profile): Binding {
  const binding = hasLibrary ? profile.structures : profile.signals;
  if (!binding) {
    throw new CannotRun(
      `the bench has ${hasLibrary ? "a library" : "an ECU"}, but the profile has no ${
        hasLibrary ? "library" : "ecu"
      } section`,
    );
  }
  return binding;
}

async function playMove(link: Link, from: Values, move: Move, profile: Profile): Promise<Values> {
  const { set, wave = [], becomes, during, either, stays, passes, cycles = 0 } = move;
  const values = [changed(from, set)];
  for (const changes of wave) values.push(changed(values[values.length - 1], changes));
  const waits = during ? 0 : becomes || stays || passes ? patience(profile) : PREPARING_CYCLES;
  const early = becomes && !stays && !passes && cycles === 0;
  await link.play(
    values,
    Math.max(waits, cycles),
    early ? (outputs) => allMet(outputs, becomes, profile, either) : undefined,
  );
  return values[values.length - 1];
}

/** Lets go of what is latched: by the release parameters (the step `release`), or failing that by a new start. */
async function calmDown({ profile, step }: RunawayBench, link: Link, binding: Binding): Promise<void> {
  const nominal = nominalValues(profile);
  const [release_detected, release_warning] = (["release_detected", "release_warning"] as const).map((port) =>
    settable(port, profile, binding)
  );
  const release: Move = { set: { release_detected, release_warning }, becomes: CALM };
  await step("release", null, () => playMove(link, nominal, release, profile));
  if (link.running && link.resets && !allMet(link.outputs, CALM, profile)) await link.start(nominal);
}

/** Plays each trial that the bench allows, as a step `trial` that holds a step `calm` and a step `move` for each move. */
export async function playTrials(
  bench: RunawayBench,
  trials: (profile: Profile, binding: Binding) => Trial[],
  fromCalm: boolean,
): Promise<void> {
  const { profile, has, step } = bench;
  const binding = bindingFor(has("library"), profile);
  const link = has("library") ? new LibraryLink(bench, profile.structures!) : new EcuLink(bench, profile.signals!);
  const nominal = nominalValues(profile);
  await link.start(nominal);
  if (!link.resets || (fromCalm && !allMet(link.outputs, CALM, profile))) await calmDown(bench, link, binding);
  for (const [index, trial] of trials(profile, binding).entries()) {
    if (obstacleTo(trial, profile, binding)) continue;
    const played = link.running && await step("trial", { index, name: trial.name }, async () => {
      await step("calm", null, () => playMove(link, nominal, {}, profile));
      let values = nominal;
      for (const move of trial.moves) values = await step("move", null, () => playMove(link, values, move, profile));
      return Object.keys(link.outputs).length > 0;
    });
    if (!played) return;
    await calmDown(bench, link, binding);
  }
}
