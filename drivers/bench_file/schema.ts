// The settings that belong to the bench file itself, whichever driver is named.
import { z } from "npm:zod@4.6.7";
import type { ChannelKind } from "../../rig/ports.ts";

export const BENCH_FORMAT = "packproof-bench";
export const BENCH_VERSION = 1;

const MOST_CELLS = 1024;

const accuracy = z.strictObject({
  absolute: z.number().nonnegative().optional().describe("In the unit of the value"),
  percent: z.number().nonnegative().max(100).optional().describe("Of the value"),
}, { error: ({ code }) => code === "invalid_type" ? "write it as { absolute: 0.01, percent: 0.1 }" : undefined })
  .refine(
    ({ absolute = 0, percent = 0 }) => absolute + percent > 0,
    "no instrument is exact; give absolute, percent or both from its data sheet",
  );

const seconds = z.number().nonnegative().max(86400);
const settings = z.record(z.string(), z.unknown(), 'expected settings as "name: value" lines');
// "name:" with nothing under it is an empty map to whoever wrote it.
const named = z.record(z.string(), settings).nullish();

export const benchSchema = z.strictObject({
  device: z.string("write the key of a device, such as bas").optional().describe(
    "The key of the suite that this bench is wired for",
  ),
  simulated: z.boolean().optional().describe("True when `packproof simulate` plays the device"),
  instruments: named.describe("The instruments, by names of your choice"),
  channels: named.describe("What gives each of the suite's channels"),
  safe_order: z.array(z.string()).optional().describe("Channels to make safe first, in this order"),
  emergency_stop: settings.optional().describe("A digital input that stops the run while it is active"),
});

export const instrumentShape = {
  driver: z.string().describe("How the instrument is reached"),
  accuracy: accuracy.optional().describe("Of what it sets and reads, in its own unit"),
  current_accuracy: accuracy.optional().describe("Of the currents that a cell simulator reads back, in amperes"),
  time_uncertainty: seconds.positive().optional().describe("Seconds between an event and its time stamp, at most"),
  clock_tolerance: z.number().positive().max(0.1).optional().describe("Its clock's rate error, as a fraction"),
  calibration_due: z.iso.date("write a date as YYYY-MM-DD").optional().describe("The last day of its calibration"),
};

const channelShape = {
  instrument: z.string().optional().describe("The instrument that gives the channel"),
  manual: z.literal(true).optional().describe("The operator sets or reads it"),
  accuracy: accuracy.optional().describe("In the channel's unit; replaces the instrument's"),
  current_accuracy: instrumentShape.current_accuracy,
  time_uncertainty: instrumentShape.time_uncertainty,
  min: z.number().optional().describe("No procedure may set less"),
  max: z.number().optional().describe("No procedure may set more"),
  scale: z.number().refine((scale) => scale !== 0, "it cannot be 0").optional()
    .describe("The channel's value is the instrument's x scale + offset"),
  offset: z.number().optional().describe("Added after scale"),
  active_low: z.boolean().optional().describe("The physical level is the opposite of the channel's"),
  settle: seconds.optional().describe("Seconds to wait after each change"),
  switch: settings.optional().describe("A digital output whose relay connects it"),
  count: z.int().min(1).max(MOST_CELLS).optional().describe("The number of cells"),
  units: z.array(settings).min(1).optional().describe("The instruments of one stack, the lowest cells first"),
  wires: z.array(settings).min(1).optional().describe("For each cell, a digital output whose relay connects its tap"),
  facts: z.json().optional().describe("What the fixture holds, as its suite defines"),
};

const level = z.boolean("write true or false");
const volts = z.union([z.number().nonnegative(), z.literal("off")], 'write a voltage, or "off"');
const value = z.union([z.number(), z.literal("open")], 'write a number, or "open"');
const cellVolts = z.union([z.number().nonnegative(), z.array(z.number().nonnegative()).min(1).max(MOST_CELLS)]);

function shapeOf(keys: (keyof typeof channelShape)[], fixed?: z.ZodType, safe = fixed): z.ZodRawShape {
  return {
    ...Object.fromEntries(keys.map((key) => [key, channelShape[key]])),
    ...fixed && safe && {
      fixed: fixed.optional().describe("The one value that it has"),
      safe: safe.optional().describe("What it holds between clauses and after a run"),
    },
  };
}

const slow = ["instrument", "manual", "time_uncertainty"] as const;
const source = [...slow, "accuracy", "min", "max", "settle"] as const;

/** The bench file's own settings for each kind of channel. */
export const CHANNEL_SHAPES: Record<ChannelKind, z.ZodRawShape> = {
  can: shapeOf(["instrument", "time_uncertainty"]),
  digitalOut: shapeOf([...slow, "active_low", "settle"], level),
  digitalIn: shapeOf([...slow, "active_low"]),
  analogOut: shapeOf([...source, "scale", "offset", "switch"], value),
  analogIn: shapeOf([...slow, "accuracy", "scale", "offset"]),
  supply: shapeOf([...source, "switch"], z.number().nonnegative(), volts),
  cells: shapeOf([...source, "current_accuracy", "count", "units", "switch", "wires"], cellVolts, volts),
  i2c: shapeOf(["instrument", "time_uncertainty"]),
  operator: shapeOf(["manual"]),
  component: shapeOf(["instrument"]),
  fixture: shapeOf(["facts"]),
};

/** The same for what is no channel of the suite: a switch or wire, a unit of a stack, the emergency stop. */
export const PART_SHAPES = {
  switch: shapeOf(["instrument", "active_low"]),
  unit: shapeOf(["instrument"]),
  emergencyStop: shapeOf(["instrument", "active_low"]),
};

export type StatedAccuracy = z.infer<typeof accuracy>;
export type BenchSettings = z.infer<typeof benchSchema>;
export type InstrumentSettings = z.infer<z.ZodObject<typeof instrumentShape>>;
export type ChannelSettings = z.infer<z.ZodObject<typeof channelShape>> & {
  fixed?: boolean | number | number[] | "open";
  safe?: boolean | number | "off" | "open";
};
