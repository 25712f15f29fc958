import { InputError } from "../../rig/errors.ts";
import type { ProfileSpec, Reading } from "../../rig/suite.ts";
import { gateway } from "./gateway.ts";
import { type Position, scanOrder } from "./layout.ts";
import type { ModuleLink } from "./module_link.ts";
import { template } from "./profile_template.ts";
import { schema, type Settings } from "./settings.ts";
import { variants } from "./variants.ts";

/** The settings, and what follows from them. */
export interface Profile extends Settings {
  order: Position[];
  /** Absent when `module` is false. */
  link?: ModuleLink;
}

function readings({ matrix, clock_edge, enable }: Profile): Reading[] {
  const unused = { open: "they give 0 V", ignored: "they give anything", skipped: "the counter skips them" };
  return [{
    subject: "Which side of the 5 x 7 matrix is the row",
    used: `${matrix.rows} rows, with the reference row ${matrix.reference_row}`,
    other: `${12 - matrix.rows} rows`,
    setting: "matrix.rows",
    clauses: ["SEN-SCAN-02", "SEN-SCAN-04", "SEN-SCAN-05"],
  }, {
    subject: "The counter's positions that select nothing",
    used: unused[matrix.unused_positions],
    setting: "matrix.unused_positions",
    clauses: ["SEN-SCAN-02", "SEN-SCAN-03"],
  }, {
    subject: "The CLK edge that steps the scan",
    used: clock_edge,
    other: clock_edge === "both" ? "rising (section 2.3)" : "each edge (section 1)",
    setting: "clock_edge",
    clauses: ["SEN-SCAN-01", "SEN-MOD-04"],
  }, {
    subject: "What the enable signal does",
    used: enable.function.replace("_", " "),
    setting: "enable.function",
    clauses: ["SEN-SCAN-07"],
  }];
}

export const profile: ProfileSpec<Profile, Settings> = {
  schema,
  template,
  variants,
  resolve(settings, { dbc }): Profile {
    if (!settings) {
      throw new InputError(
        "A SENSIBAT board needs a profile, since its source gives no limits or part values. " +
          "Write one with `packproof init profile --device sensibat`, and pass it with --profile.",
      );
    }
    const link = settings.module ? gateway(settings.module.signals, dbc) : undefined;
    return { ...settings, order: scanOrder(settings.matrix), link };
  },
  readings,
  notes: ({ example }) => [
    "The source gives no limits, no I2C register map and no master protocol. All of them come from the profile, and " +
    "none is the consortium's.",
    ...example ? ["The profile's values are examples (example: true); they were agreed with no supplier."] : [],
  ],
};
