import { check, inconclusive, measure } from "../../../rig/findings.ts";
import { agreed, atLeast, atMost, within } from "../../../rig/limits.ts";
import { watchContinuousLimit } from "../captures/mod.ts";
import { manual, unless } from "../clause.ts";
import {
  appliedCurrent,
  boundsOf,
  currentStep,
  type Direction,
  DIRECTIONS,
  firstSet,
  look,
  measureDelay,
  outputsFigure,
  packClause,
  packWindow,
  patience,
  provided,
  pulseAmps,
  ratedAmps,
  restart,
  settle,
  type Sight,
  sights,
  timerLimits,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { changesOf, observe, read, waitUntil, whenFirst } from "../wire/mod.ts";
import { WITH_RESISTANCES } from "./ohms_law.ts";
import { bestRow, makeRoom } from "./room.ts";

const source = manual("How the BMS Calculates Current Limits", "Selecting Current Limit Settings");

/** The least that the derating causes leave of a limit. */
function leastDerated(sight: Sight, direction: Direction): number {
  const { maximum: _, ...causes } = boundsOf(sight, direction);
  return Math.min(...Object.values(causes).map(({ least }) => least));
}

export const maximum = packClause({
  id: "ORI-LIM-01",
  title: "With nothing derating, each limit is its maximum",
  requirement:
    "With nothing derating, the limit is the continuous maximum (the pulse maximum while a pulse is on offer), in whole amperes, and never more.",
  method:
    "The limits are watched with the pack at rest, under half the continuous current each way, and, where the resting pack derates one, with the causes taken away.",
  source,
  async procedure(pack) {
    await look(pack, "point", { detail: "at rest" }, { during: 2 });
    for (const direction of pack.canSetCurrent ? DIRECTIONS : []) {
      const amps = Math.min(
        pack.settings[direction.settings].continuous_a,
        await read(pack.bench, direction.limit) ?? 0,
        ratedAmps(pack.settings),
      ) / 2;
      await pack.setCurrent(direction.sign * amps);
      await look(pack, "point", { detail: `under a ${direction.name} current` }, WITH_RESISTANCES);
      await pack.setCurrent(0);
    }
    for (const direction of DIRECTIONS) {
      await pack.rest();
      if (await makeRoom(pack, direction, pulseAmps(pack.settings, direction))) {
        await look(pack, "point", { detail: `with nothing derating the ${direction.name} limit` }, WITH_RESISTANCES);
      }
    }
  },
  judge: (trace, profile, settings) =>
    DIRECTIONS.map((direction) => {
      const most = pulseAmps(settings, direction);
      const values = changesOf(trace, profile, direction.limit).map(({ value }) => value);
      if (values.length === 0) return inconclusive(`the unit reported no ${direction.name} limit`);
      const points = sights(trace, profile, "point");
      const reachable = Math.min(settings[direction.settings].continuous_a, bestRow(settings, direction));
      return [
        !points.some((sight) => leastDerated(sight, direction) >= reachable - settings.tolerances.limit_a) &&
        inconclusive(`something derated the ${direction.name} limit at every test point`),
        measure(`highest ${direction.name} limit`, Math.max(...values), atMost(most, "A")),
        check("limits are whole amperes", values.every((amps) => Math.abs(amps - Math.round(amps)) < 1e-6)),
        points.map((sight) => {
          const least = Math.min(most, leastDerated(sight, direction)) - settings.tolerances.limit_a;
          const limits = agreed(atLeast(least, "A"), "tolerances.limit_a");
          return measure(`lowest ${direction.name} limit`, sight.value(direction.limit), limits, sight.where);
        }),
      ];
    }),
  watch: watchContinuousLimit,
});

const pulsed = (settings: Settings): Direction[] =>
  DIRECTIONS.filter((direction) =>
    settings[direction.settings].pulse && bestRow(settings, direction) > settings[direction.settings].continuous_a
  );
const noPulse = unless(
  (settings) => pulsed(settings).length > 0,
  "discharge_limit.pulse and charge_limit.pulse are null, or by_temperature_a never allows a pulse",
);

function restAmps(settings: Settings, direction: Direction): number {
  const { continuous_a, pulse } = settings[direction.settings];
  return continuous_a * pulse!.rest_pct / 100;
}

const pulses = packWindow({
  current: true,
  async procedure(pack, bench) {
    const { settings } = pack;
    for (const [index, direction] of pulsed(settings).entries()) {
      const { continuous_a, pulse } = settings[direction.settings];
      if (index > 0) await restart(pack);
      if (await makeRoom(pack, direction, pulseAmps(settings, direction))) await settle(pack);
      await bench.step(direction.name, null, async () => {
        await look(pack, "offer", {}, { after: 0 });
        const offered = Math.min(
          await read(bench, direction.limit) ?? 0,
          pulseAmps(settings, direction),
          ratedAmps(settings),
        );
        const amps = continuous_a + currentStep(settings, continuous_a);
        if (amps > offered) return;
        await bench.step("pulse", null, async () => {
          await pack.setCurrent(direction.sign * amps);
          await waitUntil(bench, direction.limit, (limit) => limit <= continuous_a, patience(settings, pulse!.time_s));
        });
        await pack.setCurrent(0);
        await bench.step("rest", null, async () => {
          await observe(bench, [direction.limit], Math.min(settings.tolerances.response_s, pulse!.rest_s / 2));
          const rested = restAmps(settings, direction) + settings.tolerances.limit_a;
          await waitUntil(bench, direction.limit, (limit) => limit > rested, patience(settings, pulse!.rest_s));
        });
      });
    }
  },
});

export const pulseTime = packClause({
  id: "ORI-LIM-10",
  title: "A pulse is offered, for no longer than its time",
  requirement: "The pulse limit is offered, and for no longer than the pulse time.",
  method: "A current just above the continuous maximum flows until the limit falls to that or below.",
  source,
  notApplicable: noPulse,
  window: pulses,
  judge: (trace, profile, settings) =>
    pulsed(settings).map((direction) => {
      const [run] = sights(trace, profile, direction.name);
      const [offer, pulse] = [run.one("offer")!, run.one("pulse")];
      const { continuous_a, pulse: set } = settings[direction.settings];
      const least = Math.min(pulseAmps(settings, direction), leastDerated(offer, direction));
      if (!(least > continuous_a)) return inconclusive(`the profile derates the ${direction.name} pulse away at rest`);
      const offered = agreed(atLeast(least - settings.tolerances.limit_a, "A"), "tolerances.limit_a");
      return [
        measure(`${direction.name} pulse on offer`, offer.value(direction.limit), offered, offer.where),
        provided(pulse, `no ${direction.name} pulse could be drawn`, () => {
          const from = firstSet(pulse!.step, "currentLow", "currentHigh");
          const end = whenFirst(pulse!.step, profile, direction.limit, (amps) => amps <= continuous_a);
          const limits = { ...timerLimits(settings, set!.time_s), low: null };
          const detail = `at ${Math.abs(appliedCurrent(pulse!.step, settings).value).toFixed(0)} A`;
          const span = { label: "pulse time", from: from.t, to: from.t + set!.time_s };
          return [
            measureDelay(`${direction.name} pulse length`, pulse!.step, from, end, limits, { detail }),
            outputsFigure(
              run.step,
              profile,
              `A ${direction.name} pulse`,
              { Pack_Current: "current", [direction.limit]: "limit" },
              [],
              [span],
            ),
          ];
        }),
      ];
    }),
});

export const restTime = packClause({
  id: "ORI-LIM-11",
  title: "The rest limit follows a pulse",
  requirement: "After a pulse the rest limit holds for the rest time.",
  method: "The current stops as the pulse ends, and the limit is watched until it rises again.",
  source,
  notApplicable: noPulse,
  window: pulses,
  judge: (trace, profile, settings) =>
    pulsed(settings).map((direction) => {
      const [run] = sights(trace, profile, direction.name);
      const [pulse, rest] = [run.one("pulse"), run.one("rest")];
      const { continuous_a, pulse: set } = settings[direction.settings];
      const from = pulse && whenFirst(pulse.step, profile, direction.limit, (amps) => amps <= continuous_a);
      if (!from || !rest) return inconclusive(`no ${direction.name} pulse came to its end`);
      const { limit_a } = settings.tolerances;
      const expected = restAmps(settings, direction);
      const values = changesOf(rest.step, profile, direction.limit).map(({ value }) => value);
      const limits = agreed(within(expected, limit_a, "A"), "tolerances.limit_a");
      const end = whenFirst(rest.step, profile, direction.limit, (amps) => amps > values[0] + limit_a);
      const span = { label: "rest time", from: from.t, to: from.t + set!.rest_s };
      return [
        values.filter((amps, index) => index === 0 || amps <= values[0] + limit_a).map((amps) =>
          measure(`${direction.name} rest limit`, amps, limits, { at: rest.step.start })
        ),
        measureDelay(`${direction.name} rest time`, rest.step, from, end, timerLimits(settings, set!.rest_s)),
        outputsFigure(
          run.step,
          profile,
          `The rest after a ${direction.name} pulse`,
          { Pack_Current: "current", [direction.limit]: "limit" },
          [],
          [span],
        ),
      ];
    }),
});
