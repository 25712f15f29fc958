import { type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  type Direction,
  limitByCell,
  look,
  measureDelay,
  moveSoc,
  needCells,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  powerDown,
  powerUp,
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
import type { Settings } from "../profile.ts";
import { observe } from "../wire/mod.ts";
import { overload, tripCurrent } from "./over_current.ts";
import { enabledDirections, trip } from "./trips.ts";

const source = manual("Digital On/Off Outputs (Relay Outputs)");
const MINUTE = 60;
/** How long an output that should never return is watched. */
const LATCH_WATCH = 20;
const SOC_STEP = 1.5;

/** Holds a limit above zero but below `amps`. False if the bench cannot. */
async function holdLimitBelow(pack: Pack, direction: Direction, amps: number): Promise<boolean> {
  const celsius = pack.thermistors.length > 0 ? rowNear(pack.settings, direction, amps, amps) : undefined;
  if (celsius !== undefined) {
    await pack.setTemperature(celsius);
    if (pack.canSetCells) await pack.setCells(pack.settings.test.cell_v);
  } else if (pack.canSetCells) await limitByCell(pack, direction, 0.7 * amps);
  return celsius !== undefined || pack.canSetCells;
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
      await look(pack, "end", {}, { after: 0 });
    });

  await trial("time", tripByLimit, async () => {
    await release();
    if (returns) return;
    await restart(pack);
    await look(pack, "reset", {}, { after: 0 });
  });
  if (returns?.limit_a) {
    await trial("limit", tripByLimit, async () => {
      if (await holdLimitBelow(pack, direction, returns.limit_a!)) await hold();
      await release();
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

/** The directions whose relay returns quickly enough to use up its count within a minute. */
function chattering(settings: Settings): Direction[] {
  const most = settings.relays.most_returns_per_minute;
  return enabledDirections(settings).filter(({ name }) => {
    const { returns } = settings.relays[name];
    return most !== null && returns && (most + 1) * (returns.after_s + settings.tolerances.cut_off_s) < MINUTE;
  });
}

export const chatter = packClause({
  id: "ORI-RLY-06",
  title: "Too many returns latch an output off",
  requirement: "Too many returns in a minute latch an output off until a power cycle.",
  method:
    "Each enable output is tripped until it no longer returns. It is then watched for over a minute, and read after a power cycle.",
  source,
  notApplicable: unless(
    (settings) => chattering(settings).length > 0,
    "relays.most_returns_per_minute is null, or no relay can return that often",
  ),
  uses: RELAYS.slice(0, 2),
  async procedure(pack, bench) {
    const { settings } = pack;
    // A temperature would trip both directions at once.
    needCells(pack);
    for (const direction of chattering(settings)) {
      await bench.step(direction.name, null, async () => {
        for (let count = 0, back = true; back && count <= settings.relays.most_returns_per_minute!; count++) {
          back = await bench.step("round", null, async () => {
            if (!await trip(pack, direction.output)) return false;
            await pack.rest();
            return await waitOutput(
              bench,
              direction.output,
              true,
              patience(settings, settings.relays[direction.name].returns!.after_s),
            );
          });
        }
      });
    }
    await look(pack, "latched", {}, { during: MINUTE + 2 });
    await powerDown(pack);
    await powerUp(pack);
    await look(pack, "cycled", {}, { after: 0 });
  },
  judge: (trace, profile, settings) =>
    chattering(settings).map((direction) => {
      const [[run], [latched], [cycled]] = [direction.name, "latched", "cycled"].map((name) =>
        sights(trace, profile, name)
      );
      const relay = direction.output;
      const { label } = OUTPUTS[relay];
      const rounds = run.all("round");
      const returns = rounds.filter(({ step }) => whenOutput(step, profile, relay, true)).length;
      const most = settings.relays.most_returns_per_minute!;
      if (returns === 0) return inconclusive(`${label} did not trip and return even once`);
      if (run.step.end - run.step.start > MINUTE) return inconclusive(`the trips of ${label} took more than a minute`);
      return [
        measure(`returns of ${label}`, returns, exactly(most), { at: run.step.end }),
        returns < rounds.length && [
          latched.check(`${label} stays latched off`, latched.stays(relay, false)),
          cycled.check(`${label} is on after a power cycle`, cycled.isOn(relay)),
        ],
        outputsFigure(run.step, profile, `Repeated trips of ${label}`, { [direction.limit]: "limit" }, [relay]),
      ];
    }),
});
