import type { Lane, TimingFigure } from "../../rig/figures.ts";
import {
  check,
  type Findings,
  inconclusive,
  margin,
  measure,
  type Measured,
  note,
  notRun,
  worst,
} from "../../rig/findings.ts";
import { agreed, atMost } from "../../rig/limits.ts";
import type { Binding } from "./binding.ts";
import type { RunawayTrace } from "./clause.ts";
import { observeEcu } from "./ecu_link.ts";
import { failureIn, mismatchesIn, observeLibrary } from "./library_link.ts";
import type { Observed, Sighting } from "./link.ts";
import { bindingFor } from "./play_trials.ts";
import { keysOf, type Output, PORTS } from "./ports.ts";
import type { Profile } from "./profile.ts";
import { CALM, type Expected, meets, type Move, obstacleTo, type Trial } from "./trial.ts";

/** How an output fell short of what a move expects. */
interface Shortfall {
  output: Output;
  text: string;
  age?: number;
}

/** One trial, read from the trace. */
interface Played {
  trial: Trial;
  moves: Observed[];
  findings: Measured[];
  doubt?: string;
}

/** The expectations that more than one status meets. */
const WORDS: Record<string, string> = {
  short_of_detected: "not_detected or high_risk",
  raised: "high_risk or detected",
  any_of_the_three: "one of its three values",
};

function named(output: Output, value: number, { enums }: Profile): string {
  const codes = output === "event_status" || output === "failure" ? Object.entries(enums[output]) : [];
  return codes.find(([, code]) => code === value)?.[0] ?? String(value);
}

function firstMeeting(observed: Observed, output: Output, expected: Expected, profile: Profile): Sighting | undefined {
  return observed.sightings[output]?.find(({ age, value }) => age > 0 && meets(output, value, expected, profile));
}

function shortfalls(move: Move, observed: Observed, profile: Profile): Shortfall[] {
  const judged = (kind: "becomes" | "stays" | "passes"): Shortfall[] =>
    keysOf(move[kind] ?? {}).flatMap((output: Output): Shortfall[] => {
      const [expected, sightings] = [move[kind]!, observed.sightings[output] ?? []];
      const last = sightings.at(-1);
      if (!last || last.age < observed.seconds - profile.seconds.reaction - profile.seconds.cycle) {
        return [{ output, text: `${output} was not sent` }];
      }
      const first = firstMeeting(observed, output, expected, profile);
      const from = kind === "stays" ? -Infinity : first?.age ?? last.age;
      const wrong = sightings.find(({ age, value }) => age >= from && !meets(output, value, expected, profile));
      if (!wrong || (kind === "passes" && first)) return [];
      const wanted = typeof expected[output] === "boolean" ? Number(expected[output]) : expected[output];
      return [{
        output,
        age: wrong.age,
        text: `${output} was ${named(output, wrong.value, profile)} instead of ${WORDS[String(wanted)] ?? wanted}`,
      }];
    });
  const unreached = judged("becomes");
  const excused = move.either && unreached.length < Object.keys(move.becomes!).length;
  return [...excused ? [] : unreached, ...judged("stays"), ...judged("passes")];
}

function judgeTrial(
  trial: Trial,
  calm: Observed,
  moves: Observed[],
  heard: Set<Output>,
  profile: Profile,
  fromCalm: boolean,
): Played {
  const findings: Measured[] = [];
  const played = (doubt?: string): Played => ({ trial, moves, findings, doubt: doubt && `${trial.name}: ${doubt}` });
  for (const output of fromCalm ? keysOf(CALM) : []) {
    const last = calm.sightings[output]?.at(-1);
    if (last && !meets(output, last.value, CALM, profile)) {
      return played(`${output} was already ${named(output, last.value, profile)}`);
    }
  }
  for (const [index, move] of trial.moves.entries()) {
    const observed = moves[index];
    const [short] = shortfalls(move, observed, profile);
    if (short && !heard.has(short.output)) return played(`the controller never sent ${short.output}`);
    if (short && !move.shows) return played(`it did not reach the state to be tested: ${short.text}`);
    if (!move.shows) continue;
    const at = observed.t + (observed.uncertainty > 0 ? short?.age ?? 0 : 0);
    findings.push(check(move.shows, !short, short && { at, detail: `${trial.name}: ${short.text}` }));
    if (short) break;
    if (!move.timed) continue;
    const value = Math.max(
      ...keysOf(move.becomes!).map((output) => firstMeeting(observed, output, move.becomes!, profile)!.age),
    );
    const limits = agreed(atMost(profile.seconds.reaction, "s"), "seconds.reaction");
    findings.push(
      measure("reaction time", { value, uncertainty: observed.uncertainty }, limits, { at, detail: trial.name }),
    );
  }
  return played();
}

