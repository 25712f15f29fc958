import { z } from "npm:zod@4.6.7";
import { hexId } from "../../../rig/frame.ts";
import { COUNTER_NAMES, MESSAGE_SIGNAL_NAMES, VALUE_NAMES } from "./names.ts";

const identifier = z.int().min(0).max(0x1FFFFFFF);
const interfaces = z.union([z.literal(1), z.literal(2), z.literal("both")]).default(1);
const factor = z.number().refine((value) => value !== 0, "a factor cannot be 0").default(1);
const bitAt = (bit: number): z.ZodDefault<z.ZodInt> => z.int().min(0).max(15).default(bit);

const signal = z.strictObject({
  name: z.enum(MESSAGE_SIGNAL_NAMES),
  byte: z.int().min(0).max(7),
  bytes: z.int().min(1).max(4).default(1),
  bit: z.int().min(0).max(7).optional(),
  order: z.enum(["big", "little"]).default("big"),
  signed: z.boolean().default(false),
  factor,
  offset: z.number().default(0),
});

const message = z.strictObject({
  id: identifier,
  extended: z.boolean().optional(),
  length: z.int().min(1).max(8).default(8),
  period_ms: z.number().min(4).max(60_000),
  interface: interfaces,
  mode: z.enum(["always", "charge", "ready"]).default("always"),
  checksum: z.enum(["none", "id_and_length", "bytes_only"]).default("none"),
  signals: z.array(signal).default([]),
}).superRefine(({ id, extended, length, checksum, signals }, context) => {
  if (extended === false && id > 0x7FF) {
    context.addIssue({ code: "custom", path: ["extended"], message: `${hexId(id)} does not fit in 11 bits` });
  }
  const room = length - (checksum === "none" ? 0 : 1);
  const owners: string[] = [];
  signals.forEach(({ name, byte, bytes, bit }, index) => {
    const refuse = (message: string): void => context.addIssue({ code: "custom", path: ["signals", index], message });
    if (bit !== undefined && bytes > 1) return refuse(`${name} is one bit, so it cannot take ${bytes} bytes`);
    if (byte + bytes > room) return refuse(`${name} runs past the ${room} data bytes of ${hexId(id)}`);
    const [first, count] = bit === undefined ? [byte * 8, bytes * 8] : [byte * 8 + bit, 1];
    const owner = owners.slice(first, first + count).find(Boolean);
    if (owner) return refuse(`${name} overlaps ${owner}`);
    for (let at = first; at < first + count; at++) owners[at] = name;
  });
}).transform((checked) => ({ ...checked, extended: checked.extended ?? checked.id > 0x7FF }));

function canInterface(
  terminated: boolean,
): z.ZodPrefault<z.ZodType<{ bit_rate: number; terminated: boolean }, object>> {
  return z.strictObject({
    bit_rate: z.literal([125_000, 250_000, 500_000, 1_000_000]).default(500_000),
    terminated: z.boolean().default(terminated),
  }).prefault({});
}

/** The profile's `can` section. */
export const canSchema = z.strictObject({
  interface_1: canInterface(true),
  interface_2: canInterface(false),
  messages: z.array(message).max(15, "the unit sends 15 messages at most").default([]).superRefine(
    (messages, context) => {
      messages.forEach(({ id, extended }, index) => {
        if (messages.findIndex((other) => other.id === id && other.extended === extended) === index) return;
        const message = `${
          hexId(id)
        } is listed twice; for messages that share an identifier, give the DBC file instead`;
        context.addIssue({ code: "custom", path: [index, "id"], message });
      });
    },
  ),
  cell_broadcast: z.strictObject({
    enabled: z.boolean().default(false),
    id: z.int().min(0).max(0x7FF).default(0x36),
    period_ms: z.int().min(4).multipleOf(4).default(12),
    interface: interfaces,
  }).prefault({}),
  period_tolerance_percent: z.number().positive().max(25).default(2),
  late_by_ms: z.number().positive().default(10),
  termination_tolerance_percent: z.number().positive().max(25).default(5),
  relay_bits: z.strictObject({
    discharge: bitAt(0),
    charge: bitAt(1),
    charger_safety: bitAt(2),
    fault_lamp: bitAt(3),
    input_1: bitAt(4),
    always_on_power: bitAt(5),
    ready_power: bitAt(6),
    charge_power: bitAt(7),
    input_2: bitAt(8),
    input_3: bitAt(9),
    output_2: bitAt(11),
    output_3: bitAt(12),
    output_4: bitAt(13),
    enable: bitAt(14),
    output_1: bitAt(15),
  }).prefault({}),
  limit_reason_bits: z.strictObject({
    discharge_soc: bitAt(0),
    discharge_resistance: bitAt(1),
    discharge_temperature: bitAt(2),
    discharge_cell_voltage: bitAt(3),
    discharge_pack_voltage: bitAt(4),
    voltage_failsafe: bitAt(6),
    remote_module: bitAt(7),
    charge_soc: bitAt(9),
    charge_resistance: bitAt(10),
    charge_temperature: bitAt(11),
    charge_cell_voltage: bitAt(12),
    charge_pack_voltage: bitAt(13),
  }).prefault({}),
}).prefault({});

const parameter = z.int().min(0).max(0xFFFF);

const value = z.strictObject({
  id: parameter,
  bytes: z.int().min(1).max(4).default(2),
  signed: z.boolean().default(false),
  factor,
});

/** The profile's `obd2` section. */
export const obd2Schema = z.strictObject({
  request_id: z.int().min(0).max(0x7FF).default(0x7E3),
  reply_id: z.int().min(0).max(0x7FF).default(0x7EB),
  values: z.partialRecord(z.enum(VALUE_NAMES), value).default({}),
  counters: z.partialRecord(z.enum(COUNTER_NAMES), value).default({}),
  cell_resistances_id: parameter.default(0xF200),
  cell_open_voltages_id: parameter.default(0xF300),
}).prefault({});

export type CanSettings = z.output<typeof canSchema>;
export type Obd2Settings = z.output<typeof obd2Schema>;
