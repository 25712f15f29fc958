import { hexId } from "../../rig/frame.ts";
import type { Reading } from "../../rig/suite.ts";
import type { Profile } from "./profile.ts";

type Choice = [setting: keyof Profile, subject: string, clauses: string[], texts: Record<string, string>];

const CHOICES: Choice[] = [
  ["identifier", "Identifier", ["CAN-02"], { [0x3C4]: "0x3C4 (EN 6.3, ZH 4.1)", [0x667]: "0x667 (EN table 5)" }],
  ["byte_order", "Byte order", ["CAN-05", "CAN-06"], {
    high_first: "High byte first (ZH 4.2)",
    low_first: "Low byte first (EN table 10)",
  }],
  ["counter_byte", "Counter", ["CAN-09", "CAN-10"], { 6: "Byte 6 (EN table 10, ZH 4.2)", 5: "Byte 5 (EN table 6)" }],
  ["alarm_release", "Leaving an alarm", ["WAKE-05"], {
    self: "The sensor also returns to ECO mode by itself (EN figure 5)",
    bms: "Only the BMS releases it (ZH 2.3.1)",
  }],
  ["can_with_request_low", "CAN with REQUEST low", ["WAKE-02", "DIAG-04"], {
    alarm_or_fault: "An alarm or a fault starts it (ZH 2.3.1, 2.3.4)",
    never: "Never (EN 4.1.1)",
  }],
  ["byte_7", "Byte 7", ["CAN-11"], {
    crc: "A CRC of the frame (EN table 10)",
    eeprom_fault: "An EEPROM fault indicator (EN table 9)",
  }],
  ["accuracy", "The 15 %", ["MEAS-01"], {
    absolute: "Accuracy (EN table 3)",
    between_units: "Agreement between units (ZH 3.1)",
  }],
  ["wake_current", "WAKE current", ["ELEC-06"], {
    table_4: "0.6 to 1.8 mA (EN table 4, ZH 3.2)",
    table_7: "6 to 18 mA (EN table 7)",
  }],
];

/** The reading that a profile chooses at each place where the sources disagree. */
export function readings(profile: Profile): Reading[] {
  return CHOICES.map(([setting, subject, clauses, texts]) => {
    const chosen = String(profile[setting]);
    return {
      subject,
      used: texts[chosen] ?? `${hexId(profile.identifier)} (in neither source)`,
      other: Object.keys(texts).filter((key) => key !== chosen).map((key) => texts[key]).join(", or "),
      setting,
      clauses: clauses.map((clause) => `BAS-${clause}`),
    };
  });
}
