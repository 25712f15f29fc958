import type { SimulatedCanBus } from "../can_bus.ts";
import type { Random } from "../random.ts";
import { checkByte } from "./check_byte.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";

/** Packs and sends the sensor's one message. */
export class Reporter {
  readonly #checkByte: (bytes: Uint8Array) => number;
  #sent = 0;
  #alarm = false;
  #lastCheck = 0;

  constructor(readonly bus: SimulatedCanBus, readonly settings: Settings, readonly traits: Traits, random: Random) {
    this.#checkByte = checkByte(settings, random);
  }

  reset(): void {
    this.#sent = 0;
    this.#alarm = false;
  }

  send(reading: number, fault: number): void {
    const { settings, traits } = this;
    const { quirk } = traits;
    const count = this.#sent++;
    const data = new Uint8Array(8);
    const view = new DataView(data.buffer);
    const lowFirst = (settings.byte_order === "low_first") !== (quirk === "swapped-bytes");
    view.setUint16(0, reading, lowFirst);
    view.setUint16(2, traits.statedThreshold, lowFirst);
    const shownFault = quirk === "reserved-fault" && count % 16 === 9 ? 4 : fault;
    data[4] = this.#status(reading, count) | shownFault << 3;
    data[settings.counter_byte] = quirk === "wide-counter" ? count : count % traits.counterValues;
    if (quirk === "dirty-byte-5") data[5] |= 0x80;
    const covered = data.subarray(0, 7);
    const check = quirk === "sum-for-crc" ? covered.reduce((sum, byte) => sum + byte, 0) : this.#checkByte(covered);
    data[7] = quirk === "stale-crc" && count % 13 === 12 ? this.#lastCheck : check;
    this.#lastCheck = check;
    const extended = quirk === "extended-identifier";
    this.bus.transmit({ id: traits.identifier, extended, data: data.subarray(0, traits.frameLength) });
    if (quirk === "debug-frame" && count % 10 === 4) this.bus.transmit({ id: 0x7F0, data: data.subarray(0, 2) });
  }

  #status(reading: number, count: number): number {
    const { quirk, statedThreshold, statusOffset } = this.traits;
    const wasAlarm = this.#alarm;
    this.#alarm = reading > statedThreshold + statusOffset;
    if (quirk === "reserved-status" && count === 0 && !this.#alarm) return 2;
    return +(this.#alarm || (quirk === "sticky-status" && wasAlarm));
  }
}
