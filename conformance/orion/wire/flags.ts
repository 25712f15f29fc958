import { piecesOf } from "../../../formats/dbc/signal.ts";
import type { BoundSignal } from "./layout.ts";
import { CODE_FLAGS, FAILSAFE_FLAGS, type FlagName, REASON_FLAGS, RELAY_FLAGS, type SignalName } from "./names.ts";
import type { CanSettings } from "./schema.ts";

function bitsOf(word: SignalName, can: CanSettings): [FlagName, number][] {
  const keyed = <K extends string>(flags: Record<string, K>, bits: Record<K, number>): [FlagName, number][] =>
    Object.entries(flags).map(([name, key]) => [name as FlagName, bits[key]]);
  if (word === "Relay_State") return keyed(RELAY_FLAGS, can.relay_bits);
  if (word === "Current_Limits_Status") return keyed(REASON_FLAGS, can.limit_reason_bits);
  if (word === "Failsafe_Statuses") return FAILSAFE_FLAGS.map((name, bit) => [name, bit]);
  if (word === "DTC_Flags_1" || word === "DTC_Flags_2") return CODE_FLAGS[word].map((name, bit) => [name, bit]);
  return [];
}

/** A signal and, if it is a status word, each of its bits as a signal of its own. A short word holds the low bits. */
export function withFlags(signal: BoundSignal, can: CanSettings): BoundSignal[] {
  const positions = piecesOf(signal.layout).reverse()
    .flatMap(({ byte, shift, width }) => Array.from({ length: width }, (_, bit) => byte * 8 + shift + bit));
  const flags = bitsOf(signal.name, can).filter(([, bit]) => bit < positions.length).map(([name, bit]): BoundSignal => (
    { name, layout: { start: positions[bit], length: 1, byteOrder: "little" }, when: signal.when }
  ));
  return [signal, ...flags];
}
