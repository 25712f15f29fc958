import type { Firmware, Wiring } from "./firmware.ts";

/** Eight decades from 0.1 ohm, with the open and short options. Digits above those are dropped without a word. */
export function ietPrs200(wiring: Wiring): Firmware {
  return {
    identity: "IET Labs,PRS-200-F-8-100m-0-3",
    commands: {
      "SOURce:DATA": async ([digits = ""]) => {
        if (!/^\d{10}$/.test(digits)) throw new RangeError();
        const port = wiring.at(["ohms"])?.port;
        const ohms = "159".includes(digits[1]) ? Infinity : "2367".includes(digits[1]) ? 0 : +digits.slice(2) / 10;
        if (port?.kind === "analogOut") await port.set(ohms);
      },
    },
  };
}
