/** Steps of clocks that loggers have, in microseconds. */
const GRIDS = [1, 10, 50, 100, 1000, 10_000, 100_000, 1_000_000];
/** The system timer of Windows. */
const WINDOWS_TICK = 15_625;
/** The share of steps that must lie on a grid; a few odd stamps do not make a coarse clock fine. */
const ON_GRID = 0.98;
/** Gaps are counted in bins this many to a doubling. */
const BINS_PER_OCTAVE = 16;

/** How many of `GRIDS` past the first a step lies on. Converters that use floats are off by a microsecond. */
function gridOf(step: number): number {
  if ((step + 1) % 100 > 2 || step < 99) return step % 10 !== 0 ? 0 : step % 50 !== 0 ? 1 : 2;
  let grid = 3;
  while (grid + 1 < GRIDS.length && (step + 1) % GRIDS[grid + 1] <= 2) grid++;
  return grid;
}

/**
 * Finds the resolution that one bus's stamps really have, whatever number of decimals they are written with.
 *
 * Two things give a coarse clock away. Its steps lie on a grid. Or frames come in bursts that no bus could carry, or
 * that hold an identifier twice: they were stamped when a buffer was emptied, and arrived at any time in the gap before.
 */
export class StampQuality {
  readonly #onGrid = new Float64Array(GRIDS.length);
  readonly #gaps = new Float64Array(32 * BINS_PER_OCTAVE);
  readonly #burstIds = new Int32Array(16);
  #burstSize = 0;
  #burstRepeats = false;
  /** How much longer than its stamps say the burst must have taken. */
  #burstDeficit = 0;
  #gapBeforeBurst = 0;
  #bunched = 0;
  #frames = 0;
  #previousTicks = 0;
  #onTick = 0;
  #tickChanges = 0;
  #firstStep = 0;
  #steady = true;

  /** Takes a frame's step from the one before and the least time that it needs on a bus, in whole microseconds. */
  add(step: number, id: number, wireTime: number): void {
    if (this.#frames++ === 0) this.#firstStep = step;
    else if (this.#steady && Math.abs(step - this.#firstStep) > 2) this.#steady = false;
    if (step > 1) {
      this.#onGrid[gridOf(step)]++;
      if (step > WINDOWS_TICK - 1000 && (step + 1000) % WINDOWS_TICK <= 2000) {
        this.#onTick++;
        // Round periods are whole ticks too: eight make 125 ms. Only a count that is not round, and varies, tells.
        const ticks = Math.round(step / WINDOWS_TICK);
        if (ticks % 8 !== 0 && ticks !== this.#previousTicks) this.#tickChanges++;
        this.#previousTicks = ticks;
      }
    } else if (step === 1) this.#onGrid[0]++;
    if (step >= wireTime || step < 0) {
      if (this.#burstSize > 1) this.#endBurst();
      this.#gapBeforeBurst = step;
      this.#burstIds[0] = id;
      this.#burstSize = 1;
    } else if (this.#burstSize < this.#burstIds.length) {
      for (let i = 0; i < this.#burstSize; i++) if (this.#burstIds[i] === id) this.#burstRepeats = true;
      this.#burstIds[this.#burstSize++] = id;
      this.#burstDeficit += wireTime - step;
    } else {
      this.#burstSize++;
      if (this.#burstDeficit <= 1000) this.#burstDeficit += wireTime - step;
    }
  }

  #endBurst(): void {
    if (this.#burstRepeats || this.#burstDeficit > 1000) {
      this.#bunched += this.#burstSize;
      if (this.#gapBeforeBurst > 0) this.#gaps[Math.ceil(Math.log2(this.#gapBeforeBurst) * BINS_PER_OCTAVE)]++;
    }
    this.#burstRepeats = false;
    this.#burstDeficit = this.#burstSize = 0;
  }

  /** How many frames were looked at. */
  get frames(): number {
    return this.#frames;
  }

  /** Whether all steps are the same. They then show a sender's period, and say little of the clock. */
  get steady(): boolean {
    return this.#steady && this.#firstStep > 2;
  }

  /** In microseconds, as is `stamp`, any one of them. Stamps that never advance count as whole seconds. */
  resolution(stamp = 0): number {
    this.#endBurst();
    const steps = this.#onGrid.reduce((sum, count) => sum + count);
    let grid = GRIDS.length - 1;
    for (let on = this.#onGrid[grid]; on < ON_GRID * steps;) on += this.#onGrid[--grid];
    // Digits finer than a millisecond may be those of a start time that was added to a coarser count.
    if (this.steady) grid = Math.min(grid, Math.max(gridOf(Math.abs(stamp % 1e6) + 1e6), GRIDS.indexOf(1000)));
    const ticks = steps >= 10 && this.#onTick >= ON_GRID * steps && this.#tickChanges > steps / 10;
    const step = Math.max(GRIDS[grid], ticks ? 16_000 : 0);
    const share = this.#bunched / this.#frames;
    // Where bursts are few, the gap before most of them is the bus's own silence.
    const gap = share >= 0.25 ? this.#gapQuantile(0.95) : share >= 0.02 ? this.#gapQuantile(0.5) : 0;
    return gap > 1.1 * step ? gap : step;
  }

  #gapQuantile(fraction: number): number {
    let left = fraction * this.#gaps.reduce((sum, count) => sum + count);
    const bin = this.#gaps.findIndex((count) => (left -= count) <= 0);
    return Number((2 ** (bin / BINS_PER_OCTAVE)).toPrecision(3));
  }
}
