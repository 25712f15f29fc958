import { hexId } from "../../rig/frame.ts";
import { messageKey, selectorsOf } from "./message.ts";
import { bytesNeeded, piecesOf } from "./signal.ts";
import type { Message, Signal, Warn } from "./types.ts";

function checkName({ name, line }: Message | Signal, warn: Warn): void {
  if (/^\d/.test(name)) warn(line, `the name ${name} starts with a digit; it is kept`);
  else if (/\W/.test(name)) warn(line, `the name ${name} is not all ASCII letters, digits and _; it is kept`);
}

type Selectors = NonNullable<ReturnType<typeof selectorsOf>>;

/** Whether some multiplexer never selects both signals at once. */
function exclusive(a: Selectors, b: Selectors): boolean {
  return a.some(([by, ours]) =>
    b.some(([other, theirs]) =>
      by === other && !ours.some(([low, high]) => theirs.some(([from, to]) => low <= to && from <= high))
    )
  );
}

function checkSignals(message: Message, warn: Warn): void {
  const names = new Set<string>();
  const owners = new Map<number, { signal: Signal; mask: number; selectors: Selectors }[]>();
  for (const signal of message.signals) {
    const { name, line } = signal;
    checkName(signal, warn);
    if (names.has(name)) warn(line, `the signal name ${name} repeats in ${message.name}; repeats get _2, _3 ...`);
    names.add(name);
    if (bytesNeeded(signal) > message.length) {
      warn(line, `${name} runs past the ${message.length} bytes of ${message.name}; only longer frames hold it`);
    }
    const selectors = selectorsOf(message, signal);
    if (!selectors) {
      warn(line, `${name} is multiplexed, but its multiplexer is missing or depends on it; it is never decoded`);
      continue;
    }
    let clash: Signal | undefined;
    for (const { byte, shift, width } of piecesOf(signal)) {
      const mask = (1 << width) - 1 << shift;
      const earlier = owners.get(byte) ?? [];
      clash ??= earlier.find((owner) => owner.mask & mask && !exclusive(owner.selectors, selectors))?.signal;
      earlier.push({ signal, mask, selectors });
      owners.set(byte, earlier);
    }
    if (clash) warn(line, `${name} overlaps ${clash.name} (line ${clash.line}); both are decoded`);
  }
}

/** Warns of what a strict reader would refuse. */
export function reportOddities(messages: Message[], warn: Warn): void {
  const byKey = new Map<number, Message>();
  const byName = new Map<string, Message>();
  for (const message of messages) {
    const { name, line, id } = message;
    checkName(message, warn);
    const sameId = byKey.get(messageKey(message));
    const sameName = byName.get(name);
    if (sameId) warn(line, `the identifier ${hexId(id)} repeats that of line ${sameId.line}, which decodes its frames`);
    else byKey.set(messageKey(message), message);
    if (!sameName) byName.set(name, message);
    else if (!sameId) warn(line, `the message name ${name} repeats that of line ${sameName.line}; both are kept`);
    checkSignals(message, warn);
  }
}
