import { z } from "npm:zod@4.6.7";
import { InputError } from "../../rig/errors.ts";
import { ThinEvidence } from "../../rig/findings.ts";
import type { ProfileSpec } from "../../rig/suite.ts";
import { contradictions } from "./profile_checks.ts";
import { readingsOf } from "./profile_readings.ts";
import { sections, tolerancesSchema } from "./profile_sections.ts";
import { SETTINGS_TEMPLATE } from "./profile_template.ts";
import { VARIANTS } from "./profile_variants.ts";
import { resolveWire } from "./wire/resolve.ts";
import { canSchema, obd2Schema } from "./wire/schema.ts";
import { WIRE_TEMPLATE } from "./wire/template.ts";

const schema = z.strictObject({ ...sections, can: canSchema, obd2: obd2Schema }).superRefine((settings, context) => {
  for (const [path, message] of contradictions(settings)) {
    context.addIssue({ code: "custom", path: path.split("."), message });
  }
});

/** The validated profile file. */
export type Settings = z.output<typeof schema>;

/** What clauses get. */
export interface Profile {
  /** Absent only for a capture that came with no profile. */
  settings?: Settings;
  /** The agreed tolerances, or the default ones where there is no profile. */
  tolerances: Settings["tolerances"];
  /** Where each quantity is on the wire. */
  wire: ReturnType<typeof resolveWire>;
}

/** The settings, which every run on a bench has. */
export function settingsOf({ settings }: Profile): Settings {
  if (!settings) throw new ThinEvidence("there is no profile to judge against");
  return settings;
}

/** How the profile is read. */
export const profileSpec: ProfileSpec<Profile, Settings> = {
  schema,
  template: `${SETTINGS_TEMPLATE}\n${WIRE_TEMPLATE}`,
  variants: VARIANTS,
  resolve(settings, inputs): Profile {
    if (!settings && inputs.source !== "capture") {
      throw new InputError(
        "Cannot test an Orion BMS 2 without its settings. Write them into the file that " +
          "`packproof init profile --device orion` gives, and name it with --profile.",
      );
    }
    const tolerances = settings?.tolerances ?? tolerancesSchema.parse({});
    return { settings, tolerances, wire: resolveWire(settings, inputs) };
  },
  readings: ({ settings }) => settings ? readingsOf(settings) : [],
  notes: ({ wire }) => [...wire.notes],
};
