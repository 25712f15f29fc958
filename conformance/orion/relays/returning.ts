import { type Findings, inconclusive, notRun } from "../../../rig/findings.ts";
import { manual, unless } from "../clause.ts";
import {
  type Direction,
  limitByCell,
  limitStep,
  look,
  measureDelay,
  moveSoc,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  provided,
  RELAYS,
  restart,
  rowNear,
  type Sight,
  sights,
  timerLimits,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import { observe } from "../wire/mod.ts";
import { overload, tripCurrent } from "./over_current.ts";
import { enabledDirections, trip } from "./trips.ts";

const source = manual("Digital On/Off Outputs (Relay Outputs)");
/** How long an output that should never return is watched. */
const LATCH_WATCH = 20;
const SOC_STEP = 1.5;

/**
 * Holds a limit just short of `amps` (side -1) or just past it (side 1). A cell comes closest, but would drift the
 * state of charge during a long wait; a row of the temperature table then serves.
 */
async function holdLimit(pack: Pack, direction: Direction, amps: number, side: -1 | 1, wait: number): Promise<void> {
  const { settings } = pack;
  const celsius = pack.thermistors.length > 0 ? rowNear(settings, direction, amps, amps) : undefined;
  const brief = wait + 2 * settings.tolerances.cut_off_s < settings.state_of_charge.drift_delay_s;
  if (pack.canSetCells && settings.current_sensor && (brief || celsius === undefined)) {
    return await limitByCell(pack, direction, Math.max(amps / 2, amps + side * limitStep(settings)));
  }
  if (pack.canSetCells) await pack.setCells(settings.test.cell_v);
  await pack.setTemperature(side < 0 && celsius !== undefined ? celsius : settings.test.temperature_c);
}

async function tryReturns(pack: Pack, direction: Direction): Promise<void> {
  const { bench, settings } = pack;
  const { returns, over_current } = settings.relays[direction.name];
  const relay = direction.output;
  const wait = returns ? patience(settings, returns.after_s) : LATCH_WATCH;
  const trial = async (
    name: string,
    turnOff: () => Promise<unknown>,
    then: () => Promise<unknown>,
    prepare?: () => Promise<unknown>,
  ): Promise<void> => {
    await restart(pack);
    await prepare?.();
    await bench.step(name, null, async () => {
      await look(pack, "before", {}, { after: 0 });
      await bench.step("trip", null, turnOff);
      await then();
    });
  };
  const tripByLimit = (): Promise<boolean> => trip(pack, relay);
  const hold = (): Promise<void> => look(pack, "held", {}, { during: wait });
  const release = (move: () => Promise<unknown> = () => pack.rest()): Promise<void> =>
    bench.step("released", null, async () => {
      await observe(bench, ["Relay_State"]);
      await move();
      await waitOutput(bench, relay, true, wait);
      await look(pack, "end", {}, { signals: ["Relay_Failsafe"], after: 0 });
    });

  await trial("time", tripByLimit, async () => {
    await release();
    if (returns) return;
    await restart(pack);
    await look(pack, "reset", {}, { after: 0 });
  });
  if (returns?.limit_a) {
    await trial("limit", tripByLimit, async () => {
      await holdLimit(pack, direction, returns.limit_a!, -1, wait);
      await hold();
      await release(() => holdLimit(pack, direction, returns.limit_a!, 1, wait));
    });
  }
  if (typeof returns?.soc_pct === "number" && pack.canSetCurrent && pack.canSetCells) {
    const soc = (side: number): number => returns.soc_pct! + side * direction.sign * SOC_STEP;
    await trial("soc", tripByLimit, async () => {
      await pack.rest();
      await hold();
      await release(() => moveSoc(pack, soc(1)));
    }, () => moveSoc(pack, soc(-1)));
  }
  if (over_current && pack.canSetCurrent) {
    let amps = 0;
    await trial(
      "over-current",
      () => overload(pack, relay, amps),
      release,
      async () => amps = await tripCurrent(pack, relay),
    );
  }
}

function judgeReturns(run: Sight, direction: Direction): Findings {
  const { settings, profile } = run;
  const { returns } = settings.relays[direction.name];
  const relay = direction.output;
  const { label } = OUTPUTS[relay];
  /** Whether the conditions beside the time hold. */
  const conditions = (sight: Sight): { limit: boolean; soc: boolean } => ({
    limit: (sight.value(direction.limit) ?? 0) > (returns?.limit_a ?? 0),
    soc: typeof returns?.soc_pct !== "number" ||
      direction.sign * ((sight.value("Pack_SOC") ?? NaN) - returns.soc_pct) > 0,
  });
  const trial = (
    name: string,
    judge: (trial: Sight, end: Sight, off: NonNullable<ReturnType<typeof whenOutput>>) => Findings,
  ): Findings =>
    run.all(name).map((trial) => {
      const off = trial.one("before")!.isOn(relay) && whenOutput(trial.one("trip")!.step, profile, relay, false);
      const end = trial.one("released")!.one("end")!;
      if (!off) return inconclusive(`${label} did not go from on to off`);
      const { limit, soc } = conditions(end);
      return provided(limit && soc, `the conditions for ${label} to return did not come about`, () =>
        judge(trial, end, off));
    });
  const withheld = (statement: string, unmet: (held: Sight) => boolean) => (trial: Sight, end: Sight): Findings => {
    const held = trial.one("held");
    return provided(held && unmet(held), `no condition of ${label} could be kept unmet`, () => [
      held!.check(`${label} stays off ${statement}`, held!.stays(relay, false)),
      end.check(`${label} returns once its conditions hold`, end.isOn(relay)),
    ]);
  };
  const untried = [
    typeof returns?.soc_pct === "number" && run.all("soc").length === 0 && "its state-of-charge condition",
    settings.relays[direction.name].over_current && run.all("over-current").length === 0 &&
    "its return after over-current",
  ].filter(Boolean);
  return [
    settings.current_sensor !== null && untried.length > 0 &&
    notRun(`${label}: the bench cannot set the current and cells for ${untried.join(" or ")}`),
    trial("time", (trial, end, off) => {
      const { step } = trial.one("released")!;
      const figure = outputsFigure(trial.step, profile, `The return of ${label}`, { [direction.limit]: "limit" }, [
        relay,
      ]);
      if (returns) {
        // The time may run from the trip or from its cause's end, and the limit needs a moment to come back.
        const limits = timerLimits(settings, returns.after_s);
        const late = Math.max(step.start - off.t, settings.tolerances.response_s - returns.after_s);
        const on = whenOutput(step, profile, relay, true);
        return [
          measureDelay(`time ${label} stays off`, step, off, on, { ...limits, high: limits.high! + late }),
          figure,
        ];
      }
      const reset = trial.one("reset")!;
      return [
        end.check(`${label} stays off until reset`, trial.one("released")!.stays(relay, false)),
        reset.check(`${label} is on after a reset`, reset.isOn(relay)),
        figure,
      ];
    }),
    trial(
      "limit",
      withheld("while the limit is short of its threshold", (held) => held.value(direction.limit)! < returns!.limit_a!),
    ),
    trial(
      "soc",
      withheld(
        "while the state of charge is short of its threshold",
        (held) => direction.sign * (held.value("Pack_SOC")! - returns!.soc_pct!) < 0,
      ),
    ),
    trial("over-current", (_, end) => {
      if (end.flag("Relay_Failsafe")) {
        return inconclusive(`the bench let the current outlast ${label}, which latched it`);
      }
      const back = returns?.after_over_current ?? false;
      return end.check(`${label} ${back ? "returns" : "stays off"} after over-current`, end.isOn(relay), back);
    }),
  ];
}

export const returning = packClause({
  id: "ORI-RLY-05",
  title: "An output returns only as it is set to",
  requirement:
    "An output stays off until reset, or comes back only after its least time and when all its enabled conditions hold.",
  method:
    `Each enable output is tripped by a zero limit, and timed. It is tripped again with each condition in turn kept unmet, and by over-current. One that should not return is watched for ${LATCH_WATCH} s.`,
  source,
  notApplicable: unless(
    (settings) => enabledDirections(settings).length > 0,
    "relays.discharge.enabled and relays.charge.enabled are false",
  ),
  uses: RELAYS.slice(0, 2),
  pins: (settings) => enabledDirections(settings).map(({ output }) => output),
  async procedure(pack, bench) {
    for (const direction of enabledDirections(pack.settings)) {
      await bench.step(direction.name, null, () => tryReturns(pack, direction));
    }
  },
  judge: (trace, profile, settings) =>
    enabledDirections(settings).map((direction) =>
      sights(trace, profile, direction.name).map((run) => judgeReturns(run, direction))
    ),
});
