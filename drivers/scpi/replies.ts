import { quoted } from "../line_instrument.ts";

// SCPI's infinity is 9.9E37, and its not-a-number 9.91E37.
const OVERLOAD = 9e37;

/** The number that a reply is, and nothing else. */
export function numberIn(reply: string, query: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(reply.trim())) {
    throw new Error(`it answered ${query} with ${quoted(reply)}, which is no number`);
  }
  const value = Number(reply);
  if (Math.abs(value) >= OVERLOAD) throw new Error(`the reading is an overload (${reply}); check the range and wiring`);
  return value;
}

/** The level that a reply is. */
export function levelIn(reply: string, query: string): boolean {
  if (!/^(\+?[01]|ON|OFF)$/i.test(reply)) throw new Error(`it answered ${query} with ${quoted(reply)}, not 0 or 1`);
  return /1|ON/i.test(reply);
}

/** The numbers of a list, which may be wrapped as a definite-length block. */
export function numbersIn(reply: string, query: string): number[] {
  let list = reply;
  if (reply.startsWith("#")) {
    const start = 2 + Number(reply[1]);
    list = reply.slice(start);
    if (Number(reply.slice(2, start)) !== list.length || reply.length < 3) {
      throw new Error(`its answer to ${query} is cut short or garbled: ${quoted(reply)}`);
    }
  }
  return list === "" ? [] : list.split(",").map((item) => numberIn(item, query));
}

/** The code of an entry of the error queue; 0 is none. Only the leading integer has the same shape everywhere. */
export function errorCodeIn(reply: string, query: string): number {
  const code = /^[+-]?\d+(?=$|[,\s])/.exec(reply);
  if (!code) throw new Error(`it answered ${query} with ${quoted(reply)}, which is no error code`);
  return Number(code[0]);
}
