import type { TableFigure } from "../../../rig/figures.ts";
import { check, type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { clause, manual, type Trace } from "../clause.ts";
import { leave, Pack, powerUp, provided } from "../pack/mod.ts";
import type { Profile } from "../profile.ts";
import { stepOf } from "../wire/layout.ts";
import {
  changesOf,
  clearCodes,
  findSource,
  lastCodes,
  lastValue,
  observe,
  readCodes,
  readParameter,
  repliesOf,
  type SignalName,
  unitOf,
} from "../wire/mod.ts";
import { CODE_FLAGS, VALUE_NAMES } from "../wire/names.ts";
import { decoderOf } from "../wire/sources.ts";
import { canProvokeCode, playFallibleModules, provokeCode } from "./provoke.ts";

/** Enough to show the sign, and too little to change anything else. */
const SHARE_OF_LOW_RANGE = 0.25;

/** The values that are both broadcast and offered over OBD2, but for readings that wander by nature. */
function offeredTwice(profile: Profile): SignalName[] {
  return VALUE_NAMES.filter((name) =>
    name !== "Isolation_ADC" && findSource(profile, name)?.message && profile.wire.parameters[name]
  );
}

/** How far two readings of a steady pack, taken moments apart, may differ. */
function slack({ tolerances, wire }: Profile, name: SignalName): number {
  const step = stepOf(wire.parameters[name]!.layout);
  if (name === "Pack_Current") return tolerances.current_a;
  if (unitOf(name) === "V") return name.includes("Cell") ? tolerances.cell_v : Math.max(step, tolerances.pack_v);
  return unitOf(name) === "" ? 0 : step;
}

function liveValues(step: Trace, profile: Profile): Findings {
  const replies = repliesOf(step, profile).filter((reply) => reply.kind === "parameter");
  const rows = offeredTwice(profile).flatMap((name) => {
    const parameter = profile.wire.parameters[name]!;
    const reply = replies.findLast(({ id }) => id === parameter.id);
    const asked = reply ? decoderOf(parameter)(reply.data) : NaN;
    const sent = changesOf(step, profile, name).map(({ value }) => value);
    const agrees = sent.some((value) => Math.abs(value - asked) <= slack(profile, name) + 1e-9);
    return sent.length > 0 ? [{ name, asked, sent: sent.at(-1)!, agrees }] : [];
  });
  if (rows.length === 0) return inconclusive("no value was both broadcast and offered over OBD2");
  const differing = rows.filter(({ agrees }) => !agrees);
  const detail = differing.map(({ name, asked, sent }) =>
    `${name}: ${Number.isNaN(asked) ? "no answer" : asked} against ${sent}`
  );
  const table: TableFigure = {
    kind: "table",
    title: "Live values",
    columns: ["Signal", "Broadcast", "OBD2", "Unit"],
    rows: rows.map(({ name, sent, asked }) => [name, sent, Number.isNaN(asked) ? null : asked, unitOf(name)]),
  };
  return [
    measure("values that differ from the broadcast", differing.length, exactly(0), { detail: detail[0] }),
    table,
  ];
}

function troubleCodes(trace: Trace, profile: Profile): Findings {
  const [[stored], [clearing]] = [trace.steps<{ provoked: boolean }>("stored"), trace.steps("clear")];
  const [before, after] = [lastCodes(stored, profile), lastCodes(clearing, profile)];
  const flagged = Object.values(CODE_FLAGS).flat().filter((code) => lastValue(stored, profile, code) === 1);
  const unlisted = flagged.filter((code) => !before?.includes(code));
  const answered = [
    check("the trouble codes can be read", before !== undefined && after !== undefined),
    check("clearing is confirmed", repliesOf(clearing, profile).some(({ kind }) => kind === "cleared")),
    before &&
    check("every flagged code is listed", unlisted.length === 0, { detail: unlisted.join(", ") || undefined }),
  ];
  if (!stored.data.provoked) {
    return [answered, notRun("the bench can provoke no trouble code, and the profile has no expansion module to play")];
  }
  const standing = lastCodes(trace.steps("standing")[0], profile);
  if (!before || !after || !standing) return [answered, inconclusive("a request for the codes went unanswered")];
  // A code that the unit had anyway may have a cause that lasts.
  const provoked = before.filter((code) => !standing.includes(code));
  const left = provoked.filter((code) => after.includes(code));
  const detail = left.length > 0 ? `${left.join(", ")} stayed` : provoked.join(", ");
  return [
    answered,
    provided(
      provoked.length > 0,
      "the faults that the rig made set no new code",
      () => check("clearing removes the codes", left.length === 0, { detail }),
    ),
  ];
}

export const diagnostics = clause({
  id: "ORI-CAN-08",
  title: "Trouble codes and live values over OBD2",
  requirement: "Trouble codes can be read and cleared over OBD2, and live values there agree with the broadcast.",
  method:
    "Asks for every value that is also broadcast. Then provokes codes by the current sensor, a thermistor or the " +
    "expansion module that it plays, removes their cause, reads them, clears them and reads again.",
  basis: "inferred",
  source: manual("Diagnostic Trouble Codes", "CANBUS Communication"),
  needs: ["can", "readyPower"],
  async procedure(bench): Promise<void> {
    const pack = new Pack(bench);
    const { profile, clock } = bench;
    const { tolerances, current_sensor } = pack.settings;
    const faultModules = playFallibleModules(pack);
    await pack.rest();
    if (!await powerUp(pack, pack.canPower("ready") ? "ready" : "both")) return;
    const names = offeredTwice(profile);
    if (pack.canSetCurrent && pack.mode === "ready") {
      await pack.setCurrent(SHARE_OF_LOW_RANGE * current_sensor!.low_range_a);
    }
    await clock.sleep(tolerances.response_s);
    await bench.step("live", null, async () => {
      await observe(bench, names);
      for (const name of names) await readParameter(bench, profile.wire.parameters[name]!.id);
      await observe(bench, names);
    });
    const clearAndRead = async (): Promise<void> => {
      await clearCodes(bench);
      await clock.sleep(tolerances.response_s);
      await readCodes(bench);
    };
    await bench.step("standing", null, clearAndRead);
    const provoked = canProvokeCode(pack) || pack.settings.thermistors.expansion_modules > 0;
    faultModules(true);
    if (provoked) await provokeCode(pack);
    faultModules(false);
    await pack.rest();
    await clock.sleep(tolerances.response_s);
    await bench.step("stored", { provoked }, async () => {
      await observe(bench, ["DTC_Flags_1", "DTC_Flags_2"]);
      await readCodes(bench);
    });
    await bench.step("clear", null, clearAndRead);
    await leave(pack);
  },
  judge(trace, profile): Findings {
    const [live] = trace.steps("live");
    if (!live) return inconclusive("the unit sent nothing after it was given power");
    return [liveValues(live, profile), troubleCodes(trace, profile)];
  },
});
