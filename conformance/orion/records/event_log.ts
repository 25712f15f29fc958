import { CannotRun } from "../../../rig/errors.ts";
import type { TableFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure, note, notRun } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { oneCycle, oneHigh } from "../balancing/loads.ts";
import { canProvokeCode, provokeCode } from "../can/provoke.ts";
import { fallAsleep } from "../can/silence.ts";
import { manual } from "../clause.ts";
import {
  cellOutOfRange,
  DISCHARGE,
  type InputChannel,
  type Pack,
  packClause,
  patience,
  powerUp,
  provided,
} from "../pack/mod.ts";
import { pointsOf, voltsPast } from "../state_of_charge/moves.ts";
import { around, counterReadings, cyclePower, numbersOf, upload } from "./utility.ts";

const KINDS = {
  relay: "relay outputs turning on or off",
  input: "inputs being energized or de-energized",
  fault: "fault codes being set",
  drift: "state-of-charge drifts",
  balancing: "balancing engaging",
  sleep: "going to sleep",
  power_cycle: "power cycles",
  profile_update: "profile updates",
  all: "any kind",
} as const;

type Kind = keyof typeof KINDS;

const KEPT = 100;
const TOGGLE_SECONDS = 0.15;

function count({ bench }: Pack, kind: Kind): Promise<number> {
  return bench.operator.askNumber("count-events", `How many entries of the event log are of ${KINDS[kind]}?`, "", {
    kind,
  });
}

/** The input whose function does the least. */
function quietInput({ bench, settings }: Pack): InputChannel {
  const order = [
    "disabled",
    "keep_awake",
    "alternate_charge_limit",
    "alternate_min_cell",
    "clear_codes",
    "charger_plugged_in",
  ];
  const [input] = (["input1", "input2", "input3"] as const)
    .filter((name) => order.includes(settings.inputs[name]) && bench[name].canSet(true) && bench[name].canSet(false))
    .sort((a, b) => order.indexOf(settings.inputs[a]) - order.indexOf(settings.inputs[b]));
  if (!input) throw new CannotRun("the bench can switch no multi-purpose input");
  return input;
}

/** Makes every kind of event that the profile allows, and says which. */
async function provokeEach(pack: Pack): Promise<Kind[]> {
  const { bench: { clock }, settings } = pack;
  const { tolerances, state_of_charge } = settings;
  const kinds: Kind[] = ["input", "relay", "sleep", "profile_update", "power_cycle"];
  const [point] = pointsOf(settings, 1);
  if (point && settings.current_sensor) {
    await pack.setCells(voltsPast(settings, point));
    await clock.sleep(patience(settings, state_of_charge.drift_delay_s));
    kinds.push("drift");
  }
  await cellOutOfRange(pack, DISCHARGE);
  await clock.sleep(tolerances.cut_off_s + 1.5);
  await pack.rest();
  if (canProvokeCode(pack)) {
    await provokeCode(pack);
    kinds.push("fault");
  }
  await fallAsleep(pack);
  if (settings.balancing) {
    await powerUp(pack, "charge");
    await pack.setCells(oneHigh(settings));
    await clock.sleep(oneCycle(settings));
    await pack.rest();
    kinds.push("balancing");
  }
  await powerUp(pack);
  await upload(pack);
  return kinds;
}

export const eventLog = packClause({
  id: "ORI-STAT-06",
  title: "The event log",
  requirement: "The event log records each of its eight kinds of event and keeps the last 100; it and the counters " +
    "survive power loss.",
  method: "Switches an input more than 100 times, which pushes all older entries out. Then makes each kind of event, " +
    "takes power away, and has the operator count the entries.",
  source: manual("Internal Event Log", "Collected Statistics (Cell Warranty Data)"),
  // It erases records.
  stress: true,
  needs: ["operator"],
  async procedure(pack, bench): Promise<void> {
    const input = bench[quietInput(pack)];
    await bench.step("flooded", null, async () => {
      for (let edge = 0; edge < KEPT + 10; edge++) {
        await input.set(edge % 2 === 0);
        await bench.clock.sleep(TOGGLE_SECONDS);
      }
      for (const kind of ["all", "power_cycle"] as const) await count(pack, kind);
    });
    await pack.rest();
    const kinds = await provokeEach(pack);
    await around(pack, "power loss", {}, ["under_voltage_events"], () => cyclePower(pack));
    await bench.step("counted", { kinds }, async () => {
      for (const kind of kinds) await count(pack, kind);
    });
  },
  judge(trace, profile): Findings {
    const [[flooded], [lost], [counted]] = ["flooded", "power loss", "counted"].map((name) =>
      trace.steps<{ kinds: Kind[] }>(name)
    );
    const entries = (step: typeof flooded, kind: Kind): number => numbersOf(step, "count-events", { kind })[0].value;
    const [before, after] = counterReadings(lost, profile, "under_voltage_events");
    const { kinds } = counted.data;
    const untried = (Object.keys(KINDS) as Kind[]).filter((kind) => kind !== "all" && !kinds.includes(kind));
    const table: TableFigure = {
      kind: "table",
      title: "The event log after power loss",
      columns: ["Event", "Entries"],
      rows: kinds.map((kind) => [KINDS[kind], entries(counted, kind)]),
    };
    return [
      // The manual does not say how fast an input may switch and still be logged.
      provided(
        entries(flooded, "all") >= KEPT || entries(flooded, "power_cycle") === 0,
        "the unit logged too few of the input's changes to fill its log",
        () => [
          measure("entries kept", entries(flooded, "all"), exactly(KEPT)),
          check("the oldest entries give way", entries(flooded, "power_cycle") === 0),
        ],
      ),
      kinds.map((kind) =>
        check("each kind is logged, and survives power loss", entries(counted, kind) > 0, { detail: KINDS[kind] })
      ),
      provided(
        before?.value > 0,
        "no under-voltage event was counted, so there was nothing to lose",
        () => check("the counters survive power loss", after && after.value >= before.value),
      ),
      untried.map((kind) =>
        kind === "fault" ? notRun("the bench can provoke no fault code") : note(`The profile rules out ${KINDS[kind]}`)
      ),
      table,
    ];
  },
});
