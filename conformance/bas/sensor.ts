import { CannotRun } from "../../rig/errors.ts";
import { uncertaintyOf } from "../../rig/quantity.ts";
import type { BasBench } from "./clause.ts";
import { decode, isMessage, type Message } from "./message.ts";
import {
  ACCURACY_PERCENT,
  ECO_AWAKE,
  FIRST_FRAME,
  longestCycle,
  NOMINAL_VOLTS,
  nominalGain,
  PERIOD,
  THRESHOLD,
} from "./specified.ts";

/** With no frame for this long, the sensor has stopped sending. */
export const QUIET = 2.2 * PERIOD;
/** The bottom of the measuring range: air below it is clean. */
const CLEAN = 200;
/** Twice what ECO mode may draw on average: a sensor that draws more is awake. */
const AWAKE_AMPS = 0.001;

/** The moves that procedures make with a sensor. Every wait is bounded, and says whether it was met. */
export class Sensor {
  readonly #bench: BasBench;
  #burst = { first: 0, last: -Infinity, frames: 0 };

  constructor(bench: BasBench) {
    this.#bench = bench;
    bench.can.listen((frame) => {
      if (!isMessage(frame, bench.profile)) return;
      if (frame.t - this.#burst.last > 1.5 * PERIOD) this.#burst = { first: frame.t, last: frame.t, frames: 0 };
      this.#burst.last = frame.t;
      this.#burst.frames++;
    });
  }

  /** 12 V, or whatever within the operating range a fixed supply gives. */
  get volts(): number {
    const { fixed } = this.#bench.supply.info;
    return typeof fixed === "number" && fixed >= 8 && fixed <= 16 ? fixed : NOMINAL_VOLTS;
  }

  /** Long enough for a sensor that looks at its inputs only once a cycle. */
  get patience(): number {
    return longestCycle(this.#bench.profile) + FIRST_FRAME;
  }

  /** Concentrations that every sensor within its accuracy must take for below, and for above, the threshold. */
  get air(): { below: number; above: number } {
    const { aerosol, profile } = this.#bench;
    const [threshold, band] = [THRESHOLD / nominalGain(profile), ACCURACY_PERCENT / 100];
    const [below, above] = [threshold * (1 - band), 1.02 * threshold / (1 - band)];
    const doubt = (level: number): number => uncertaintyOf(level, aerosol.info.accuracy);
    return { below: Math.floor(below - doubt(below)), above: Math.ceil(above + doubt(above)) };
  }

  /** Ends the clause as not run unless the bench holds the air clean. */
  requireCleanAir(): void {
    const { fixed } = this.#bench.aerosol.info;
    if (typeof fixed === "number" && fixed > CLEAN) {
      throw new CannotRun(`it needs clean air, and aerosol is fixed at ${fixed}`);
    }
  }

  /** Resets the sensor, where the supply can be switched, and powers it. */
  async powerUp(volts: number = this.volts): Promise<void> {
    const { supply, clock, profile } = this.#bench;
    if (supply.canSet("off") && supply.canSet(volts)) {
      await supply.off();
      await clock.sleep(profile.seconds.power_off);
    }
    await supply.on(volts);
  }

  /** Powers it up in continuous mode, as the step `start`; false if it sends nothing. */
  start(volts?: number): Promise<boolean> {
    const { step, has, request, profile } = this.#bench;
    return step("start", null, async () => {
      if (has("supply")) await this.powerUp(volts);
      if (has("request")) await request.set(true);
      return await this.next(profile.seconds.start_up + this.patience) !== undefined;
    });
  }

  /** The next message, or the next that meets a test. */
  async next(timeout: number = QUIET, test: (message: Message) => boolean = () => true): Promise<Message | undefined> {
    const { can, profile } = this.#bench;
    const frame = await can.next((frame) => isMessage(frame, profile) && test(decode(frame.data, profile)), timeout);
    return frame && decode(frame.data, profile);
  }

  /** Lets some messages pass, and gives the last; `undefined` as soon as one fails to come. */
  async skip(count: number): Promise<Message | undefined> {
    const message = await this.next();
    return message && count > 1 ? this.skip(count - 1) : message;
  }

  /** Waits until it has stopped sending; false if it still sends well after `seconds`. */
  async untilSilent(seconds: number = this.#bench.profile.seconds.eco_entry): Promise<boolean> {
    const { clock } = this.#bench;
    const deadline = clock.now() + seconds + 4 * PERIOD;
    while (await this.next(QUIET)) if (clock.now() > deadline) return false;
    return true;
  }

  /** Lowers REQUEST and waits for silence, as the step `leave`. */
  enterEco(): Promise<boolean> {
    return this.#bench.step("leave", null, async () => {
      await this.#bench.request.set(false);
      return await this.untilSilent();
    });
  }

  /** Raises REQUEST and waits for a message, as the step `alive`. */
  proveAlive(): Promise<boolean> {
    return this.#bench.step("alive", null, async () => {
      await this.#bench.request.set(true);
      return await this.next(this.patience) !== undefined;
    });
  }

  /** Waits for a moment `lead` seconds before a frame is due, so that one falls just where a limit lies. */
  async beforeFrame(lead: number): Promise<void> {
    const { clock } = this.#bench;
    if (this.#burst.frames < 3) await this.skip(3 - this.#burst.frames);
    const { first, last, frames } = this.#burst;
    const period = (last - first) / (frames - 1);
    if (!(period > 0)) return;
    await clock.sleepUntil(last - lead + period * Math.ceil((clock.now() - last + lead) / period));
  }

  /** Whether the bench can see the ECO cycle. */
  get metered(): boolean {
    return this.#bench.has("supplyCurrent") && !this.#bench.supplyCurrent.info.manual;
  }

  /** Waits until an awake pulse of the supply current begins or ends; false if a whole cycle shows none. */
  async untilPulse(edge: "begins" | "ends"): Promise<boolean> {
    const { supplyCurrent, clock, profile } = this.#bench;
    const deadline = clock.now() + longestCycle(profile) + PERIOD;
    let awake = false;
    while (clock.now() < deadline) {
      const amps = await supplyCurrent.sample(edge === "begins" ? ECO_AWAKE / 2 : ECO_AWAKE, ECO_AWAKE / 4);
      awake ||= amps.some((value) => value > AWAKE_AMPS);
      if (awake && (edge === "begins" || amps[amps.length - 1] < AWAKE_AMPS)) return true;
    }
    return false;
  }
}
