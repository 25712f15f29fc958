import type { Random } from "../random.ts";
import type { Place } from "./fixtures.ts";
import type { Settings } from "./settings.ts";

/** A slip in the firmware or the layout that has no size. */
export type Quirk =
  | "steps-on-both-edges"
  | "row-bits-crossed"
  | "wraps-late"
  | "steps-on-other-edge"
  | "no-references"
  | "open-element"
  | "doubled-resistor"
  | "no-autonomous-mode"
  | "ignores-enable"
  | "no-buffer"
  | "crossed-switches"
  | "shared-address"
  | "never-sleeps"
  | "never-wakes"
  | "stale-register"
  | "drops-last-column"
  | "crossed-cells"
  | "crossed-voltages"
  | "balances-neighbour"
  | "balance-sticks"
  | "dead-spare-channel"
  | "missing-trace";

/** All that sets one board apart from another. A `gain` is 1 when exact. */
export interface Traits {
  quirk?: Quirk;
  /** The element that `elementOhms`, `elementGain` and `capacitorGain` apply to; by default the switched resistor's. */
  element?: Place;
  /** In series with that element, as from a poor contact. */
  elementOhms: number;
  elementGain: number;
  capacitorGain: number;
  /** Of the first column's reference resistor. */
  referenceGain: number;
  /** The multiplexers' resistance adds to each element alone, and couples none to another: an exact board. */
  lumpedMultiplexers?: boolean;
  /** The counter's value at power-up; by the seed when absent. */
  firstCount?: number;
  dividerGain: number;
  bufferGain: number;
  bufferOffsetVolts: number;
  /** How much the divider's output grows, as a share, for each volt of the cell above nominal. */
  ratioPerVolt: number;
  /** Lost between cell positive and the upper channel's terminal. */
  senseDropVolts: number;
  /** Of the timer's period against the astable law. */
  timerGain: number;
  /** How much longer the period grows, as a share, for each nanofarad. */
  timerBend: number;
  strayPicofarads: number;
  switchPicofarads: number;
  calibrationGain: number;
  /** Of the frequencies in the I2C registers. */
  registerGain: number;
  /** Of every seventh read of them. */
  glitchGain: number;
  /** Across the I2C bus's isolation barrier. */
  leakageOhms: number;
  railVolts: number;
  /** What the rail loses for each volt that the cell is below nominal. */
  railDroop: number;
  awakeAmps: number;
  sleepAmps: number;
  /** From the cell, beside the divider, while the rail is fed from outside. */
  cellDrainAmps: number;
  sleepSeconds: number;
  stepSeconds: number;
  settleSeconds: number;
  /** From one position of the module's scan to the next. */
  scanStepSeconds: number;
  commandSeconds: number;
  balanceOhms: number;
  /** What the next cell up also gives while one is balanced. */
  balanceLeakAmps: number;
  /** What a cell goes on giving once it has been balanced. */
  balanceResidueAmps: number;
  /** Added to each temperature that the slave sends. */
  kelvinOffset: number;
  /** The AFE's error on the top cell's voltage. */
  afeErrorVolts: number;
}

/** A board that meets its profile, somewhere within each tolerance. */
export function soundTraits(settings: Settings, random: Random): Traits {
  const { autonomous, sleep, module, seconds, pressure, cell_volts } = settings;
  const near = (share: number): number => 1 + random.between(-share, share);
  const oscillator = near(0.02);
  const balanceAmps = module ? (module.balance_milliamps.min + module.balance_milliamps.max) / 2000 : 0.1;
  return {
    elementOhms: 0,
    elementGain: 1,
    capacitorGain: 1,
    referenceGain: near(0.001),
    dividerGain: near(0.001),
    bufferGain: 1 - random.between(0, 5e-6),
    bufferOffsetVolts: random.noise(20e-6),
    ratioPerVolt: 0,
    senseDropVolts: random.between(0, 0.0005),
    timerGain: near(0.005),
    timerBend: random.noise(0.002),
    strayPicofarads: 60 * near(0.15),
    switchPicofarads: pressure.switch_picofarads * near(0.03),
    calibrationGain: near(0.005),
    registerGain: near(0.0005),
    glitchGain: 1,
    leakageOhms: 1e9 * near(0.5),
    railVolts: 5 * near(0.01),
    railDroop: random.between(0.01, 0.04),
    awakeAmps: 0.015 * near(0.1),
    sleepAmps: 0.0001 * near(0.3),
    cellDrainAmps: 0,
    sleepSeconds: sleep ? sleep.timeout_seconds * oscillator : Infinity,
    stepSeconds: autonomous ? autonomous.step_seconds * oscillator : Infinity,
    settleSeconds: seconds.settle * random.between(0.1, 0.4),
    scanStepSeconds: seconds.settle,
    commandSeconds: module ? module.command_seconds * random.between(0.1, 0.4) : 0,
    balanceOhms: cell_volts.nominal / balanceAmps * near(0.02),
    balanceLeakAmps: 0,
    balanceResidueAmps: 0,
    kelvinOffset: 0,
    afeErrorVolts: random.noise(0.001),
  };
}

/** A board whose analogue parts have no error, so that a flaw added to it is the whole of what is measured. */
export const EXACT: Partial<Traits> = {
  lumpedMultiplexers: true,
  referenceGain: 1,
  dividerGain: 1,
  bufferGain: 1,
  bufferOffsetVolts: 0,
  senseDropVolts: 0,
  timerGain: 1,
  timerBend: 0,
  calibrationGain: 1,
  registerGain: 1,
  railDroop: 0,
  afeErrorVolts: 0,
};
