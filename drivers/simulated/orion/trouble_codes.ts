import type { Records } from "./records.ts";

/** Each code's bit: the first flag word in the low half, the second in the high half. */
export const CODE = {
  dischargeEnforcement: 1 << 0,
  chargerSafetyEnforcement: 1 << 1,
  hardware: 1 << 2,
  /** In neither flag word. */
  interlock: 1 << 15,
  internalLink: 1 << 16,
  balancer: 1 << 17,
  cellTooLow: 1 << 19,
  openWire: 1 << 20,
  currentSensor: 1 << 21,
  cellTooHigh: 1 << 22,
  weakPack: 1 << 24,
  fan: 1 << 25,
  thermistor: 1 << 26,
  isolation: 1 << 29,
  supply: 1 << 30,
  chargeEnforcement: 1 << 31,
} as const;

const NUMBERS: Record<keyof typeof CODE, number> = {
  dischargeEnforcement: 0x0A07,
  chargerSafetyEnforcement: 0x0A08,
  hardware: 0x0A09,
  interlock: 0x0ACA,
  internalLink: 0x0A1F,
  balancer: 0x0A12,
  cellTooLow: 0x0AFA,
  openWire: 0x0A04,
  currentSensor: 0x0AC0,
  cellTooHigh: 0x0A0D,
  weakPack: 0x0A02,
  fan: 0x0A81,
  thermistor: 0x0A9C,
  isolation: 0x0AA6,
  supply: 0x0A05,
  chargeEnforcement: 0x0A06,
};

/** The stored trouble codes. */
export class TroubleCodes {
  bits = 0;

  constructor(readonly records: Records) {}

  has(codes: number): boolean {
    return (this.bits & codes) !== 0;
  }

  set(code: number): void {
    if (this.has(code)) return;
    this.bits |= code;
    this.records.log("fault");
  }

  withdraw(codes: number): void {
    this.bits &= ~codes;
  }

  /** As OBD2 sends them. */
  numbers(): number[] {
    return (Object.keys(CODE) as (keyof typeof CODE)[]).filter((name) => this.has(CODE[name])).map((name) =>
      NUMBERS[name]
    );
  }
}
