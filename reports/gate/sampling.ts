/** The chance that a sample of `size` from a large lot holds at most `accept` bad units, by the binomial law. */
export function chanceOfAcceptance(size: number, accept: number, badShare: number): number {
  // In logarithms, because the first terms of a large sample are too small for a double.
  let logTerm = size * Math.log1p(-badShare);
  let chance = 0;
  for (let bad = 0; bad <= accept; bad++) {
    chance += Math.exp(logTerm);
    logTerm += Math.log((size - bad) / (bad + 1) * badShare / (1 - badShare));
  }
  return Math.min(1, chance);
}
