/** A CRC as the profile spells it out. */
export interface CrcSettings {
  polynomial: number;
  init: number;
  reflect_in: boolean;
  reflect_out: boolean;
  xor_out: number;
}

/** The part of the profile that says how the sensor was built. */
export interface Settings {
  identifier: number;
  byte_order: "high_first" | "low_first";
  counter_byte: number;
  alarm_release: "self" | "bms";
  can_with_request_low: "alarm_or_fault" | "never";
  byte_7: "crc" | "eeprom_fault";
  reference_units_reading?: number;
  wake_current: "table_4" | "table_7";
  crc: string | CrcSettings;
}
