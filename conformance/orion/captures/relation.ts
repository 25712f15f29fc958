// Relations between signals. Every copy of a signal is held against the latest values of the others.
import type { Watcher } from "../../../rig/clause.ts";
import { type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import type { StreamFacts } from "../../../rig/frame_stream.ts";
import { exactly } from "../../../rig/limits.ts";
import type { SignalName } from "../wire/names.ts";
import { doubtAboutSignals, hintOfOtherUnit, impossibleValues } from "./fit.ts";
import { NEEDS_LAYOUT } from "./messages.ts";
import { type Context, type Survey, surveyOf } from "./survey.ts";
import type { Copy } from "./tally.ts";

/** Something that up to three signals must keep to. */
export interface Relation {
  signals: readonly SignalName[];
  /** Whether it holds; `undefined` while its condition is not met. */
  holds(a: number, b: number, c: number): boolean | undefined;
  /** Seconds that the unit may take to follow, beside one period of the messages. */
  grace?: number;
  /** Where one frame holds all the signals, that one frame is proof. */
  instant?: boolean;
  /** The first signal is an output that nothing may turn on, however briefly, while the condition is met. */
  strict?: boolean;
}

const MOST_COMBINATIONS = 64;
/** The first frame after power-up can carry zero limits, so a breach must outlast it. */
const LEAST_REPEATS = 2;

/** One relation on one choice of copies. */
export class Pairing {
  /** Whether its condition was ever met, and it held. */
  held = false;
  breaches = 0;
  first?: { at: number; detail: string };
  /** A disagreement that was too brief to prove, and too long to overlook. */
  doubt?: { at: number; detail: string };
  #holds: boolean | undefined;
  /** The values at the start of the latest disagreement. */
  readonly #values = new Float64Array(3);
  /** Whether that began while the condition was met, and kept to. */
  #relapse = false;
  #state: "sound" | "suspect" | "breached" = "sound";
  #since = NaN;
  readonly #framesBefore: Float64Array;
  readonly #grace: number;
  readonly #instant: boolean;

  constructor(readonly relation: Relation, readonly copies: readonly Copy[], readonly survey: Survey) {
    this.#framesBefore = new Float64Array(copies.length);
    this.#grace = (relation.grace ?? 0) + Math.max(...copies.map(({ tally }) => tally.message.period ?? 0));
    this.#instant = !!relation.instant && copies.every(({ tally, when }) => tally === copies[0].tally && !when);
    const [a, b = a, c = a] = copies;
    const follow = (): void => {
      const known = !Number.isNaN(a.value + b.value + c.value);
      this.#update(known ? relation.holds(a.value, b.value, c.value) : undefined);
    };
    for (const copy of copies) copy.followers.push(follow);
  }

  /** Whether every copy was seen. */
  get seen(): boolean {
    return this.copies.every(({ value }) => !Number.isNaN(value));
  }

  /** Whether it seems broken, but not yet for long enough. */
  get suspect(): boolean {
    return this.#state === "suspect";
  }

  /** Frames are counted as well as timed, since stamps can jump or be missing. */
  recheck(): void {
    for (let i = 0; i < this.copies.length; i++) {
      const { whole, t, message } = this.copies[i].tally;
      const repeats = whole - this.#framesBefore[i];
      const counted = (repeats + 1) * (message.period ?? Infinity);
      if (repeats < LEAST_REPEATS || t - this.#since < this.#grace || counted < this.#grace / 2) return;
      if (Number.isNaN(t - this.#since) && counted < this.#grace) return;
    }
    this.#leave();
    this.#breach();
  }

  #update(holds: boolean | undefined): void {
    if (holds !== false) {
      if (holds) this.held = true;
      if (this.#state === "suspect") this.#end(holds);
      this.#state = "sound";
    } else if (this.#state === "sound") {
      this.#relapse = this.#holds === true;
      for (let i = 0; i < this.copies.length; i++) this.#values[i] = this.copies[i].value;
      this.#since = this.survey.latest!.t;
      if (this.#instant) return this.#breach();
      for (let i = 0; i < this.copies.length; i++) this.#framesBefore[i] = this.copies[i].tally.whole;
      this.#state = "suspect";
      this.survey.pending.push(this);
    }
    this.#holds = holds;
  }

  /** Weighs a disagreement that ended before it counted. */
  #end(holds: boolean | undefined): void {
    this.#leave();
    if (!holds || !this.relation.strict) return;
    // The frame that ended it is no repeat.
    const repeats = this.copies.map(({ tally }, i) =>
      tally.whole - this.#framesBefore[i] - +(tally === this.survey.latest)
    );
    const repeated = repeats.every((count) => count > 0);
    if (this.#relapse && repeated) this.#breach();
    else if (this.#relapse || (repeated && this.survey.latest!.t - this.#since > 1.5 * this.#grace)) {
      this.doubt ??= this.#describe();
    }
  }

  #describe(): { at: number; detail: string } {
    const values = this.copies.map(({ name, tally }, i) => `${name} ${+this.#values[i].toFixed(4)} in ${tally.label}`);
    return { at: this.#since, detail: values.join(", ") };
  }

  #leave(): void {
    const { pending } = this.survey;
    pending[pending.indexOf(this)] = pending[pending.length - 1];
    pending.pop();
  }

  #breach(): void {
    this.#state = "breached";
    if (this.breaches++ === 0) this.first = this.#describe();
  }
}

/** Follows a relation on every choice of copies. */
export function pairingsOf(survey: Survey, relation: Relation): Pairing[] {
  const choices = relation.signals.reduce<Copy[][]>(
    (choices, name) =>
      choices.flatMap((chosen) => survey.copiesOf(name).map((copy) => [...chosen, copy])).slice(0, MOST_COMBINATIONS),
    [[]],
  );
  return choices.map((copies) => new Pairing(relation, copies, survey));
}

/** How a clause words what its relations show. */
export interface Wording {
  /** The measurement: a count of breaches. */
  breaches: string;
  /** Why a capture in which the condition is never met proves nothing. */
  untested: string;
}

/** What some pairings showed. */
export function relationFindings(
  pairings: readonly Pairing[],
  wording: Wording,
  survey: Survey,
  stream: StreamFacts,
): Findings {
  const read = pairings.flatMap(({ copies }) => copies.map(({ tally }) => tally));
  const impossible = impossibleValues(survey, stream, hintOfOtherUnit(survey, stream) ? undefined : read);
  if (impossible) return inconclusive(impossible);
  const breached = pairings.filter(({ first }) => first).sort((a, b) => a.first!.at - b.first!.at || 0);
  const doubt = breached.length > 0 && doubtAboutSignals(survey, stream, read);
  if (doubt) return inconclusive(`${breached[0].first!.detail} would break it, but ${doubt}`);
  const count = Math.max(0, ...breached.map(({ breaches }) => breaches));
  if (count === 0 && !pairings.some(({ held }) => held)) return inconclusive(wording.untested);
  const brief = pairings.find(({ doubt }) => doubt)?.doubt;
  const ending = pairings.some(({ suspect, copies }) => suspect && copies.every(({ tally }) => !tally.tiedToMode));
  return [
    measure(wording.breaches, count, exactly(0), breached[0]?.first),
    brief && inconclusive(`${brief.detail}, too briefly for these messages' periods to prove a fault`),
    ending && inconclusive("the capture ends just as the signals disagree"),
  ];
}

/** A watcher of some relations. It judges those whose signals the capture holds. */
export function watchRelations(context: Context, wording: Wording, relations: readonly Relation[]): Watcher {
  const survey = surveyOf(context);
  const pairings = relations.flatMap((relation) => pairingsOf(survey, relation));
  return {
    finish(stream): Findings {
      if (survey.wire.origin === "factory") return notRun(NEEDS_LAYOUT);
      if (pairings.some(({ seen }) => seen)) return relationFindings(pairings, wording, survey, stream);
      const wanted = [...new Set(relations.map(({ signals }) => signals.join(" with ")))];
      return notRun(`the capture does not hold ${wanted.slice(0, 2).join(", or ")}`);
    },
  };
}
