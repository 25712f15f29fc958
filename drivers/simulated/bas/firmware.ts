import type { Cancel, Clock } from "../../../rig/clock.ts";
import type { Random } from "../random.ts";
import type { Optics } from "./optics.ts";
import type { Reporter } from "./reporter.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";

const FAULT = { none: 0, photoelectric: 1, overVoltage: 2, underVoltage: 3 };
const FRAME_JITTER = 0.003;

/** What the firmware runs on. */
export interface Hardware {
  clock: Clock;
  random: Random;
  settings: Settings;
  traits: Traits;
  optics: Optics;
  reporter: Reporter;
  driveWake(high: boolean): void;
}

/** The sensor's modes, as figure 5 of the data sheet and section 2.3 of the product specification give them. */
export class Firmware {
  state: "off" | "booting" | "asleep" | "sampling" | "continuous" = "off";
  readonly #hardware: Hardware;
  readonly #timers = new Set<Cancel>();
  #volts = 0;
  #request = false;
  /** It left ECO mode by itself, and REQUEST has not been high since. */
  #selfWoken?: "alarm" | "fault";
  #sawAlarm = false;
  #fault = { code: FAULT.none, since: 0 };

  constructor(hardware: Hardware) {
    this.#hardware = hardware;
  }

  /** `runs` is whether the processor is out of reset. */
  power(volts: number, runs: boolean): void {
    const { traits, random, reporter, driveWake } = this.#hardware;
    this.#volts = volts;
    this.diagnose();
    if (!runs) {
      this.#enter("off");
      driveWake(false);
    } else if (this.state === "off") {
      this.#enter("booting");
      reporter.reset();
      this.#after(traits.bootTime, () => {
        if (this.#request) this.#measureContinuously(traits.startDelay);
        else this.#sleep(random.next() * (traits.ecoCycle - traits.ecoAwake));
      });
    }
  }

  request(high: boolean): void {
    if (high === this.#request) return;
    this.#request = high;
    const { traits, settings } = this.#hardware;
    if (this.state === "off" || this.state === "booting") return;
    if (!high) {
      if (this.state !== "continuous" || traits.quirk === "never-sleeps-again") return;
      return this.#after(traits.ecoEntry, () => this.#request || this.#release());
    }
    const sending = this.state === "continuous" && !(this.#selfWoken && settings.can_with_request_low === "never");
    if (traits.quirk !== "alarm-ignores-request") this.#selfWoken = undefined;
    if (sending || (this.state === "asleep" && traits.quirk === "request-only-polled")) return;
    if (this.state === "sampling" && traits.quirk === "deaf-while-sampling") return;
    this.#measureContinuously(traits.startDelay);
  }

  /** Something that the self-test looks at has changed. */
  diagnose(): void {
    const { traits, optics, clock } = this.#hardware;
    let code = FAULT.none;
    if (this.#volts > traits.overVolts) code = FAULT.overVoltage;
    else if (this.#volts < traits.underVolts) code = FAULT.underVoltage;
    else if (optics.blocked && traits.quirk !== "no-optical-test") code = FAULT.photoelectric;
    if (code !== this.#fault.code) this.#fault = { code, since: clock.now() };
  }

  #confirmedFault(): number {
    const { clock, traits } = this.#hardware;
    return clock.now() - this.#fault.since >= traits.faultDelay ? this.#fault.code : FAULT.none;
  }

  #release(): void {
    const { traits, driveWake } = this.#hardware;
    if (traits.quirk !== "wake-outlasts-release") driveWake(false);
    this.#sleep();
  }

  #sleep(seconds?: number): void {
    const { traits, random } = this.#hardware;
    this.#enter("asleep");
    this.#after(seconds ?? traits.ecoCycle - traits.ecoAwake + random.noise(0.005), () => {
      this.state = "sampling";
      this.#after(traits.ecoAwake, () => this.#sampled());
    });
  }

  #sampled(): void {
    const { traits, optics, reporter, driveWake } = this.#hardware;
    const reading = optics.reading();
    if (this.#request && traits.quirk !== "deaf-while-sampling") return this.#measureContinuously(traits.startDelay);
    if (reading > traits.wakeThreshold) {
      return this.#after(traits.wakeDelay, () => {
        driveWake(true);
        this.#measureContinuously(traits.alarmDelay, "alarm");
      });
    }
    if (this.#confirmedFault() && traits.quirk !== "no-eco-self-test") {
      return this.#measureContinuously(traits.alarmDelay, "fault");
    }
    if (traits.quirk === "eco-heartbeat") reporter.send(reading, FAULT.none);
    this.#sleep();
  }

  #measureContinuously(delay: number, cause?: "alarm" | "fault"): void {
    const { clock, random, traits } = this.#hardware;
    this.#enter("continuous");
    this.#selfWoken = cause;
    const due = (time: number): void =>
      this.#after(time + random.noise(FRAME_JITTER) - clock.now(), () => {
        due(time + traits.period);
        this.#measure();
      });
    due(clock.now() + delay);
  }

  #measure(): void {
    const { traits, settings, optics, reporter, driveWake } = this.#hardware;
    const [reading, fault] = [optics.reading(), this.#confirmedFault()];
    const alarm = reading > traits.wakeThreshold;
    if (this.#request || !this.#selfWoken || settings.can_with_request_low !== "never") reporter.send(reading, fault);
    if (traits.quirk === "sleeps-after-alarm" && this.#request && this.#sawAlarm && !alarm) return this.#release();
    this.#sawAlarm ||= alarm;
    if (!this.#selfWoken) return;
    if (alarm) {
      this.#selfWoken = "alarm";
      return driveWake(true);
    }
    const latched = this.#selfWoken === "alarm" && traits.quirk !== "alarm-lapses" &&
      (settings.alarm_release === "bms" || traits.quirk === "alarm-latches");
    if (latched || fault) return;
    this.#after(traits.selfRelease, () => {
      if (!this.#selfWoken || optics.reading() > traits.wakeThreshold) return;
      driveWake(false);
      this.#sleep();
    });
  }

  #enter(state: Firmware["state"]): void {
    for (const cancel of this.#timers) cancel();
    this.#timers.clear();
    this.#selfWoken = undefined;
    this.#sawAlarm = false;
    this.state = state;
  }

  #after(seconds: number, callback: () => unknown): void {
    const cancel = this.#hardware.clock.after(Math.max(0, seconds), () => {
      this.#timers.delete(cancel);
      callback();
    });
    this.#timers.add(cancel);
  }
}
