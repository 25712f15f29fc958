import { hexId } from "../../../rig/frame.ts";
import type { ProfileInputs } from "../../../rig/suite.ts";
import { withFlags } from "./flags.ts";
import { messagesFromDbc } from "./from_dbc.ts";
import { byteLayout, factoryChecksum, type Wire, type WireMessage } from "./layout.ts";
import { parametersOf } from "./parameters.ts";
import { canSchema, type CanSettings, obd2Schema, type Obd2Settings } from "./schema.ts";

function fromProfile(message: CanSettings["messages"][number]): WireMessage {
  const { id, extended, length, period_ms, mode, checksum, signals } = message;
  const sums = {
    none: undefined,
    bytes_only: { byte: length - 1, start: 0 },
    id_and_length: factoryChecksum(id, length),
  };
  return {
    id,
    extended,
    length,
    period: period_ms / 1000,
    interface: message.interface,
    mode,
    checksum: sums[checksum],
    signals: signals.map(({ name, bit, ...place }) => ({
      name,
      layout: bit === undefined ? byteLayout(place) : { start: place.byte * 8 + bit, length: 1, byteOrder: "little" },
    })),
  };
}

/** Owners re-map even the factory's identifiers, so nothing is assumed of them but a checksum. */
function likely(id: number): WireMessage {
  return { id, extended: false, length: 8, checksum: factoryChecksum(id, 8), signals: [], guessed: true };
}

/** What the unit sends: by its DBC file, else by its profile, else as it leaves the factory. */
export function resolveWire(
  settings: { can: CanSettings; obd2: Obd2Settings } | undefined,
  { dbc }: ProfileInputs,
): Wire {
  const can = settings?.can ?? canSchema.parse(undefined);
  const obd2 = settings?.obd2 ?? obd2Schema.parse(undefined);
  const common = { can, obd2, parameters: parametersOf(obd2, can) };
  if (!settings && !dbc) {
    const messages = [likely(0x6B0), likely(0x6B1)];
    return { ...common, origin: "factory", messages, cellBroadcast: likely(0x36), notes: [] };
  }
  const exported = dbc && messagesFromDbc(dbc);
  const notes = exported?.notes ?? [];
  const listed = can.messages.map(fromProfile);
  const messages = exported?.messages.map((message) => {
    const same = listed.find(({ id, extended }) => id === message.id && extended === message.extended);
    return { ...message, interface: same?.interface, mode: same?.mode };
  }) ?? listed;
  const dropped = listed.filter(({ id }) => !messages.some((message) => message.id === id)).map(({ id }) => hexId(id));
  if (dropped.length > 0) notes.push(`The DBC file lacks ${dropped.join(", ")} of can.messages; they are not judged.`);
  const { enabled, id, period_ms, interface: on } = can.cell_broadcast;
  return {
    ...common,
    origin: dbc ? "dbc" : "profile",
    messages: messages.map((message) => ({ ...message, signals: message.signals.flatMap((s) => withFlags(s, can)) })),
    cellBroadcast: enabled
      ? { ...likely(id), period: period_ms / 1000, interface: on, mode: "always", guessed: false }
      : exported?.cellBroadcast ?? (settings || messages.some(({ id }) => id === 0x36) ? undefined : likely(0x36)),
    notes,
  };
}
