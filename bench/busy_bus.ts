import type { candumpWriter } from "../formats/logs/mod.ts";
import { stamped } from "../rig/frame.ts";

const signal = (name: string, place: string, factor: number, unit: string, offset = 0): string =>
  ` SG_ ${name} : ${place}@0+ (${factor},${offset}) [0|0] "${unit}" Third_Party_Device`;

/** The Orion's factory messages, as its utility exports them. */
export const BUSY_BUS_DBC: string = [
  "BU_: BMS Third_Party_Device\n",
  "BO_ 1712 MSGID_0X6B0: 8 BMS",
  signal("Pack_Current", "7|16", 0.1, "Amps"),
  signal("Pack_Inst_Voltage", "23|16", 0.1, "Volts"),
  signal("Pack_SOC", "39|8", 0.5, "Percent"),
  signal("Relay_State", "47|16", 1, ""),
  signal("CRC_Checksum", "63|8", 1, "", 1720),
  "BO_ 1713 MSGID_0X6B1: 8 BMS",
  signal("Pack_DCL", "7|16", 1, "Amps"),
  signal("Pack_CCL", "23|8", 1, "Amps"),
  signal("Blank", "31|8", 1, ""),
  signal("High_Temperature", "39|8", 1, "Celsius"),
  signal("Low_Temperature", "47|8", 1, "Celsius"),
  signal("CRC_Checksum", "63|8", 1, "", 1721),
  'CM_ BO_ 1712 "This ID Transmits at 8 ms.";',
  'CM_ BO_ 1713 "This ID Transmits at 104 ms.";\n',
].join("\n");

const CELLS = 96;

/**
 * Writes a log in which a sound Orion sends its factory messages and its cell broadcast, about two frames in three,
 * and another node the rest. Stamps jitter and values wander, the same way every time.
 */
export function writeBusyBus(path: string, writerOf: typeof candumpWriter, frames: number): void {
  using file = Deno.openSync(path, { write: true, create: true, truncate: true });
  const writer = writerOf((bytes) => {
    for (let at = 0; at < bytes.length;) at += file.writeSync(bytes.subarray(at));
  }, { start: new Date("2025-01-01T00:00:00Z") });
  const frame = stamped({ id: 0, data: new Uint8Array(8) }, 0);
  const view = new DataView(frame.data.buffer);
  let state = 1;
  const random = (below: number): number => ((state = Math.imul(state, 1664525) + 1013904223 | 0) >>> 16) % below;
  let left = frames;

  function send(id: number, millis: number, first: number, second: number): void {
    if (left-- <= 0) return;
    view.setInt32(0, first);
    view.setInt32(4, second << 8);
    for (let i = 0, sum = id + 8; i < 7; i++) frame.data[7] = sum += frame.data[i];
    frame.id = id;
    frame.extended = id > 0x7FF;
    frame.t = (millis + random(200) / 1000) / 1000;
    writer.frame(frame);
  }

  for (let tick = 0; left > 0; tick++) {
    const cell = 37_000 + random(20);
    send(0x6B0, 8 * tick, 200 + random(50) << 16 | 3552, 150 << 16 | 0x0063);
    if (tick % 13 === 0) send(0x6B1, 8 * tick + 1, 200 << 16 | 80, 25 << 16 | 22 << 8);
    send(0x036, 8 * tick + 3, tick % CELLS << 24 | cell << 8, 120 << 16 | cell + 260);
    send(tick % 2 ? 0x0A5 : 0x18FF50E5, 8 * tick + 5, random(4096) << 16 | 3552, tick & 0xFF);
  }
  writer.end();
}
