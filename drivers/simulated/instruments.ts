import type { Cancel, Clock } from "../../rig/clock.ts";
import type {
  Accuracy,
  AnalogInPort,
  AnalogOutPort,
  ChannelInfo,
  DigitalInPort,
  DigitalOutPort,
  OperatorAnswer,
  OperatorPort,
  OperatorRequest,
  Sampled,
  SupplyPort,
} from "../../rig/ports.ts";
import { CannotRun } from "../../rig/errors.ts";
import { uncertaintyOf } from "../../rig/quantity.ts";
import type { Random } from "./random.ts";

/** A logic line that a simulated unit drives and the rig reads. */
export interface SimulatedLine extends DigitalInPort {
  /** The unit sets its level. */
  drive(level: boolean): void;
}

/** Makes the instruments around a simulated unit. Their errors stay inside the accuracy that they declare. */
export class SimulatedInstruments {
  constructor(readonly clock: Clock, readonly random: Random) {}

  /** A value as an instrument of this accuracy gives or reads it. */
  blur(value: number, accuracy?: Accuracy): number {
    return Number.isFinite(value) ? value + this.random.noise(0.9 * uncertaintyOf(value, accuracy)) : value;
  }

  /** `apply` gets the true voltage; 0 when off. */
  supply(apply: (volts: number) => void, info: ChannelInfo = {}): SupplyPort {
    const on = (volts: number): void => apply(this.blur(volts, info.accuracy));
    return { kind: "supply", info: this.#info(info), on, off: () => apply(0) };
  }

  digitalOut(apply: (level: boolean) => void, info: ChannelInfo = {}): DigitalOutPort {
    return { kind: "digitalOut", info: this.#info(info), set: apply };
  }

  /** `apply` gets the true value. */
  analogOut(apply: (value: number) => void, info: ChannelInfo = {}): AnalogOutPort {
    return { kind: "analogOut", info: this.#info(info), set: (value) => apply(this.blur(value, info.accuracy)) };
  }

  /** `truth` gives the true value now. */
  analogIn(truth: () => number, info: ChannelInfo = {}): AnalogInPort {
    const { clock } = this;
    const read = (): number => +this.blur(truth(), info.accuracy).toPrecision(7);
    const sample = async (seconds: number, interval: number): Promise<Sampled> => {
      const sampled: Sampled = { start: clock.now(), interval, values: [] };
      const count = Math.max(1, Math.round(seconds / interval));
      const stop = clock.every(interval, () => sampled.values.length < count && sampled.values.push(read()), 0);
      await clock.sleep(seconds);
      stop();
      return sampled;
    };
    return { kind: "analogIn", info: this.#info(info), read, sample };
  }

  /** A line that starts low. */
  digitalIn(info: ChannelInfo = {}): SimulatedLine {
    const listeners = new Set<(level: boolean, t: number) => void>();
    let present = false;
    return {
      kind: "digitalIn",
      info: this.#info(info),
      read: () => present,
      onEdge(listener): Cancel {
        listeners.add(listener);
        return () => listeners.delete(listener);
      },
      drive: (level) => {
        if (level === present) return;
        present = level;
        for (const listener of listeners) listener(level, this.clock.now());
      },
    };
  }

  /** An operator who answers each request by its key. */
  operator(script: Record<string, (request: OperatorRequest) => OperatorAnswer["value"] | void>): OperatorPort {
    const ask = (request: OperatorRequest): OperatorAnswer => {
      if (!Object.hasOwn(script, request.key)) throw new CannotRun(`the scripted operator cannot do "${request.key}"`);
      return { value: script[request.key](request) ?? true };
    };
    return { kind: "operator", info: this.#info({}), ask };
  }

  #info(info: ChannelInfo): ChannelInfo {
    return { instrument: "simulator", timeUncertainty: 0.0001, ...info };
  }
}
