import type { Random } from "../random.ts";
import type { Defect, Dial } from "../simulator.ts";
import type { Bug } from "./bugs.ts";
import type { Settings, Side } from "./settings.ts";

/** How a unit departs from a sound one. */
export interface Flaws extends Traits {
  /** Changes the firmware's copy of the settings: it reads one wrongly, or ignores it. */
  misread(settings: Settings, traits: Traits): void;
}

export type OrionDefect = Defect<Flaws>;
export type OrionDial = Dial<Flaws>;

/** The constants of one unit's firmware and hardware, as a sound one has them. Times are seconds. */
export class Traits {
  /** A mistake in the firmware's logic. */
  bug: Bug | undefined = undefined;
  /** Confines a flaw of the limits or relays to one direction. */
  side: Side | undefined = undefined;

  bootTime: number;
  sleepDelay = 0.5;
  selfTestTime = 0.1;
  /** The oscillator's period, as a share of the nominal one. */
  clockRate: number;
  /** Every twentieth frame of a message is this late. */
  stall = 0;
  terminatorOhms: number;

  cellScanPeriod = 0.03;
  /** Added to the last cell's reading. */
  cellError = 0;
  packError = 0;
  currentPeriod = 0.008;
  currentGain: number;
  currentOffset: number;
  /** Added to the reported current alone. */
  currentError = 0;
  /** Added to readings above the sensor's rating, as a share of them. */
  overRangeError = 0;
  temperatureError = 0;
  /** Added to the temperatures of expansion modules. */
  moduleLowError = 0;
  moduleHighError = 0;
  resistanceGain = 1;
  /** How much of current x resistance the open-circuit voltage takes in. */
  sagShare = 1;
  openVoltsError = 0;
  packOpenError = 0;
  /** A change of this many degrees discards measured resistances. */
  resistanceStaleAfter = 10;

  /** Added to a limit, in amperes: to any but zero, to its maximum, and to what the pack's voltage allows. */
  limitError = 0;
  ceilingError = 0;
  packOhmError = 0;
  /** Added to a limit that several causes lower at once. */
  combinedError = 0;
  /** Confines `limitError` to limits of about this many amperes. */
  limitErrorNear: number | undefined = undefined;
  /** How long a limit stays as it was when a voltage has left its range. */
  cutOffDelay = 0;
  voltageStepShare = 0.2;
  voltageStepTime = 0.03;

  startSoc = 50;
  countingGain = 1;
  adaptiveGain = 1;
  /** The weight of one observed cycle in the adaptive capacity. */
  learningWeight = 0.2;

  /** From a zero limit to its output going off. */
  relayDelay = 0;
  chargerSafetyDelay = 0;
  overCurrentTime = 0.12;
  enforcementTime = 0.5;
  openWireOhms = 20_000;
  openWireTime = 0.6;
  implausibleTime = 0.2;
  leastPlausibleVolts = 0.09;
  mostPlausibleVolts = 5;
  sensorRangeShare = 1.2;
  sensorFaultTime = 0.5;
  thermistorFaultTime = 0.3;
  lowSupplyVolts = 8;
  lowSupplyTime = 8;
  /** The same for a sag as deep as that of a cold start. */
  deepSagTime = 8;
  /** Below this a power input counts as absent. */
  brownOutVolts = 4;
  isolationPeriod = 0.4;
  isolationSoundVolts = 4.85;
  isolationShortVolts = 2.2;
  isolationFaultTime = 1.6;

  shuntOhms: number;
  /** The length of a burst of balancing, where it is not a share of the set cycle. */
  loadedTime: number | undefined = undefined;
  hottestHeatSink = 50;
  /** Amperes added to what a charging station is asked for. */
  stationError = 0;
  limitOutputError: number;
  socOutputError: number;
  fanDutyError = 0;
  fanFaultTime = 1;
  contactorTime = 10;

  cycleGain = 1;
  shortestEpisode = 1;
  /** Seconds added to each episode, and to each stay in a bin of the temperature histogram. */
  episodeError = 0;
  binError = 0;
  eventLogSize = 100;

  constructor(random: Random) {
    this.bootTime = random.between(0.08, 0.14);
    this.clockRate = random.between(0.9995, 1.0005);
    this.terminatorOhms = random.between(119, 121);
    this.currentGain = random.between(0.999, 1.001);
    this.currentOffset = random.noise(0.02);
    this.shuntOhms = random.between(18.5, 19.5);
    this.limitOutputError = random.noise(0.005);
    this.socOutputError = random.noise(0.005);
  }
}

/** Whether a flaw of the limits or relays reaches this direction. */
export function reaches(traits: Traits, side: Side): boolean {
  return traits.side === undefined || traits.side === side;
}
