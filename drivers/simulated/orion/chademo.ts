import type { Frame } from "../../../rig/frame.ts";
import type { Firmware } from "./firmware.ts";

/** A session ends when the station has been silent for this long. */
const STATION_TIMEOUT = 1;
const PROTOCOL = 2;
const STOP_BIT = 1 << 5;
const CHARGING_BIT = 1 << 0;

/** The vehicle's side of a CHAdeMO session, on the second interface. */
export class Chademo {
  #silentFor = Infinity;
  #offeredAmps = 0;
  #stationCharging = false;
  #begun = false;
  #ended = false;
  readonly #frame = { id: 0, data: new Uint8Array(8) };

  constructor(readonly unit: Firmware) {}

  hear({ id, extended, data }: Frame): void {
    if (extended || data.length < 6 || (id !== 0x108 && id !== 0x109)) return;
    this.#silentFor = 0;
    if (id === 0x108) return void (this.#offeredAmps = data[3]);
    // A station also shows its stop bit before it has begun.
    if (this.#stationCharging && data[5] & STOP_BIT) this.#ended = true;
    this.#stationCharging = (data[5] & CHARGING_BIT) !== 0;
  }

  update(dt: number): void {
    const { settings: { chademo }, chargeLimit, soc, traits, bug } = this.unit;
    this.#silentFor += dt;
    if (!chademo || this.#silentFor > STATION_TIMEOUT) {
      this.#begun = this.#ended = this.#stationCharging = false;
      return;
    }
    if (chargeLimit.amps > 0) this.#begun = true;
    else if (this.#begun && bug !== "chademo-never-ends") this.#ended = true;
    const enabled = this.#begun && !this.#ended;
    const most = bug === "chademo-ignores-derating" ? chargeLimit.settings.continuous_a : chargeLimit.amps;
    const volts = Math.floor(chademo.max_v);
    const { data } = this.#frame;
    data[4] = volts;
    data[5] = volts >> 8;
    data[6] = 100;
    this.#send(0x100);
    // The longest charge, in minutes.
    data[1] = 0xFF;
    data[2] = 90;
    this.#send(0x101);
    data[0] = PROTOCOL;
    data[1] = volts;
    data[2] = volts >> 8;
    data[3] = enabled ? Math.min(most + traits.stationError, this.#offeredAmps) : 0;
    data[chademo.status_byte] = +enabled;
    data[6] = Math.round(soc.shown);
    this.#send(0x102);
  }

  #send(id: number): void {
    this.#frame.id = id;
    this.unit.pins.can2.transmit(this.#frame);
    this.#frame.data.fill(0);
  }
}
