import { describeValue } from "./outputs.ts";
import type { OutputValue } from "./ports.ts";
import type { Action } from "./result.ts";
import type { Segment, TraceEvent } from "./segment.ts";
import type { Answer } from "./trace.ts";

const MOST_SETTINGS = 24;

function describeAnswer({ t, value: record }: TraceEvent): Action {
  const { text, value, note, photo } = record as unknown as Answer;
  const said = typeof value === "boolean" ? (value ? "yes" : "no") : value;
  return { t, text: `Operator: ${text} Answer: ${said}${note ? ` (${note})` : ""}`, ...(photo ? { photo } : {}) };
}

/** What the rig did, in words: the first settings, and all that the operator answered. */
export function actionsOf({ events, channels }: Segment): Action[] {
  const settings = events.filter(({ type }) => type === "set" || type === "openWire");
  const actions = settings.slice(0, MOST_SETTINGS).map(({ t, on, type, value }): Action => {
    if (type === "set") return { t, text: `Set ${on} to ${describeValue(value as OutputValue, channels[on])}` };
    const { cell, open } = value as { cell: number; open: boolean };
    return { t, text: `${open ? "Open" : "Close"} the wire of cell ${cell + 1}` };
  });
  if (settings.length > MOST_SETTINGS) {
    const text = `${settings.length - MOST_SETTINGS} more settings follow in the trace`;
    actions.push({ t: settings[MOST_SETTINGS].t, text });
  }
  return [...actions, ...events.filter(({ type }) => type === "answer").map(describeAnswer)].sort((a, b) => a.t - b.t);
}
