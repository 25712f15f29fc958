// The values here are those of the built-in profile and fixture, under which dials are turned.
import type { Dial } from "../simulator.ts";
import { fixtureFacts } from "./fixtures.ts";
import { EXACT, type Traits } from "./traits.ts";

const { ohms, picofarads, switched_resistor: resistor, switched_capacitor: capacitor } = fixtureFacts(5);
const SWITCHED_OHMS = ohms[resistor.row][resistor.column];
const [DIVIDER_OHMS, BETA, NOMINAL_VOLTS, LOWEST_VOLTS, ISOLATION_VOLTS] = [10_000, 3435, 3.7, 3, 25.2];
const [STRAY_PICOFARADS, SWITCHES_PICOFARADS] = [60, 71];
const MOST_DIVIDER_MILLIAMPS = 2.95;

function dial(clause: string, measurement: string, flaws: Dial<Traits>["flaws"], sides?: ["high"]): Dial<Traits> {
  return { clause: `SEN-${clause}`, measurement, sides, flaws: (value) => ({ ...EXACT, ...flaws(value) }) };
}

const gain = (percent: number): number => 1 + percent / 100;

/** A buffer that falls short by a share e makes an element read high by e x the divider x its row's other conductances. */
function bufferGainFor(crosstalkPercent: number): number {
  const row = ohms[resistor.row].map((value) => 1 / value);
  const others = row.reduce((sum, value) => sum + value) - Math.max(...row);
  const share = crosstalkPercent / 100;
  return 1 - share / (DIVIDER_OHMS * (4 / SWITCHED_OHMS - share * others));
}

/** The ohms in series with the switched resistor that make its rise to 60 degC read wrong by so much. */
function contactOhmsFor(errorKelvin: number): number {
  const kelvin = (value: number): number => 1 / (1 / 298.15 + Math.log(value / 10_000) / BETA);
  const hot = 10_000 * Math.exp(BETA * (1 / 333.15 - 1 / 298.15));
  const error = (extra: number): number =>
    kelvin(hot + extra) - kelvin(hot) - kelvin(SWITCHED_OHMS + extra) + kelvin(SWITCHED_OHMS);
  let extra = 0;
  for (let round = 0; round < 8; round++) extra += (errorKelvin - error(extra)) / error(1);
  return extra;
}

/** Off, a switch s passes on s^2 / ((a + s)(b + s)) of a change from a to b. */
function switchPicofaradsFor(crosstalkPercent: number): number {
  const [a, b, share] = [picofarads[capacitor.row][capacitor.column], capacitor.picofarads, crosstalkPercent / 100];
  return (share * (a + b) + Math.sqrt((share * (a + b)) ** 2 + 4 * (1 - share) * share * a * b)) / (2 * (1 - share));
}

/** One capacitor that puts its period off the line, which follows it by a thirtieth. */
function offTheLine(percent: number): Partial<Traits> {
  const own = picofarads[capacitor.row][capacitor.column];
  const total = own + STRAY_PICOFARADS + SWITCHES_PICOFARADS;
  return {
    element: capacitor,
    strayPicofarads: STRAY_PICOFARADS,
    capacitorGain: gain(percent * total / own * 30 / 29),
  };
}

/** The trait behind each numeric limit. */
export const dials: Dial<Traits>[] = [
  dial("SCAN-06", "time at each position", (stepSeconds) => ({ stepSeconds })),
  dial("TEMP-01", "resistance error", (percent) => ({ elementGain: gain(percent) })),
  dial("TEMP-02", "change in ratio", (percent) => ({ ratioPerVolt: percent / 100 / (LOWEST_VOLTS - NOMINAL_VOLTS) })),
  // A follower's gain is never above 1.
  dial("TEMP-03", "crosstalk", (percent) => ({ bufferGain: bufferGainFor(percent) }), ["high"]),
  dial("TEMP-04", "reference error", (percent) => ({ referenceGain: gain(percent) })),
  dial("TEMP-05", "error in the change", (kelvin) => ({ elementOhms: contactOhmsFor(kelvin) })),
  dial("VOLT-01", "error of the sum", (millivolts) => ({ senseDropVolts: -millivolts / 1000 })),
  dial("PRES-01", "slope error", (percent) => ({ timerGain: gain(percent) })),
  dial("PRES-01", "departure from the line", offTheLine),
  dial("PRES-02", "capacitance error", (percent) => ({ capacitorGain: gain(percent) })),
  dial("PRES-03", "calibration error", (percent) => ({ calibrationGain: gain(percent) })),
  // No switch makes an unselected element take capacitance away.
  dial("PRES-04", "crosstalk", (percent) => ({ switchPicofarads: switchPicofaradsFor(percent) }), ["high"]),
  dial("I2C-01", "frequency error", (percent) => ({ registerGain: gain(percent) })),
  dial("I2C-02", "departure from the usual reading", (percent) => ({ glitchGain: gain(percent) })),
  dial("I2C-03", "leakage", (microamps) => ({ leakageOhms: ISOLATION_VOLTS / microamps * 1e6 })),
  dial("PWR-01", "rail", (railVolts) => ({ railVolts })),
  dial("PWR-02", "cell current", (milliamps) => ({ cellDrainAmps: (milliamps - MOST_DIVIDER_MILLIAMPS) / 1000 })),
  dial("PWR-03", "time-out", (sleepSeconds) => ({ sleepSeconds })),
  dial("PWR-03", "current asleep", (milliamps) => ({ sleepAmps: milliamps / 1000 })),
  dial("MOD-01", "temperature error", (kelvinOffset) => ({ kelvinOffset })),
  dial("MOD-01", "capacitance error", (percent) => ({ timerGain: gain(percent) })),
  dial("MOD-01", "time to the last value", (seconds) => ({ firstCount: 0, scanStepSeconds: (seconds - 0.1) / 63 })),
  dial("MOD-02", "cell voltage error", (millivolts) => ({ afeErrorVolts: millivolts / 1000 })),
  dial("MOD-03", "balancing current", (milliamps) => ({ balanceOhms: NOMINAL_VOLTS / milliamps * 1000 })),
  dial("MOD-03", "load on another cell", (milliamps) => ({ balanceLeakAmps: milliamps / 1000 })),
  dial("MOD-03", "load left after the stop", (milliamps) => ({ balanceResidueAmps: milliamps / 1000 })),
];
