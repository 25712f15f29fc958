import { type Dbc, parseDbc } from "../../formats/dbc/mod.ts";
import { InputError } from "../../rig/errors.ts";
import type { InputFile, ProfileSpec, Reading } from "../../rig/suite.ts";
import { BUILT_IN_DBC } from "./built_in_dbc.ts";
import { template } from "./profile_template.ts";
import { schema, type Settings, variants } from "./settings.ts";
import { SignalMap } from "./signal_map.ts";
import { StructureMap } from "./structure_map.ts";

/** The settings, with the ports bound in each way that they give. */
export interface Profile extends Settings {
  signals?: SignalMap;
  structures?: StructureMap;
  /** The DBC file's name; absent for the built-in one. */
  dbcName?: string;
}

let builtIn: Dbc | undefined;

function bindSignals(settings: Settings, file?: InputFile): SignalMap | undefined {
  const { ecu } = settings;
  if (!ecu) return undefined;
  const dbc = file ? parseDbc(file.bytes, file.name) : builtIn ??= parseDbc(BUILT_IN_DBC, "built-in");
  const signals = new SignalMap({ ...settings, ecu }, dbc);
  // A port that the supplier's DBC file lacks is for RUN-PORT-01 to fail; these are mistakes of the user's.
  const mistake = signals.unresolved.find(({ setting }) => !file || !setting.startsWith("ecu.signals"));
  if (mistake) {
    const remedy = file ? "" : " The built-in DBC file was used: give the ECU's own with --dbc.";
    throw new InputError(`Cannot use the profile's ${mistake.setting}: ${mistake.reason}${remedy}`);
  }
  if (signals.mixedMessage) {
    throw new InputError(
      `Cannot use the profile's ecu.signals: the message ${signals.mixedMessage} would hold both inputs and outputs. Check the map against the DBC file.`,
    );
  }
  return signals;
}

function readings({ oscillating_input, service_disconnect_open: open }: Profile): Reading[] {
  return [
    {
      subject: "What oscillates",
      used: `Each element of ${oscillating_input}, by its changes from one cycle to the next`,
      setting: "oscillating_input",
      clauses: ["RUN-OSC-01", "RUN-OSC-02"],
    },
    {
      subject: "With the service disconnect open",
      used: `Gas readings ${open.detection ? "count" : "do not count"}, and lost communication is ${
        open.lost_communication_fails ? "a" : "no"
      } failure`,
      setting: "service_disconnect_open",
      clauses: ["RUN-MODE-04"],
    },
  ];
}

export const profile: ProfileSpec<Profile, Settings> = {
  schema,
  template,
  variants,
  resolve(settings, { dbc }): Profile {
    if (!settings) {
      throw new InputError(
        "Cannot judge a runaway controller without a profile: its source gives no enum values, times or signal names. " +
          "Write one with `packproof init profile --device runaway`, and give it with --profile.",
      );
    }
    const structures = settings.library && new StructureMap(settings.library, settings);
    return { ...settings, signals: bindSignals(settings, dbc), structures, dbcName: dbc?.name };
  },
  readings,
  notes: ({ signals, dbcName }) => [
    "The source gives no algorithm. Clauses marked inferred follow from the descriptions of its ports and parameters.",
    ...signals && !dbcName
      ? ["No DBC file was given, so an ECU is reached through the built-in example's messages."]
      : [],
  ],
};
