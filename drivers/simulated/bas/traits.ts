import type { Random } from "../random.ts";
import type { Settings } from "./settings.ts";

/** A slip in the firmware or hardware that has no size. */
export type Quirk =
  | "extended-identifier"
  | "debug-frame"
  | "swapped-bytes"
  | "reserved-status"
  | "reserved-fault"
  | "dirty-byte-5"
  | "wide-counter"
  | "sum-for-crc"
  | "stale-crc"
  | "sticky-status"
  | "eco-heartbeat"
  | "never-sleeps-again"
  | "request-pulled-up"
  | "sleeps-after-alarm"
  | "request-only-polled"
  | "deaf-while-sampling"
  | "wake-outlasts-release"
  | "alarm-latches"
  | "alarm-lapses"
  | "alarm-ignores-request"
  | "folds-back"
  | "no-optical-test"
  | "no-eco-self-test"
  | "other-connector"
  | "small-holes"
  | "vent-blocked";

/** All that sets one sensor apart from another. Times are in seconds, concentrations in ug/m3. */
export interface Traits {
  quirk?: Quirk;
  bitrate: number;
  identifier: number;
  frameLength: number;
  period: number;
  /** How many values the rolling counter has. */
  counterValues: number;
  /** The threshold that frames state, and that the status follows. */
  statedThreshold: number;
  /** The reading above which the status is alarm, less the stated threshold. */
  statusOffset: number;
  /** The reading above which ECO mode raises WAKE. */
  wakeThreshold: number;
  /** The highest reading. */
  ceiling: number;
  gain: number;
  /** The age of the air that a reading shows. */
  responseTime: number;
  bootTime: number;
  /** From REQUEST going high to the first frame. */
  startDelay: number;
  /** From REQUEST going low to ECO mode. */
  ecoEntry: number;
  ecoCycle: number;
  ecoAwake: number;
  /** From the ECO pulse that saw aerosol to WAKE. */
  wakeDelay: number;
  /** From WAKE to the first frame. */
  alarmDelay: number;
  /** From a reading below the threshold to ECO mode, when it leaves an alarm by itself. */
  selfRelease: number;
  /** How long a fault must last before it is reported. */
  faultDelay: number;
  overVolts: number;
  underVolts: number;
  /** Below this the processor is held in reset. */
  resetVolts: number;
  /** It runs between these temperatures, in degC. */
  coldest: number;
  hottest: number;
  /** Amperes, as a mean over the ECO cycle. */
  ecoCurrent: number;
  continuousCurrent: number;
  /** Volts lost between VCC and a high WAKE. */
  wakeDrop: number;
  wakeLowVolts: number;
  /** Amperes from WAKE into a short, at 12 V. */
  wakeCurrent: number;
  /** REQUEST reads high above this. */
  requestThreshold: number;
  /** The REQUEST input burns out when it is held beyond these for `requestEndurance`. */
  requestMostVolts: number;
  requestLeastVolts: number;
  requestEndurance: number;
}

/** A sensor that meets its data sheet, somewhere within each tolerance. */
export function soundTraits(settings: Settings, random: Random): Traits {
  const oscillator = random.between(0.98, 1.02);
  return {
    bitrate: 500_000,
    identifier: settings.identifier,
    frameLength: 8,
    period: oscillator,
    counterValues: 16,
    statedThreshold: 5000,
    statusOffset: 0,
    wakeThreshold: 5000,
    ceiling: 10_000,
    gain: (settings.reference_units_reading ?? 5000) / 5000 * random.between(0.96, 1.04),
    responseTime: random.between(0.2, 0.4),
    bootTime: random.between(0.3, 0.8),
    startDelay: random.between(0.6, 1.2),
    ecoEntry: random.between(0.02, 0.1),
    ecoCycle: 12.2 * oscillator,
    ecoAwake: 0.2 * oscillator,
    wakeDelay: 0.002,
    alarmDelay: random.between(0.6, 1.2),
    selfRelease: 0,
    faultDelay: random.between(0.05, 0.15),
    overVolts: random.between(16.6, 17.4),
    underVolts: random.between(7, 7.5),
    resetVolts: random.between(4.5, 5.2),
    coldest: -50,
    hottest: 105,
    ecoCurrent: random.between(0.36e-3, 0.44e-3),
    continuousCurrent: random.between(18e-3, 25e-3),
    wakeDrop: 0,
    wakeLowVolts: random.between(0.02, 0.2),
    wakeCurrent: (settings.wake_current === "table_7" ? 12e-3 : 1.2e-3) * random.between(0.95, 1.05),
    requestThreshold: random.between(3, 5),
    requestMostVolts: 30,
    requestLeastVolts: -20,
    requestEndurance: 45,
  };
}
