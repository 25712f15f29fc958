import { z } from "npm:zod@4.6.7";
import { benchJsonSchema } from "../drivers/bench_file/json_schema.ts";
import { POLICY_FORMAT, policySchema } from "../reports/gate/policy.ts";
import type { Devices } from "./devices.ts";

function settingsSchema(title: string, schema: z.ZodType, head: Record<string, object>): object {
  const json = z.toJSONSchema(schema, { io: "input", target: "draft-7", unrepresentable: "any" });
  return { title, ...json, properties: { ...head, version: { const: 1 }, ...json.properties } };
}

/** The JSON Schemas of the bench file, the policy and each device's profile, as text by file name. */
export async function jsonSchemas(devices: Devices): Promise<Map<string, string>> {
  const suites = await Promise.all(devices.keys.map(devices.suite));
  const schemas = new Map([
    ["bench", await benchJsonSchema(suites)],
    ["policy", settingsSchema("Packproof acceptance policy", policySchema, { format: { const: POLICY_FORMAT } })],
  ]);
  for (const { device, profile } of suites) {
    const head = { format: { const: "packproof-profile" }, device: { const: device } };
    if (profile) {
      schemas.set(
        `profile-${device}`,
        settingsSchema(`Packproof ${device} profile`, profile.schema as z.ZodType, head),
      );
    }
  }
  return new Map([...schemas].map(([name, schema]) => [`${name}.schema.json`, JSON.stringify(schema, null, 2) + "\n"]));
}
