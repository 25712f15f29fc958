/** Times how long a condition has held without a break. */
export class Hold {
  /** Negative while the condition does not hold. */
  seconds = -1;

  /** Takes the condition as it is, `dt` after the last call, and says whether it has held for `least` seconds. */
  lasted(least: number, condition: boolean, dt: number): boolean {
    this.seconds = !condition ? -1 : this.seconds < 0 ? 0 : this.seconds + dt;
    return this.seconds >= least - 1e-9;
  }
}
