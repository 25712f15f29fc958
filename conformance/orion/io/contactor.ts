import { type Findings, note, notRun } from "../../../rig/findings.ts";
import { manual } from "../clause.ts";
import { cellAt, defy, type Fault, openWire, unpluggedSensor } from "../failsafes/faults.ts";
import {
  cellStep,
  DIRECTIONS,
  look,
  measureDelay,
  MULTI_PURPOSE,
  type MultiPurpose,
  outputsFigure,
  outputsFor,
  type Pack,
  packClause,
  patience,
  PLAUSIBLE_VOLTS,
  provided,
  RELAYS,
  restart,
  setOneTemperature,
  type Sight,
  sights,
  temperatureStep,
  timerLimits,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { withoutOutput } from "./functions.ts";

const DELAY = 10;

/** Whether an output is on while its contactor should be closed. */
function onWhenClosed(settings: Settings, output: MultiPurpose): boolean {
  return output === "multiPurposeEnable" || !settings.outputs.contactor!.inverted;
}

/** Each limit of the contactor, and how to go `steps` past it; -1 is just inside. */
function excursions(pack: Pack): { detail: string; go(steps: number): Promise<void> }[] {
  const { settings } = pack;
  const { min_cell_v, max_cell_v, min_c, max_c } = settings.outputs.contactor!;
  const cell = (detail: string, index: number, volts: number, side: number): ReturnType<typeof excursions>[number] => (
    { detail, go: (steps) => pack.setCell(index, volts + side * steps * cellStep(settings)) }
  );
  const thermistor = (detail: string, celsius: number | null, side: number): ReturnType<typeof excursions> =>
    celsius === null ? [] : [{
      detail,
      go: (steps) => setOneTemperature(pack, celsius + side * steps * temperatureStep(settings), side > 0 ? 0 : -1),
    }];
  return [
    cell("a high cell", 0, max_cell_v, 1),
    cell("a low cell", settings.cells.count - 1, min_cell_v, -1),
    ...thermistor("heat", max_c, 1),
    ...thermistor("cold", min_c, -1),
  ];
}

function criticalFaults(pack: Pack): Fault[] {
  const { settings, bench } = pack;
  const enforced = DIRECTIONS.filter(({ name }) => pack.canSetCurrent && settings.relays[name].enabled);
  return [
    ...enforced.map(({ name, output, enforcement }) => ({
      detail: `${name} enforcement`,
      code: enforcement,
      apply: () => defy(pack, output),
      remove: () => pack.rest(),
    })),
    ...pack.canSetCurrent ? [unpluggedSensor(pack)] : [],
    ...bench.cells.info.opens ? [openWire(pack, 0)] : [],
    cellAt(pack, PLAUSIBLE_VOLTS.least / 2, "P0AFA"),
  ];
}

function judgeExcursion(trial: Sight, output: MultiPurpose, index: number): Findings {
  const { settings, profile } = trial;
  const closed = onWhenClosed(settings, output);
  const [inside, { step }] = [trial.one("inside")!, trial.one("beyond")!];
  const moving = trial.one("moving")!.step;
  const from = {
    t: (moving.start + moving.end) / 2,
    timeUncertainty: (moving.end - moving.start) / 2 + moving.moment("cells", 0).timeUncertainty,
  };
  return [
    inside.check("the contactor stays closed just inside a limit", inside.stays(output, closed)),
    inside.isOn(output) === closed &&
    measureDelay(
      "time beyond a limit until the contactor opens",
      step,
      from,
      whenOutput(step, profile, output, !closed),
      timerLimits(settings, DELAY),
      trial.where,
    ),
    index === 0 &&
    outputsFigure(
      trial.step,
      profile,
      `The contactor and ${trial.where.detail}`,
      { Pack_Inst_Voltage: "pack voltage" },
      [output],
      [{ label: "10 s", from: from.t, to: from.t + DELAY }],
    ),
  ];
}

export const contactor = packClause({
  id: "ORI-IO-14",
  title: "The contactor output opens on a lasting excursion or a critical fault",
  requirement:
    "The contactor output opens after 10 s beyond a voltage limit or an enabled temperature limit, or on P0A06, P0A07, P0AC0, P0A04, P0AFA, P0A01 or P0A03; its polarity is as set, but fixed on the multi-purpose enable.",
  method:
    "One cell or one thermistor approaches each limit for more than 10 s and then passes it. Each critical fault that the bench can provoke follows. P0A01 and P0A03 are faults of a tap for the whole pack, which a unit that sums its cells does not have.",
  source: manual("Multi-Purpose Output / Multi-Purpose Enable"),
  notApplicable: withoutOutput("contactor"),
  uses: [...MULTI_PURPOSE, ...RELAYS.slice(0, 2)],
  pins: (settings) => outputsFor(settings, "contactor"),
  async procedure(pack, bench) {
    const { settings } = pack;
    const wait = patience(settings, DELAY);
    for (const { detail, go } of excursions(pack)) {
      await bench.step("excursion", { detail }, async () => {
        await go(-1);
        await look(pack, "inside", {}, { during: wait });
        await bench.step("moving", null, () => go(1));
        await bench.step(
          "beyond",
          null,
          () =>
            Promise.all(
              outputsFor(settings, "contactor").map((output) =>
                waitOutput(bench, output, !onWhenClosed(settings, output), wait)
              ),
            ),
        );
      });
      await restart(pack);
    }
    for (const { detail, code, apply, remove } of criticalFaults(pack)) {
      await bench.step("fault", { detail, code }, async () => {
        await look(pack, "before", {}, { after: 0 });
        await apply();
        await look(pack, "after", {}, {
          codes: true,
          after: settings.tolerances.fault_s + settings.tolerances.response_s,
        });
      });
      await remove();
      await restart(pack);
    }
  },
  judge(trace, profile, settings) {
    const faults = sights<{ code: string }>(trace, profile, "fault");
    const enforced = DIRECTIONS.filter(({ name }) => settings.relays[name].enabled).map(({ enforcement }) =>
      enforcement
    );
    const untried = [...settings.current_sensor ? [...enforced, "P0AC0"] : [], "P0A04"].filter((code) =>
      !faults.some(({ data }) => data.code === code)
    );
    return [
      outputsFor(settings, "contactor").map((output) => {
        const closed = onWhenClosed(settings, output);
        return [
          sights(trace, profile, "excursion").map((trial, index) => judgeExcursion(trial, output, index)),
          faults.map((fault) => {
            const [before, after] = [fault.one("before")!, fault.one("after")!];
            return [
              before.check("the contactor is closed while all is well", before.isOn(output), closed),
              provided(
                after.hasCode(fault.data.code),
                `${fault.where.detail} did not set ${fault.data.code}`,
                () => after.check("the contactor opens on a critical fault", after.isOn(output), !closed),
              ),
            ];
          }),
        ];
      }),
      settings.readings.pack_voltage === "sum"
        ? note("P0A01 and P0A03 were not provoked: they concern a pack-voltage tap, and this unit sums its cells")
        : notRun("the rig has no channel for a pack-voltage tap, to provoke P0A01 and P0A03"),
      untried.length > 0 && notRun(`the bench cannot provoke ${untried.join(", ")}`),
    ];
  },
});
