import { z } from "npm:zod@4.6.7";
import { CRC8_CATALOGUE, crc8Named } from "../../formats/crc_catalogue.ts";
import { C_TYPE_BYTES } from "../../formats/library_calls.ts";
import { suggest } from "../../formats/nearest.ts";
import { INPUTS, keysOf, OUTPUTS, PARAMETERS, type PortKey, PORTS, type PortSpec, SENSORS } from "./ports.ts";

const code = z.int().min(-(2 ** 31)).max(2 ** 31 - 1);
const distinct = (codes: Record<string, number>): boolean =>
  new Set(Object.values(codes)).size === Object.keys(codes).length;
const DISTINCT = "each name needs a value of its own";
const symbol = z.string().regex(/^[A-Za-z_]\w*$/, "write a C name");
const TYPES = [...Object.keys(C_TYPE_BYTES), "enum"];

/** A member's type and, for an array, its length. */
export const MEMBER_TYPE = new RegExp(`^(${TYPES.join("|")})(?:\\[([1-9]\\d{0,3})\\])?$`);

function structure(ports: Record<string, PortSpec>): z.ZodType<{ symbol?: string; members: Record<string, string> }> {
  const type = z.string().regex(MEMBER_TYPE, `write one of ${TYPES.join(", ")}, with [length] for an array`);
  const members = z.record(z.string(), type).superRefine((members, context) => {
    for (
      const name of Object.keys(members).filter((name) => !Object.hasOwn(ports, name) && !name.startsWith("other_"))
    ) {
      const message = `this is no port of the structure; begin it with other_ if that is meant. ${
        suggest(name, Object.keys(ports))
      }`;
      context.addIssue({ code: "custom", path: [name], message });
    }
  });
  return z.strictObject({ symbol: symbol.optional(), members });
}

const passed = z.array(z.enum(["inputs", "outputs", "parameters"])).max(3).default([]);
const signalNames = z.union([z.string().min(1), z.array(z.string().min(1)).max(256)]).optional();
const signals = Object.fromEntries(keysOf(PORTS).map((key) => [key, signalNames])) as Record<
  PortKey,
  typeof signalNames
>;

const checksum = z.strictObject({
  algorithm: z.string().refine((name) => name === "sum" || name === "xor" || crc8Named(name), {
    error: ({ input }) =>
      `write sum, xor or the name of an 8-bit CRC. ${suggest(String(input), CRC8_CATALOGUE.map(({ name }) => name))}`,
  }),
  prefix: z.array(z.int().min(0).max(0xFF)).max(16).default([]),
});

/** The profile's file. */
export const schema = z.strictObject({
  seconds: z.strictObject({
    cycle: z.number().min(0.001).max(10),
    reaction: z.number().positive().max(60),
    start_up: z.number().min(0).max(120).default(2),
    power_off: z.number().positive().max(120).default(1),
  }),
  enums: z.strictObject({
    event_status: z.strictObject({ not_detected: code, high_risk: code, detected: code }).refine(distinct, DISTINCT),
    failure: z.strictObject({ none: code, failed: code }).refine(distinct, DISTINCT),
    service_disconnect: z.strictObject({ open: code, closed: code }).refine(distinct, DISTINCT),
    vehicle_states: z.record(z.string(), code).refine(distinct, DISTINCT)
      .refine((states) => Object.keys(states).length > 0 && Object.keys(states).length <= 64, "list 1 to 64 states"),
  }),
  parameters: z.strictObject({
    threshold: z.int().min(1).max(65_535),
    oscillation_cycles: z.int().min(0).max(100),
    oscillation_ratio: z.number().min(0).max(1),
    unit_disabled: z.boolean().default(false),
    pack_map: z.array(z.int().min(0).max(255)).length(SENSORS),
  }),
  fixed_parameters: z.array(z.enum(keysOf(PARAMETERS))).default([]),
  clean_air: z.number().min(0).default(0),
  oscillating_input: z.enum(["sensor_faults", "communication_failures", "pack_warnings", "pack_events"]).default(
    "sensor_faults",
  ),
  service_disconnect_open: z.strictObject({
    detection: z.boolean().default(true),
    lost_communication_fails: z.boolean().default(false),
  }).prefault({}),
  ecu: z.strictObject({
    volts: z.number().positive().max(60).default(12),
    signals: z.strictObject(signals),
    constants: z.record(z.string(), z.number()).default({}),
    counters: z.record(z.string(), z.int().min(1).max(65_535)).default({}),
    checksums: z.record(z.string(), checksum).default({}),
  }).optional(),
  library: z.strictObject({
    initialize: symbol,
    step: symbol,
    arguments: z.strictObject({ initialize: passed, step: passed }).prefault({}),
    inputs: structure(INPUTS),
    outputs: structure(OUTPUTS),
    parameters: structure(PARAMETERS).optional(),
  }).optional(),
}).superRefine(({ seconds, parameters, clean_air, ecu, library }, context) => {
  const refuse = (message: string, ...path: string[]): void => context.addIssue({ code: "custom", path, message });
  if (!ecu && !library) refuse("say how to reach the controller: give ecu, library or both");
  if (seconds.reaction < seconds.cycle) refuse("no controller can react in less than one cycle", "seconds", "reaction");
  if (seconds.reaction > 1000 * seconds.cycle) refuse("it may be 1000 cycles at most", "seconds", "reaction");
  if (clean_air >= parameters.threshold) refuse("clean air must read below parameters.threshold", "clean_air");
  for (const name of ["inputs", "outputs", "parameters"] as const) {
    if (!library?.[name]) {
      if (library && Object.values(library.arguments).flat().includes(name)) {
        refuse(`there is no library.${name}`, "library", "arguments");
      }
    } else if (!library[name].symbol && !Object.values(library.arguments).flat().includes(name)) {
      refuse("give its symbol, or list it in library.arguments", "library", name);
    }
  }
});

/** A validated profile. */
export type Settings = z.infer<typeof schema>;

/** Other built-in profiles, as the settings that differ. */
export const variants: Record<string, Record<string, unknown>> = {
  "other-codes": {
    enums: {
      event_status: { not_detected: 1, high_risk: 4, detected: 3 },
      failure: { none: 1, failed: 3 },
      service_disconnect: { open: 2, closed: 0 },
    },
    parameters: { threshold: 12_000, oscillation_cycles: 30, oscillation_ratio: 0.1 },
    oscillating_input: "pack_warnings",
  },
  "service-mode": { service_disconnect_open: { detection: false, lost_communication_fails: true } },
};
