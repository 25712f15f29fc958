import { actionsOf } from "./actions.ts";
import { stimulusOf } from "./clause.ts";
import { decide, unmeasured } from "./decide.ts";
import type { FrameSink, StreamFacts } from "./frame_stream.ts";
import type { ClauseResult, ClauseText, DecisionRule, Judgement, Verdict } from "./result.ts";
import type { Segment } from "./segment.ts";
import { type AnyClause, clausesOf, clauseTexts, isSelected, type Suite } from "./suite.ts";
import { traceOf } from "./trace_view.ts";
import { Watchers, watchTrace } from "./watchers.ts";

/** All that verdicts depend on, beside the evidence. */
export interface Terms {
  suite: Suite;
  profile: unknown;
  rule: DecisionRule;
  /** Ids and prefixes of the selected clauses; empty for all. */
  only?: readonly string[];
}

// Among attempts at one clause, what was judged outranks what was not, and a later pass hides no failure.
const PRECEDENCE: readonly Verdict[] = ["fail", "inconclusive", "pass", "not-applicable", "error", "not-run"];

/** Turns evidence into one result per clause. A live run and `verify` both go through here. */
export class Judging {
  readonly #terms: Terms;
  readonly #clauses: Map<string, AnyClause>;
  readonly #texts: Map<string, ClauseText>;
  readonly #attempts = new Map<string, ClauseResult[]>();
  readonly #finished = new Set<string>();
  readonly #reached = new Set<string>();

  constructor(terms: Terms) {
    this.#terms = terms;
    this.#clauses = new Map(clausesOf(terms.suite).map((clause) => [clause.id, clause]));
    this.#texts = new Map(clauseTexts(terms.suite).map((text) => [text.id, text]));
  }

  /** The selected, applicable clauses that no procedure has finished for. */
  pending(): AnyClause[] {
    return [...this.#clauses.values()].filter((clause) => !this.#finished.has(clause.id) && !this.#excuse(clause));
  }

  /** Whether some pending clause was never reached, or was interrupted each time. */
  wasCutShort(): boolean {
    return this.pending().some(({ id }) => !this.#reached.has(id));
  }

  /** Judges the clauses that one procedure served. */
  segment(segment: Segment): ClauseResult[] {
    const { outcome, reason, start, end } = segment;
    const clauses = segment.clauses.flatMap((id) => this.#clauses.get(id) ?? []);
    const actions = actionsOf(segment);
    return clauses.map((clause) => {
      if (outcome === "done") this.#finished.add(clause.id);
      if (outcome !== "interrupted") this.#reached.add(clause.id);
      const judgement = outcome === "done"
        ? this.#judge(clause, segment)
        : unmeasured(outcome === "error" ? "error" : "not-run", reason);
      return this.#keep(clause, { ...judgement, start, end, actions });
    });
  }

  /** Judges a capture in one pass: `read` gives its frames to the sink. */
  async capture(read: (sink: FrameSink) => Promise<StreamFacts>): Promise<void> {
    const watchers = new Watchers(this.#terms.profile);
    const judges = this.pending().map((clause) => ({ clause, finish: clause.watch && watchers.add(clause.watch) }));
    const stream = await read(watchers);
    for (const { clause, finish } of judges) {
      const unwatchable = unmeasured("not-run", "it needs a bench, and cannot be judged from a capture");
      this.#keep(clause, finish ? decide(() => finish(stream), this.#terms.rule) : unwatchable);
    }
  }

  /** One result for each clause of the suite, in its order. */
  results(): ClauseResult[] {
    return [...this.#clauses.values()].map((clause) => {
      const [decisive, ...others] = (this.#attempts.get(clause.id) ?? []).toReversed()
        .sort((a, b) => PRECEDENCE.indexOf(a.verdict) - PRECEDENCE.indexOf(b.verdict));
      if (!decisive) {
        const judgement = this.#excuse(clause) ?? unmeasured("not-run", "the run ended before this clause");
        return { ...this.#texts.get(clause.id)!, ...judgement };
      }
      if (others.length === 0) return decisive;
      return { ...decisive, otherAttempts: others.map(({ verdict, reason, start }) => ({ verdict, reason, start })) };
    });
  }

  #excuse(clause: AnyClause): Judgement | undefined {
    const switchedOff = clause.notApplicable?.(this.#terms.profile);
    if (switchedOff) return unmeasured("not-applicable", switchedOff);
    if (!isSelected(clause.id, this.#terms.only)) return unmeasured("not-run", "not selected");
  }

  #judge(clause: AnyClause, segment: Segment): Judgement {
    const { profile, rule } = this.#terms;
    const trace = traceOf(segment);
    return decide(() => {
      if (clause.judge) return clause.judge(trace, profile);
      const bus = stimulusOf(clause).needs.flat().find((name) => trace.channel(name)?.kind === "can");
      if (bus === undefined) throw new Error("it watches frames, but needs no CAN channel");
      return watchTrace(trace, bus, profile, clause.watch!);
    }, rule);
  }

  #keep(clause: AnyClause, judgement: Omit<ClauseResult, keyof ClauseText>): ClauseResult {
    const result = { ...this.#texts.get(clause.id)!, ...judgement };
    this.#attempts.set(clause.id, [...this.#attempts.get(clause.id) ?? [], result]);
    return result;
  }
}
