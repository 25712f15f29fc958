const LEAST_SUMS = 3;

/** Whether a byte that is often not the right checksum is a checksum all the same, and not another value. */
export class SumPattern {
  /** Payloads whose checksum was right, each counted when it first differed from the one before. */
  right = 0;
  #wrong = 0;
  #difference = 0;
  #flipped = 0;
  #sameDifference = true;
  #sameFlips = true;
  readonly #sums: number[] = [];

  /** `start` is the start of the right sum. */
  constructor(readonly start: number) {}

  addWrong(expected: number, actual: number): void {
    const difference = expected - actual & 0xFF;
    if (this.#wrong++ === 0) [this.#difference, this.#flipped] = [difference, expected ^ actual];
    if (difference !== this.#difference) this.#sameDifference = false;
    if ((expected ^ actual) !== this.#flipped) this.#sameFlips = false;
    if (this.#sums.length < LEAST_SUMS && !this.#sums.includes(expected)) this.#sums.push(expected);
  }

  /**
   * Whether it is right far more often than chance allows, or follows the sum with one constant mistake: over several
   * payloads, or just as another message does.
   */
  isChecksum(others: readonly SumPattern[]): boolean {
    if (this.right >= Math.max(LEAST_SUMS, this.#wrong / 3)) return true;
    // The utility also offers a sum of the bytes alone.
    if (this.#sameDifference && this.#difference === this.start) return false;
    if (this.#sums.length >= LEAST_SUMS) return this.#sameDifference || this.#sameFlips;
    return others.some((other) =>
      other !== this && other.#wrong > 0 && (
        (this.#sameDifference && other.#sameDifference && this.#difference === other.#difference) ||
        (this.#sameFlips && other.#sameFlips && this.#flipped === other.#flipped)
      )
    );
  }
}
