import { CannotRun } from "../../../rig/errors.ts";
import { type Findings, inconclusive, measure, note, notRun } from "../../../rig/findings.ts";
import { agreed, atMost, exactly } from "../../../rig/limits.ts";
import { manual } from "../clause.ts";
import {
  cellOutOfRange,
  cellStep,
  currentStep,
  DIRECTIONS,
  DISCHARGE,
  look,
  nominalOhms,
  ohmsLawAmps,
  type Pack,
  packClause,
  patience,
  provided,
  pulseAmps,
  ratedAmps,
  restart,
  rowNear,
  type Sight,
  sights,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { type CellValueName, cellValuesOf, read, waitUntil } from "../wire/mod.ts";
import { judgeCode, judgeDetection } from "./detection.ts";
import { provoke, sensorAt, unpluggedSensor, WITH_FAULTS } from "./faults.ts";

const source = manual("Understanding Failure Modes", "Failure Mitigation");
const OVER_RANGE = 1.2;

function needSensorSignals(pack: Pack): void {
  if (!pack.canSetCurrent) throw new CannotRun("the bench cannot set the current sensor's signals");
}

export const sensorFault = packClause({
  id: "ORI-SAFE-04",
  title: "A faulty current sensor sets P0AC0 and the current failsafe",
  requirement:
    "An unplugged current sensor, disagreeing channels or more than 120 % of rating set P0AC0 and the current failsafe; a profile with no sensor sets the failsafe too.",
  method:
    "Both signals go to 0 V; each range in turn shows a current that the other does not; both show more than 120 % each way. A current short of 120 % must set nothing.",
  source,
  async procedure(pack) {
    const { settings } = pack;
    const sensor = settings.current_sensor;
    if (!sensor) return await look(pack, "no sensor", {}, { ...WITH_FAULTS, after: settings.tolerances.fault_s });
    needSensorSignals(pack);
    const step = settings.tolerances.over_range_current_pct / 100;
    // The signal cannot leave its 0 to 5 V.
    const over = Math.min(OVER_RANGE * (1 + step), 0.995 * Math.min(sensor.zero_v, 5 - sensor.zero_v) / sensor.span_v);
    const faults = [
      unpluggedSensor(pack),
      ...sensor.count > 1 ? [unpluggedSensor(pack, true)] : [],
      sensorAt(pack, "the high range at 30 %, the low range at 0 A", 0, 0.3),
      sensorAt(pack, "the low range at its end, the high range at -20 %", 1, -0.2),
      ...[over, -over].map((share) => sensorAt(pack, `${Math.round(100 * share)} % of the rating`, share, share)),
    ];
    for (const fault of faults) {
      await provoke(pack, fault, "Current_Failsafe");
      await restart(pack);
    }
    const share = OVER_RANGE * (1 - step);
    const sound = sensorAt(pack, `${Math.round(100 * share)} % of the rating`, share, share);
    await sound.apply();
    await look(pack, "sound", { detail: sound.detail }, { ...WITH_FAULTS, after: settings.tolerances.fault_s });
  },
  judge: (trace, profile) => [
    sights(trace, profile, "no sensor").map((sight) =>
      sight.check("a profile with no sensor sets the current failsafe", sight.flag("Current_Failsafe"))
    ),
    sights<{ code: string }>(trace, profile, "fault").map((
      fault,
    ) => [judgeDetection(fault, "Current_Failsafe", "the current failsafe"), judgeCode(fault)]),
    sights(trace, profile, "sound").map((sight) =>
      sight.check("a current short of 120 % sets no failsafe", sight.flag("Current_Failsafe"), false)
    ),
  ],
});

/** The highest and the lowest drift point, each with the side on which the state of charge must then lie. */
function driftEnds({ state_of_charge }: Settings): { cell_v: number; soc_pct: number; side: number }[] {
  const points = state_of_charge.drift_points.toSorted((a, b) => a.cell_v - b.cell_v);
  if (points.length === 1) return [{ ...points[0], side: points[0].soc_pct > 50 ? 1 : -1 }];
  return points.length === 0 ? [] : [{ ...points.at(-1)!, side: 1 }, { ...points[0], side: -1 }];
}

/** With the low range stuck at 0 A, lets the high range and the cells show a real discharge. */
async function dischargeUnseen(pack: Pack, amps: number): Promise<void> {
  const { settings } = pack;
  await Promise.all([
    sensorAt(pack, "", 0, amps / ratedAmps(settings)).apply(),
    pack.setCells(
      settings.test.cell_v - Math.min(1.5 * amps, 0.7 * ohmsLawAmps(settings, DISCHARGE)) * nominalOhms(settings),
    ),
  ]);
}

function tripsOnOverCurrent({ relays }: Settings): boolean {
  return relays.discharge.enabled && relays.discharge.over_current;
}

async function loadInFailsafe(pack: Pack): Promise<void> {
  const { settings, bench } = pack;
  const base = 0.15 * ratedAmps(settings);
  await sensorAt(pack, "", 0, 0.3).apply();
  await waitUntil(bench, "Current_Failsafe", (set) => set === 1, 1.25 * settings.tolerances.fault_s);
  await look(pack, "entered", {}, { ...WITH_FAULTS, cells: ["CellResistance"] });
  for (const amps of [base, 3 * base, base, 3 * base]) {
    await dischargeUnseen(pack, amps);
    await bench.clock.sleep(0.8);
  }
  await look(pack, "stepped", {}, {
    signals: ["Pack_Current"],
    cells: ["CellVoltage", "CellOpenVoltage", "CellResistance"],
    after: 0,
  });
  await pack.setCells(settings.test.cell_v);
  if (!tripsOnOverCurrent(settings)) return;
  // A limit near the sensor's rating leaves no room above it.
  const room = 0.8 * ratedAmps(settings) - settings.discharge_limit.over_current_margin_a;
  const celsius = rowNear(settings, DISCHARGE, room, room);
  if (pulseAmps(settings, DISCHARGE) > room && celsius !== undefined && pack.thermistors.length > 0) {
    await pack.setTemperature(celsius);
  }
  await look(pack, "unloaded");
  const trip = (await read(bench, "Pack_DCL") ?? Infinity) + settings.discharge_limit.over_current_margin_a;
  const amps = trip + currentStep(settings, trip);
  if (amps > 1.1 * ratedAmps(settings)) return;
  await sensorAt(pack, "", 0, amps / ratedAmps(settings)).apply();
  await look(pack, "overloaded", {}, { during: 2 * settings.tolerances.response_s });
}

/** The largest difference between two values of the same cell. */
function largestGap(...sides: [Sight, CellValueName][]): number | undefined {
  const [first, second] = sides.map(([{ step, profile }, name]) => cellValuesOf(step, profile, name));
  const gaps = Array.from(
    { length: sides[0][0].settings.cells.count },
    (_, cell) => Math.abs(first[cell]! - second[cell]!),
  );
  return gaps.some(Number.isNaN) ? undefined : Math.max(...gaps);
}

function judgeLoad(entered: Sight, [stepped, unloaded, overloaded]: (Sight | undefined)[]): Findings {
  const { cell_v } = entered.settings.tolerances;
  const { where } = stepped!;
  const resistanceGap = largestGap([entered, "CellResistance"], [stepped!, "CellResistance"]);
  return [
    measure("current in the failsafe", stepped!.value("Pack_Current"), exactly(0, "A"), where),
    measure(
      "open-circuit voltage less cell voltage",
      largestGap([stepped!, "CellVoltage"], [stepped!, "CellOpenVoltage"]),
      agreed(atMost(cell_v, "V"), "tolerances.cell_v"),
      where,
    ),
    stepped!.check("resistances are not updated", resistanceGap, 0),
    !overloaded && tripsOnOverCurrent(entered.settings) && notRun("discharge enable trips beyond the sensor's range"),
    overloaded &&
    provided(
      unloaded!.isOn("dischargeEnable"),
      "discharge enable was off in the failsafe",
      () => overloaded.check("over-current trips nothing", overloaded.stays("dischargeEnable", true)),
    ),
  ];
}

export const degraded = packClause({
  id: "ORI-SAFE-05",
  title: "In the current failsafe the unit works on voltage alone",
  requirement:
    "In the current failsafe current reads 0 A, open-circuit voltage equals cell voltage, state of charge follows voltage, resistance updates and over-current trips stop, and voltage protection still works.",
  method:
    "The sensor's low range sticks at 0 A while its high range and the cells show steps of load, and then over-current. A cell leaves its range each way, and all cells go to the highest and the lowest drift point.",
  source,
  uses: ["dischargeEnable"],
  async procedure(pack, bench) {
    const { settings } = pack;
    const { cut_off_s, soc_pct } = settings.tolerances;
    if (settings.current_sensor) {
      needSensorSignals(pack);
      await loadInFailsafe(pack);
      if (pack.thermistors.length > 0) await pack.setTemperature(settings.test.temperature_c);
    } else await look(pack, "entered", {}, WITH_FAULTS);
    for (const direction of DIRECTIONS) {
      await pack.setCells(settings.test.cell_v);
      await look(pack, `${direction.name} allowed`, {}, { after: cut_off_s });
      await cellOutOfRange(pack, direction);
      await look(pack, direction.name, {}, { after: cut_off_s });
    }
    const { drift_delay_s, drift_pct_per_s } = settings.state_of_charge;
    for (const point of driftEnds(settings)) {
      await pack.setCells(point.cell_v + point.side * cellStep(settings));
      await waitUntil(
        bench,
        "Pack_SOC",
        (soc) => point.side * (soc - point.soc_pct) >= -soc_pct,
        patience(settings, drift_delay_s + 100 / drift_pct_per_s),
      );
      await look(pack, "drift point", { ...point, detail: `at ${point.cell_v} V` }, { after: 0 });
    }
  },
  judge(trace, profile, settings) {
    const seen = (name: string): Sight | undefined => sights(trace, profile, name)[0];
    const entered = seen("entered")!;
    if (!entered.flag("Current_Failsafe")) return inconclusive("the current failsafe did not begin");
    const points = sights<{ soc_pct: number; side: number }>(trace, profile, "drift point");
    return [
      settings.current_sensor !== null && judgeLoad(entered, ["stepped", "unloaded", "overloaded"].map(seen)),
      DIRECTIONS.map(({ name, limit }) => [
        seen(`${name} allowed`)!.check(
          `${name} is still allowed`,
          Math.sign(seen(`${name} allowed`)!.value(limit) ?? NaN),
          1,
        ),
        measure(`${name} limit with a cell out of range`, seen(name)!.value(limit), exactly(0, "A"), seen(name)!.where),
      ]),
      points.map((sight) => {
        const soc = sight.value("Pack_SOC");
        return sight.check(
          "state of charge follows the voltage",
          soc === undefined ? soc : sight.data.side * (soc - sight.data.soc_pct) >= -settings.tolerances.soc_pct,
        );
      }),
      points.length === 0 && note("The profile has no drift points for the state of charge to follow"),
    ];
  },
});
