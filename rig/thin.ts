/** At most about `most` of the points, in order. Each stretch keeps its lowest and highest, so a spike survives. */
export function thin(points: readonly [number, number][], most = 400): [number, number][] {
  if (points.length <= most) return [...points];
  const size = Math.ceil(points.length / (most / 3));
  const kept = new Set([0]);
  for (let first = 0; first < points.length; first += size) {
    const last = Math.min(first + size, points.length) - 1;
    let [lowest, highest] = [first, first];
    for (let index = first; index <= last; index++) {
      if (points[index][1] < points[lowest][1]) lowest = index;
      if (points[index][1] > points[highest][1]) highest = index;
    }
    kept.add(Math.min(lowest, highest)).add(Math.max(lowest, highest)).add(last);
  }
  return [...kept].map((index) => points[index]);
}
