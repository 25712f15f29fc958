/** Plain data. In a trace it may also hold `NaN` and the infinities. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** JSON has no word for `NaN` or infinity, so these are written as `{"$number": "NaN"}`. */
export function stringify(value: unknown): string {
  return JSON.stringify(
    value,
    (_, item: unknown) => typeof item === "number" && !Number.isFinite(item) ? { $number: String(item) } : item,
  );
}

/** The inverse of {@linkcode stringify}. */
export function parse(text: string): unknown {
  if (!text.includes('"$number"')) return JSON.parse(text);
  return JSON.parse(
    text,
    (_, item: unknown) => typeof item === "object" && item !== null && "$number" in item ? Number(item.$number) : item,
  );
}

/** The value as it will be once stored and read back, so that a live judge and a later one see the same. */
export function asStored<T>(value: T): T {
  if (typeof value === "number") return (value + 0) as T;
  return typeof value === "object" && value !== null ? parse(stringify(value)) as T : value;
}
