import { z } from "npm:zod@4.6.7";
import { CRC8_CATALOGUE, crc8Named } from "../../formats/crc_catalogue.ts";
import { suggest } from "../../formats/nearest.ts";
import type { ProfileSpec } from "../../rig/suite.ts";
import { template } from "./profile_template.ts";
import { readings } from "./readings.ts";

const byte = z.int().min(0).max(0xFF);
const percent = z.number().positive().max(40).default(10);
const seconds = (usual: number, most: number): z.ZodDefault<z.ZodNumber> =>
  z.number().positive().max(most).default(usual);

const crcParameters = z.strictObject({
  polynomial: byte.refine(
    (value) => value % 2 === 1 && value > 1,
    "a CRC's polynomial is odd, and 0x01 is a plain XOR",
  ),
  init: byte.default(0),
  reflect_in: z.boolean().default(false),
  reflect_out: z.boolean().default(false),
  xor_out: byte.default(0),
});

const schema = z.strictObject({
  identifier: z.int().min(0).max(0x7FF).default(0x3C4),
  byte_order: z.enum(["high_first", "low_first"]).default("high_first"),
  counter_byte: z.literal([6, 5]).default(6),
  alarm_release: z.enum(["self", "bms"]).default("self"),
  can_with_request_low: z.enum(["alarm_or_fault", "never"]).default("alarm_or_fault"),
  byte_7: z.enum(["crc", "eeprom_fault"]).default("crc"),
  accuracy: z.enum(["absolute", "between_units"]).default("absolute"),
  reference_units_reading: z.number().min(2500).max(7500).optional(),
  wake_current: z.enum(["table_4", "table_7"]).default("table_4"),
  crc: z.union([z.string(), crcParameters]).default("identify"),
  tolerance_percent: z.strictObject({ period: percent, eco_cycle: percent, eco_awake: percent }).prefault({}),
  seconds: z.strictObject({
    start_up: seconds(3, 60),
    eco_entry: seconds(2, 60),
    fault_report: seconds(3, 60),
    self_release: seconds(15, 600),
    power_off: seconds(1, 60),
    climate_soak: seconds(1800, 86_400),
  }).prefault({}),
  test_volts: z.strictObject({
    over: z.number().gt(16).max(36).default(18),
    under: z.number().positive().lt(8).default(6.5),
  }).prefault({}),
}).superRefine((settings, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const { crc, accuracy, reference_units_reading } = settings;
  if (typeof crc === "string" && crc !== "identify" && !crc8Named(crc)) {
    refuse(
      "crc",
      `no CRC is called "${crc}". ${suggest(crc, ["identify", ...CRC8_CATALOGUE.map(({ name }) => name)])}`,
    );
  }
  if (crc !== "identify" && settings.byte_7 !== "crc") {
    refuse("crc", "byte_7 says that the frame has no CRC; remove one");
  }
  if (accuracy === "between_units" && reference_units_reading === undefined) {
    refuse("accuracy", "between_units needs reference_units_reading, the reference units' mean reading at 5000 ug/m3");
  }
  if (accuracy === "absolute" && reference_units_reading !== undefined) {
    refuse("reference_units_reading", "it is used only with accuracy: between_units; set that, or remove it");
  }
});

/** A BAS profile, with its defaults filled in. */
export type Profile = z.infer<typeof schema>;

/** The sources fix nearly everything, so a sensor with no profile is judged by the defaults. */
export const profile: ProfileSpec<Profile, Profile> = {
  schema,
  template,
  variants: {
    "other-frame": { identifier: 0x667, byte_order: "low_first", counter_byte: 5 },
    "bms-release": { alarm_release: "bms" },
    "silent-alarm": { can_with_request_low: "never" },
    "eeprom-byte": { byte_7: "eeprom_fault" },
    "between-units": { accuracy: "between_units", reference_units_reading: 5400 },
    "strong-wake": { wake_current: "table_7" },
    "named-crc": { crc: "CRC-8/AUTOSAR" },
  },
  resolve: (settings) => settings ?? schema.parse({}),
  readings,
};
