import type { RunRecord } from "../run_record.ts";
import { measurementsCsv } from "./csv.ts";
import { junitXml } from "./junit.ts";
import { markdownSummary } from "./markdown.ts";

/** The exports that are plain functions of the result, by file name. */
export const EXPORTS: Record<string, (run: RunRecord) => string> = {
  "junit.xml": junitXml,
  "measurements.csv": measurementsCsv,
  "summary.md": markdownSummary,
};
