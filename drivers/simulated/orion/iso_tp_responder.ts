import type { Cancel, Clock } from "../../../rig/clock.ts";

const REPLY_DELAY = 0.002;
const LEAST_GAP = 0.0005;
const FLOW_CONTROL_TIMEOUT = 1;

/** The unit's end of ISO-TP: requests of one frame, replies of any length, every frame padded with zeros. */
export class IsoTpResponder {
  #rest: number[] = [];
  #sequence = 0;
  #awaitsFlowControl = false;
  #cancel: Cancel = () => {};

  constructor(
    readonly clock: Clock,
    readonly answer: (request: Uint8Array) => number[],
    readonly transmit: (data: Uint8Array) => void,
  ) {}

  hear(data: Uint8Array): void {
    const length = data[0] & 0x0F;
    if (data[0] >> 4 === 0 && length > 0 && length < data.length) this.#reply(this.answer(data.slice(1, 1 + length)));
    else if (data[0] >> 4 === 3 && data.length >= 3 && this.#awaitsFlowControl) this.#flow(length, data[1], data[2]);
  }

  stop(): void {
    this.#cancel();
    this.#awaitsFlowControl = false;
  }

  #reply(payload: number[]): void {
    this.stop();
    this.#cancel = this.clock.after(REPLY_DELAY, () => {
      if (payload.length <= 7) return this.#send([payload.length, ...payload]);
      this.#rest = payload.slice(6);
      this.#sequence = 0;
      this.#awaitFlowControl();
      this.#send([0x10 | payload.length >> 8, payload.length & 0xFF, ...payload.slice(0, 6)]);
    });
  }

  #awaitFlowControl(): void {
    this.#awaitsFlowControl = true;
    this.#cancel = this.clock.after(FLOW_CONTROL_TIMEOUT, () => this.stop());
  }

  #flow(status: number, blockSize: number, separation: number): void {
    this.stop();
    if (status === 1) return this.#awaitFlowControl();
    if (status !== 0) return;
    const gap = Math.max(LEAST_GAP, separation <= 0x7F ? separation / 1000 : 0.001);
    let left = blockSize || Infinity;
    const next = (): void => {
      const bytes = [0x20 | ++this.#sequence & 0x0F, ...this.#rest.splice(0, 7)];
      if (this.#rest.length > 0 && --left > 0) this.#cancel = this.clock.after(gap, next);
      else if (this.#rest.length > 0) this.#awaitFlowControl();
      this.#send(bytes);
    };
    this.#cancel = this.clock.after(LEAST_GAP, next);
  }

  #send(bytes: number[]): void {
    const data = new Uint8Array(8);
    data.set(bytes);
    this.transmit(data);
  }
}
