import { InputError } from "../rig/errors.ts";
import type { Segment } from "../rig/segment.ts";
import { FILES } from "./run_record.ts";

const MOST_PARTS = 1000;
const MOST_ATTEMPTS = 100_000;

function refuse(problem: string): never {
  throw new InputError(`${FILES.trace} ${problem}`);
}

/** What the rig never writes: a part that no resuming explains, or a second try at a clause that was judged. */
export class TraceRules {
  readonly #judged = new Set<string>();
  readonly #inThisPart = new Set<string>();
  #parts = 0;
  #attempts = 0;

  constructor(readonly timesResumed: number) {}

  header(): void {
    if (++this.#parts > 1 + this.timesResumed) refuse("has another header, but the run was not resumed that often");
    if (this.#parts > MOST_PARTS) refuse(`has more than the limit of ${MOST_PARTS} headers`);
    this.#inThisPart.clear();
  }

  segment({ clauses, outcome }: Segment): void {
    this.#attempts += Math.max(1, clauses.length);
    if (this.#attempts > MOST_ATTEMPTS) refuse(`has more than the limit of ${MOST_ATTEMPTS} attempts at clauses`);
    for (const id of clauses) {
      if (this.#judged.has(id) || this.#inThisPart.has(id)) refuse(`repeats the procedure of ${id.slice(0, 100)}`);
      this.#inThisPart.add(id);
      if (outcome === "done") this.#judged.add(id);
    }
  }
}
