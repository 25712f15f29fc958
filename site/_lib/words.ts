import { formatNumber } from "../../rig/describe.ts";
import type { Citation, DecisionRule, Source, Verdict } from "../../rig/result.ts";

/** What each verdict is called, and what it means. */
export const VERDICT_WORDS: Record<Verdict, { label: string; meaning: string }> = {
  "fail": { label: "Fail", meaning: "A measurement is outside its limits." },
  "error": { label: "Rig error", meaning: "The test equipment failed. The unit is not blamed." },
  "inconclusive": { label: "Inconclusive", meaning: "The uncertainty straddles a limit, or the evidence is too thin." },
  "not-run": { label: "Not run", meaning: "It was not selected, or the bench or capture lacked something." },
  "pass": { label: "Pass", meaning: "Every measurement is inside its limits." },
  "not-applicable": { label: "Not applicable", meaning: "The unit's profile switches the feature off." },
};

export const SOURCE_WORDS: Record<Source, string> = {
  bench: "Test bench",
  capture: "Recorded CAN traffic",
  simulated: "Simulation",
};

export const RULE_WORDS: Record<DecisionRule, { label: string; meaning: string }> = {
  "guard-band": {
    label: "Guard band (ILAC-G8)",
    meaning: "A value passes only if it is inside its limits by at least its uncertainty, and fails only if it is " +
      "outside them by more than that. In between, it is inconclusive.",
  },
  "simple": {
    label: "Simple acceptance (ILAC-G8)",
    meaning: "A value passes if it is inside its limits. Its uncertainty is stated, but not weighed.",
  },
};

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
// Control characters, and those that would turn the text after them around.
const UNSAFE = /[&<>"'\u202A-\u202E\u2066-\u2069]|[^\P{Cc}\t\n\r]/gu;

/** Text for HTML or SVG. */
export function escape(text: string): string {
  return text.replace(UNSAFE, (character) => ENTITIES[character] ?? "\uFFFD");
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function capitalised(text: string): string {
  // Leaves "mA", "result.json" and the like alone.
  return text.replace(/^\p{Ll}(?=[\p{Ll}'-]*(?:[ ,:;]|$))/u, (letter) => letter.toUpperCase());
}

export function quantity(value: number, unit: string, digits = 5): string {
  return `${formatNumber(value, digits)} ${unit}`.trimEnd();
}

/** `2027-01-04 09:15 UTC`. */
export function moment(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

export function duration(seconds: number): string {
  if (seconds < 120) return quantity(seconds, "s", 3);
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** `Data sheet, issue 1: table 5`. */
export function cited({ document, section }: Citation, documents: Record<string, string>): string {
  const title = Object.hasOwn(documents, document) ? documents[document] : document;
  return `${title}: ${/^\d/.test(section) ? "section " : ""}${section}`;
}

/** What a run's unit is called. */
export function unitName({ serial }: { serial?: string }): string {
  return serial?.trim() ? serial : "No serial number";
}

export function lotName({ name }: { name?: string }): string {
  return name === undefined ? "Units with no lot" : `Lot ${name}`;
}