// RUN-PORT-02 holds over the whole run, so whichever clause meets a fourth status fails on it.
function unlistedStatus(observed: Observed[], profile: Profile): Findings {
  const listed = Object.values(profile.enums.event_status);
  for (const { t, uncertainty, sightings } of observed) {
    const stray = sightings.event_status?.find(({ value }) => !listed.includes(value));
    if (!stray) continue;
    const where = { at: t + (uncertainty > 0 ? stray.age : 0), detail: `event_status was ${stray.value}` };
    return check("the status is always one of the three, as RUN-PORT-02 requires", false, where);
  }
}

// Moves are laid end to end, since compiled code runs its cycles in next to no time.
function figureOf({ trial, moves }: Played, profile: Profile): TimingFigure {
  const starts = [moves[0].t];
  for (const [index, { seconds }] of moves.entries()) {
    starts.push(Math.max(starts[index] + seconds, moves[index + 1]?.t ?? 0));
  }
  const shown = keysOf(
    Object.assign(
      { event_status: 0 },
      ...trial.moves.flatMap(({ becomes, stays, passes }) => [becomes, stays, passes]),
    ),
  ) as Output[];
  const lanes = shown.map((output): Lane => ({
    label: PORTS[output].name,
    kind: PORTS[output].type === "boolean" ? "level" : "value",
    points: moves.flatMap(({ sightings }, index) =>
      (sightings[output] ?? []).map(({ age, value }): [number, number] => [starts[index] + Math.max(0, age), value])
    )
      .filter(([, value], index, all) => Number.isFinite(value) && value !== all[index - 1]?.[1]).slice(0, 200),
  }));
  const spans = trial.moves.flatMap(({ timed }, index) =>
    timed ? { label: "allowed", from: starts[index], to: starts[index] + profile.seconds.reaction } : []
  );
  const changes: Lane = { label: "Inputs change", kind: "events", times: starts.slice(0, -1) };
  return {
    kind: "timing",
    title: `Outputs for ${trial.name}`,
    from: starts[0],
    to: Math.max(starts[moves.length], ...spans.map(({ to }) => to)),
    lanes: [changes, ...lanes],
    spans,
  };
}

/** Holds the outputs in a trace against the trials. With `fromCalm`, a trial that did not start calm proves nothing. */
export function judgeTrials(
  trace: RunawayTrace,
  profile: Profile,
  trialsOf: (profile: Profile, binding: Binding) => Trial[],
  fromCalm: boolean,
): Findings {
  const compiled = trace.has("library");
  const binding = bindingFor(compiled, profile);
  const failure = compiled ? failureIn(trace) : undefined;
  const steps = trace.steps<{ index: number; name: string }>("trial");
  if (failure) {
    const during = steps.find((step) => failureIn(step))?.data.name;
    const detail = `${during ? `${during}: ` : ""}a ${failure.failure}: ${failure.detail}`;
    return check("the code neither crashes nor hangs", false, { at: failure.t, detail });
  }
  const [mismatch] = compiled && mismatchesIn(trace, profile.structures!) || [];
  if (mismatch) return notRun(`the library is not as the profile describes it: ${mismatch}`);

  const observe = (step: RunawayTrace): Observed =>
    compiled ? observeLibrary(step, profile.seconds.cycle) : observeEcu(step, profile.signals!, profile.seconds.cycle);
  const trials = trialsOf(profile, binding);
  const heard = new Set<Output>();
  const calms: Observed[] = [];
  const played = steps.map((step) => {
    const [calm, ...moves] = [...step.steps("calm"), ...step.steps("move")].map(observe);
    calms.push(calm);
    for (const output of keysOf(calm.sightings)) heard.add(output);
    return judgeTrial(trials[step.data.index], calm, moves, heard, profile, fromCalm);
  });
  const left = trials.map((trial) => ({ ...trial, obstacle: obstacleTo(trial, profile, binding) })).filter((
    { obstacle },
  ) => obstacle);
  const measured = Map.groupBy(played.flatMap(({ findings }) => findings), ({ name }) => name);
  const failed = played.filter(({ findings }) => findings.some((finding) => margin(finding) < 0));
  const doubt = played.find(({ doubt }) => doubt)?.doubt;
  const releases = trace.steps("release").map(observe);
  const shown = failed[0] ?? played.find(({ doubt }) => doubt) ?? played[0];
  return [
    [...measured.values()].map(worst),
    failed.length === 0 && unlistedStatus([...calms, ...played.flatMap(({ moves }) => moves), ...releases], profile),
    failed.length > 1 &&
    note(
      `${failed.length} of ${played.length} trials failed: ${
        failed.slice(0, 16).map(({ trial }) => trial.name).join(", ")
      }`,
    ),
    doubt !== undefined && inconclusive(doubt),
    doubt === undefined && played.length + left.length < trials.length && inconclusive("not every trial was played"),
    left.map(({ optional, obstacle }) => optional ? note(`Some trials were left out: ${obstacle}`) : notRun(obstacle!)),
    shown && shown.moves.length > 0 && figureOf(shown, profile),
  ];
}
