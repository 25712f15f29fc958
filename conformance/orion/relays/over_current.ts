import { inconclusive } from "../../../rig/findings.ts";
import { CannotRun } from "../../../rig/errors.ts";
import { manual, unless } from "../clause.ts";
import {
  agreedTime,
  appliedCurrent,
  currentStep,
  enabledRelays,
  firstSet,
  look,
  measureDelay,
  ohmsLawAmps,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  provided,
  ratedAmps,
  type Relay,
  relayOf,
  RELAYS,
  restart,
  rowNear,
  settle,
  sights,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { changesOf, observe, read } from "../wire/mod.ts";
import { directionOf, modeOf } from "./trips.ts";

function guarded(settings: Settings): Relay[] {
  return enabledRelays(settings).filter((relay) => relayOf(settings, relay).over_current);
}

/** Derates a relay's limit where the bench can, so that no pulse begins, and gives the current at which it must trip. */
export async function tripCurrent(pack: Pack, relay: Relay): Promise<number> {
  const { settings, bench } = pack;
  const direction = directionOf(relay);
  const { continuous_a, over_current_margin_a } = settings[direction.settings];
  const most = Math.min(continuous_a, ratedAmps(settings), await read(bench, direction.limit) ?? 0);
  const room = most - over_current_margin_a - currentStep(settings, most);
  const celsius = pack.thermistors.length > 0 ? rowNear(settings, direction, room, room) : undefined;
  if (celsius !== undefined) {
    await pack.setTemperature(celsius);
    await settle(pack);
  }
  const amps = (await read(bench, direction.limit) ?? 0) + over_current_margin_a;
  if (
    amps + currentStep(settings, amps) > Math.min(1.15 * ratedAmps(settings), ohmsLawAmps(settings, direction, celsius))
  ) {
    throw new CannotRun(`${OUTPUTS[relay].label} trips at ${amps} A, which is beyond the sensor or the cells`);
  }
  return amps;
}

/** Lets a current just above `amps` flow until the relay goes off, and stops it before that is an enforcement fault. */
export async function overload(pack: Pack, relay: Relay, amps: number): Promise<void> {
  const { settings, bench } = pack;
  await bench.step("above", null, async () => {
    await observe(bench, ["Relay_State"]);
    await pack.setCurrent(directionOf(relay).sign * (amps + currentStep(settings, amps)));
    await waitOutput(bench, relay, false, 1.5 * settings.tolerances.response_s);
  });
  await pack.setCurrent(0);
}

export const overCurrent = packClause({
  id: "ORI-RLY-04",
  title: "Over-current turns an output off",
  requirement: "Current above the limit by the set margin turns the output off; less does not.",
  method:
    "With the limit derated by temperature where the bench can, a current just short of the limit plus the margin flows, and then one just past it. Just is the agreed current tolerance.",
  source: manual("Digital On/Off Outputs (Relay Outputs)"),
  notApplicable: unless((settings) => guarded(settings).length > 0, "no enabled relay has over_current"),
  current: true,
  uses: RELAYS,
  pins: guarded,
  async procedure(pack, bench) {
    const { settings } = pack;
    for (const relay of guarded(settings)) {
      await restart(pack, modeOf(relay));
      const amps = await tripCurrent(pack, relay);
      await bench.step(relay, null, async () => {
        await look(pack, "before", {}, { after: 0 });
        await pack.setCurrent(directionOf(relay).sign * Math.max(0, amps - currentStep(settings, amps)));
        await look(pack, "below", {}, { during: 1.5 * settings.tolerances.response_s });
        await overload(pack, relay, amps);
      });
    }
  },
  judge: (trace, profile, settings) =>
    guarded(settings).map((relay) => {
      const [run] = sights(trace, profile, relay);
      const [before, below, above] = ["before", "below", "above"].map((name) => run.one(name)!);
      const { label } = OUTPUTS[relay];
      const { limit, sign, settings: key } = directionOf(relay);
      if (!before.isOn(relay)) return inconclusive(`${label} was off before any current flowed`);
      const limits = changesOf(run.step, profile, limit).map(({ value }) => value);
      // How far the current lay past the limit plus the margin, less what the unit may misread.
      const clearance = ({ step }: typeof below, limitAmps: number, side: number): number => {
        const { value, uncertainty } = appliedCurrent(step, settings);
        const misread = settings.tolerances.current_a + Math.abs(value) * settings.tolerances.current_pct / 100;
        return side * (sign * value - limitAmps - settings[key].over_current_margin_a) - uncertainty - misread;
      };
      const detail = ({ step }: typeof below): string =>
        `${(sign * appliedCurrent(step, settings).value).toFixed(1)} A at a limit of ${limits[0]} A`;
      const wentOff = whenOutput(below.step, profile, relay, false);
      const limitsBelow = changesOf(run.step.between(run.step.start, wentOff?.t ?? below.step.end), profile, limit).map(
        ({ value }) => value,
      );
      const from = firstSet(above.step, "currentLow", "currentHigh");
      return [
        provided(
          clearance(below, Math.min(...limitsBelow), -1) >= 0,
          `the current was not surely inside the margin of ${label}`,
          () => (
            { ...below.check(`${label} stays on inside the margin`, below.stays(relay, true)), detail: detail(below) }
          ),
        ),
        below.isOn(relay) &&
        provided(
          clearance(above, Math.max(...limits), 1) >= 0,
          `the current was not surely past the margin of ${label}`,
          () =>
            measureDelay(
              `${label} off after over-current`,
              above.step,
              from,
              whenOutput(above.step, profile, relay, false),
              agreedTime(settings, "response_s"),
              { detail: detail(above) },
            ),
        ),
        outputsFigure(run.step, profile, `Over-current and ${label}`, { Pack_Current: "current", [limit]: "limit" }, [
          relay,
        ]),
      ];
    }),
});
