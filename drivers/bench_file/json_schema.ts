import { z } from "npm:zod@4.6.7";
import type { ChannelKind } from "../../rig/ports.ts";
import type { Suite } from "../../rig/suite.ts";
import { DRIVERS } from "../registry.ts";
import { BENCH_FORMAT, BENCH_VERSION, benchSchema, CHANNEL_SHAPES, instrumentShape, PART_SHAPES } from "./schema.ts";

type Schema = Record<string, unknown> & { properties: Record<string, unknown> };

function shapeOf(schema: z.ZodType | undefined): z.ZodRawShape {
  return schema instanceof z.ZodObject ? schema.shape : {};
}

function jsonOf(shape: z.ZodRawShape): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(z.strictObject(shape), { io: "input", target: "draft-7" });
  return schema as Schema;
}

function reference(name: string): { $ref: string } {
  return { $ref: `#/definitions/${name}` };
}

/** The JSON Schema of a bench file, for editors. It knows the channels of these suites. */
export async function benchJsonSchema(suites: Suite[]): Promise<object> {
  const drivers = await Promise.all(Object.entries(DRIVERS).map(async ([key, load]) => ({ key, ...await load() })));
  // Which driver a channel's instrument has is beyond JSON Schema, so any driver's settings are offered.
  const channel = (kind: ChannelKind, own: z.ZodRawShape): Schema => {
    const theirs = drivers.flatMap(({ driver }) => Object.entries(jsonOf(shapeOf(driver.channels[kind])).properties));
    const merged = [...Map.groupBy(theirs, ([key]) => key)].map(([key, all]) => [
      key,
      all.length === 1 ? all[0][1] : { anyOf: all.map(([, schema]) => schema) },
    ]);
    const schema = jsonOf({ ...own, ..."facts" in own && { facts: z.unknown().optional() } });
    if ("switch" in own) schema.properties.switch = reference("switch");
    if ("wires" in own) schema.properties.wires = { type: "array", minItems: 1, items: reference("switch") };
    if ("units" in own) schema.properties.units = { type: "array", minItems: 1, items: reference("unit") };
    return { ...schema, properties: { ...Object.fromEntries(merged), ...schema.properties } };
  };
  const kinds = Object.entries(CHANNEL_SHAPES).map(([kind, own]) => [kind, channel(kind as ChannelKind, own)]);
  const when = (key: string, value: string, then: object): object => (
    { if: { properties: { [key]: { const: value } }, required: [key] }, then }
  );
  const instrument = {
    type: "object",
    required: ["driver"],
    properties: { driver: { enum: Object.keys(DRIVERS) } },
    allOf: drivers.map(({ key, driver }) =>
      when("driver", key, jsonOf({ ...shapeOf(driver.settings), ...instrumentShape }))
    ),
  };
  const channelsOf = ({ channels }: Suite): object => ({
    type: "object",
    additionalProperties: false,
    properties: Object.fromEntries(
      Object.entries(channels).map((
        [name, { kind, description }],
      ) => [name, { description, allOf: [reference(kind)] }]),
    ),
  });
  const outline = jsonOf({
    format: z.literal(BENCH_FORMAT).optional(),
    version: z.literal(BENCH_VERSION).optional(),
    ...benchSchema.shape,
  });
  outline.properties.instruments = { type: ["object", "null"], additionalProperties: instrument };
  outline.properties.emergency_stop = channel("digitalIn", PART_SHAPES.emergencyStop);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Packproof bench file",
    ...outline,
    allOf: suites.map((suite) => when("device", suite.device, { properties: { channels: channelsOf(suite) } })),
    definitions: {
      ...Object.fromEntries(kinds),
      switch: channel("digitalOut", PART_SHAPES.switch),
      unit: channel("cells", PART_SHAPES.unit),
    },
  };
}
