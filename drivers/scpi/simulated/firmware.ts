// The command parser that the simulated instruments share. They are written from the vendors' command sets and take
// nothing from the dialects, so that a wrong dialect is refused here as it would be on a bench.
import type { Clock } from "../../../rig/clock.ts";
import type { Eventually, Port } from "../../../rig/ports.ts";

/** What a simulated instrument is wired to. */
export interface Wiring {
  clock: Clock;
  /** The unit's port on these terminals, and for a stack which of its cells. */
  at(functions: string[], output?: number): { port: Port; cell: number } | undefined;
}

/** Takes a command's arguments and its header's numeric suffix. Throwing a `RangeError` refuses the arguments. */
export type Handler = (values: string[], n: number) => Eventually<string | void>;

/** A simulated instrument. */
export interface Firmware {
  /** Maker and model. */
  identity: string;
  /** By header as manuals write it: capitals are the short form, brackets optional, `#` a suffix. */
  commands: Record<string, Handler>;
  /** Its reply when the error queue is empty; absent when it has no queue. */
  noError?: string;
  /** What ends its replies; LF by default. */
  ending?: string;
}

function headerPattern(header: string): RegExp {
  const source = header.replace(/[*?]/g, "\\$&").replaceAll("[", "(?:").replaceAll("]", ")?")
    .replace(/[a-z]+/g, "(?:$&)?").replaceAll("#", "(\\d*)");
  return new RegExp(`^:?${source}$`, "i");
}

/** A number within a range, or a refusal. */
export function within(text: string | undefined, low: number, high: number): number {
  const value = text?.trim() ? Number(text) : NaN;
  if (!(value >= low && value <= high)) throw new RangeError();
  return value;
}

/** A boolean argument, or a refusal. */
export function switchValue(text = ""): boolean {
  if (!/^(0|1|ON|OFF)$/i.test(text)) throw new RangeError();
  return /1|ON/i.test(text);
}

/** A number as instruments print it: `+1.20000000E+01`. */
export function scientific(value: number): string {
  const [mantissa, exponent] = value.toExponential(8).split("e");
  return `${value < 0 ? "" : "+"}${mantissa}E${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

/** Gives what answers a line as this instrument would. */
export function interpreter(firmware: Firmware): (line: string) => Promise<string | undefined> {
  const { identity, noError, ending = "\n" } = firmware;
  const errors: string[] = [];
  const commands = Object.entries<Handler>({
    "*IDN?": () => `${identity},SIMULATED,1.0`,
    ...noError && { "SYSTem:ERRor[:NEXT]?": () => errors.shift() ?? noError },
    ...firmware.commands,
  }).map(([header, handler]) => ({ pattern: headerPattern(header), handler }));
  return async (line) => {
    const [, header, rest] = /^(?:@\d+ )?(\S*)\s*(.*)$/s.exec(line)!;
    const known = commands.find(({ pattern }) => pattern.test(header));
    try {
      if (!known) throw new SyntaxError();
      const values = rest === "" ? [] : rest.split(",").map((value) => value.trim());
      const reply = await known.handler(values, Number(known.pattern.exec(header)![1] || 1));
      return typeof reply === "string" ? reply + ending : undefined;
    } catch (thrown) {
      if (!(thrown instanceof RangeError || thrown instanceof SyntaxError)) throw thrown;
      if (errors.length < 20) errors.push(known ? '-222,"Data out of range"' : '-113,"Undefined header"');
    }
  };
}
