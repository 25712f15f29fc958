import { inconclusive } from "../../../rig/findings.ts";
import { watchSocDerating } from "../captures/mod.ts";
import { manual, unless } from "../clause.ts";
import {
  boundsOf,
  type Direction,
  DIRECTIONS,
  limitError,
  look,
  moveSoc,
  needCells,
  packClause,
  restart,
  sights,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { limitCurve } from "./curve.ts";

/** The directions that derate by state of charge. */
export function socDerated(settings: Settings): Direction[] {
  return DIRECTIONS.filter((direction) => settings[direction.settings].by_soc);
}

/** The state of charge that lies `share` of the way from the threshold to where the test ends. */
export function socPast(settings: Settings, direction: Direction, share: number): number {
  const { by_soc, continuous_a } = settings[direction.settings];
  const room = direction.sign > 0 ? by_soc!.threshold_pct : 100 - by_soc!.threshold_pct;
  const span = Math.min(0.6 * continuous_a / by_soc!.a_per_pct, 0.8 * room, 12);
  return by_soc!.threshold_pct - direction.sign * share * span;
}

export const socDerating = packClause({
  id: "ORI-LIM-04",
  title: "Limits fall past the state-of-charge threshold",
  requirement: "Each limit falls by the set amperes per percent past its state-of-charge threshold.",
  method:
    "A current moves the state of charge to a point before the threshold and to four beyond it. The limit is held against the state of charge that the unit reports.",
  source: manual("How the BMS Calculates Current Limits", "Selecting Current Limit Settings"),
  notApplicable: unless(
    (settings) => socDerated(settings).length > 0,
    "discharge_limit.by_soc and charge_limit.by_soc are null",
  ),
  current: true,
  async procedure(pack) {
    // Cells that do not sag under the current would seem to reach a drift point.
    needCells(pack);
    for (const [index, direction] of socDerated(pack.settings).entries()) {
      if (index > 0) await restart(pack);
      for (const share of [-0.15, 0.15, 0.4, 0.7, 1]) {
        const soc = socPast(pack.settings, direction, share);
        const reached = await moveSoc(pack, soc);
        await look(pack, direction.name, { detail: `near ${soc.toFixed(1)} %` });
        if (!reached) break;
      }
    }
  },
  judge: (trace, profile, settings) =>
    socDerated(settings).map((direction) => {
      const points = sights(trace, profile, direction.name);
      const derated = points.filter((sight) =>
        boundsOf(sight, direction).soc.most < settings[direction.settings].continuous_a
      );
      return [
        points.map((sight) => limitError(sight, direction, ["soc"])),
        derated.length < 2 && inconclusive(`the state of charge did not get far past the ${direction.name} threshold`),
        limitCurve(
          direction,
          points,
          { label: "State of charge", unit: "%" },
          (sight) => sight.value("Pack_SOC") ?? NaN,
        ),
      ];
    }),
  watch: watchSocDerating,
});
