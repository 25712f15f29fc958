// The unit's diagnostic messages, above ISO-TP.
import type { CellValueName } from "./names.ts";
import { CELL_VOLTAGES_ID } from "./parameters.ts";
import type { Obd2Settings } from "./schema.ts";

export const SERVICES = { stored: 0x03, clear: 0x04, pending: 0x07, permanent: 0x0A, parameter: 0x22 } as const;

/** Which list of trouble codes. */
export type CodeList = "stored" | "pending" | "permanent";

export const CELLS_PER_GROUP = 12;

/** What the unit answered. */
export type Reply =
  | { kind: "parameter"; id: number; data: Uint8Array }
  | { kind: "codes"; list: CodeList; codes: string[] }
  | { kind: "cleared" }
  | { kind: "refusal"; service: number; reason: number };

const POSITIVE = 0x40;
const NEGATIVE = 0x7F;

function codeName(high: number, low: number): string {
  return "PCBU"[high >> 6] + ((high & 0x3F) << 8 | low).toString(16).toUpperCase().padStart(4, "0");
}

/** Reads a whole message; `undefined` for other services, and for a list of codes that is not as long as it says. */
export function parseReply(message: Uint8Array): Reply | undefined {
  const { length } = message;
  if (message[0] === NEGATIVE) {
    return length < 3 ? undefined : { kind: "refusal", service: message[1], reason: message[2] };
  }
  const service = message[0] - POSITIVE;
  if (service === SERVICES.clear) return { kind: "cleared" };
  if (service === SERVICES.parameter && length > 3) {
    return { kind: "parameter", id: message[1] << 8 | message[2], data: message.subarray(3) };
  }
  const list = (["stored", "pending", "permanent"] as const).find((list) => SERVICES[list] === service);
  if (!list || length !== 2 + 2 * message[1]) return undefined;
  const codes = Array.from({ length: message[1] }, (_, n) => codeName(message[2 + 2 * n], message[3 + 2 * n]));
  return { kind: "codes", list, codes };
}

/** The identifier that gives a value for the first 12 cells. */
export function firstGroupId(obd2: Obd2Settings, name: CellValueName): number {
  if (name === "CellVoltage") return CELL_VOLTAGES_ID;
  return name === "CellResistance" ? obd2.cell_resistances_id : obd2.cell_open_voltages_id;
}

/** The values in one group's reply: volts, or milliohms. */
export function groupValues(name: CellValueName, data: Uint8Array): number[] {
  return Array.from({ length: Math.min(CELLS_PER_GROUP, data.length >> 1) }, (_, n) => {
    const raw = data[2 * n] << 8 | data[2 * n + 1];
    return name === "CellResistance" ? (raw & 0x7FFF) / 100 : raw / 10_000;
  });
}
