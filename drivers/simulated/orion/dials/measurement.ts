import type { OrionDial } from "../traits.ts";
import { dial, WHOLE } from "./dial.ts";

const TENTHS = { resolution: 0.1 };
/** The currents at which the suite's worst cases lie, in the built-in profile. */
const OVER_RANGE_AMPS = 234;
const BUSBAR_AMPS = 80;

/** Dials of the measurements. */
export const measurementDials: OrionDial[] = [
  dial("ORI-MEAS-01", "cell voltage error", (cellError) => ({ cellError })),
  dial("ORI-MEAS-02", "time for which the old value is reported", (cellScanPeriod) => ({ cellScanPeriod })),
  dial("ORI-MEAS-04", "pack voltage error", (packError) => ({ packError })),
  dial("ORI-MEAS-05", "current error", (currentError) => ({ currentError }), TENTHS),
  dial("ORI-MEAS-05", "current error above the rating", (amps) => ({ overRangeError: amps / OVER_RANGE_AMPS })),
  dial("ORI-MEAS-06", "time for which the old value is reported", (currentPeriod) => ({ currentPeriod })),
  ...["lowest", "highest", "average"].map((which) =>
    dial("ORI-MEAS-07", `${which} temperature error`, (temperatureError) => ({ temperatureError }), WHOLE)
  ),
  dial("ORI-MEAS-08", "lowest temperature error", (moduleLowError) => ({ moduleLowError }), WHOLE),
  dial("ORI-MEAS-08", "highest temperature error", (moduleHighError) => ({ moduleHighError }), WHOLE),
  dial("ORI-MEAS-09", "compensation error", (volts) => ({
    misread: (s) => s.cells.busbars[0].mohm += 1000 * volts / BUSBAR_AMPS,
  })),
  dial("ORI-MEAS-10", "error against the nominal resistance", (percent) => ({
    misread: (s) => s.cells.resistance_mohm.forEach((row) => row[1] *= 1 + percent / 100),
  })),
  dial("ORI-MEAS-11", "error of the measured resistance", (percent) => ({ resistanceGain: 1 + percent / 100 })),
  dial("ORI-MEAS-12", "open-circuit voltage error", (openVoltsError) => ({ openVoltsError })),
  dial("ORI-MEAS-12", "pack open-circuit voltage error", (packOpenError) => ({ packOpenError })),
];
