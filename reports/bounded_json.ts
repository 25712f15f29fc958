import { InputError } from "../rig/errors.ts";

const DEEPEST = 64;
const MOST_VALUES = 4_000_000;
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [...'"\\,[]{}']
  .map((character) => character.charCodeAt(0));

/** Refuses JSON that would overflow the stack, or take many times its size in memory, before it is parsed. Counts its values. */
export function checkJsonBounds(text: string, name: string): number {
  let [depth, values] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === CLOSE_LIST || code === CLOSE_MAP) depth--;
    else if (code === COMMA || code === OPEN_LIST || code === OPEN_MAP) {
      if (code !== COMMA && ++depth > DEEPEST) {
        throw new InputError(`${name} nests deeper than the limit of ${DEEPEST} levels`);
      }
      if (++values > MOST_VALUES) throw new InputError(`${name} has more than the limit of 4 million values`);
    }
  }
  return values;
}

/** Parses JSON that anyone may have written; `undefined` if it is not JSON. */
export function parseBoundedJson(text: string, name: string): ReturnType<typeof JSON.parse> {
  checkJsonBounds(text, name);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
