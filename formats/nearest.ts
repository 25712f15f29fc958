function editDistance(a: string, b: string): number {
  let [twoBack, previous] = [[0], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + +(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoBack[j - 2] + 1);
      }
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The valid word that a mistyped one most likely meant, if any is near. */
export function nearest(word: string, valid: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 80);
  const [best] = valid.map((candidate) => ({ candidate, distance: editDistance(typed, candidate.toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, typed.length / 3) ? best.candidate : undefined;
}

/** A remedy for a mistyped word: the nearest valid one, or else the list of them. */
export function suggest(word: string, valid: readonly string[]): string {
  const meant = nearest(word, valid);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return `Use one of: ${valid.slice(0, 40).join(", ")}${valid.length > 40 ? " ..." : ""}.`;
}
