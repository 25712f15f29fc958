import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "npm:zod@4.6.7";
import { readInput } from "../formats/read_input.ts";
import {
  type CheckName,
  CHECKS,
  SELFTEST_FILE,
  SELFTEST_FORMAT,
  SELFTEST_VERSION,
} from "../reports/selftest_record.ts";
import type { Catalog } from "../site/_lib/model.ts";
import { bounded, redactor } from "./site_redact.ts";

const MOST_BYTES = 16 * 1024 ** 2;

const text = z.string().transform((text) => bounded(text, 300));
const check = z.enum(Object.keys(CHECKS) as CheckName[]);
const number = z.number();

const PROBE = z.object({
  ...{ check, subject: text, clauses: z.array(text) },
  problems: z.array(z.string()).transform((all) => all.slice(0, 20).map(redactor())),
  sharpness: z.object({ limit: number, unit: text, step: number, smallestCaught: number.optional() }).optional(),
});

const SELFTEST = z.object({
  ...{ format: z.literal(SELFTEST_FORMAT), version: z.literal(SELFTEST_VERSION), made: z.iso.datetime() },
  ...{ release: text, seeds: number, quick: z.boolean(), only: z.array(text), checks: z.array(check).max(5) },
  passed: z.boolean(),
  devices: z.array(
    z.object({ device: text, title: text, suiteVersion: text, clauses: number, probes: z.array(PROBE) }),
  ),
});

/** The self-test's result, where `out` has one. */
export function readSelftest(out: string): Pick<Catalog, "selftest" | "damaged"> {
  const path = join(out, SELFTEST_FILE);
  if (!existsSync(path)) return { damaged: [] };
  try {
    const json = new TextDecoder().decode(readInput(path, MOST_BYTES).bytes);
    return { selftest: SELFTEST.parse(JSON.parse(json)), damaged: [] };
  } catch {
    return { damaged: [{ name: SELFTEST_FILE, problems: ["it is damaged, or needs a newer Packproof"] }] };
  }
}
