import type { TimingFigure } from "../../../rig/figures.ts";
import { check, type Findings, measure } from "../../../rig/findings.ts";
import type { OutgoingFrame } from "../../../rig/frame.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import { thin } from "../../../rig/thin.ts";
import { manual, type Trace, unless } from "../clause.ts";
import {
  CHARGE,
  limitByCell,
  look,
  packClause,
  provided,
  rowNear,
  type Sight,
  sights,
  zeroCauses,
  zeroLimit,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { read, signalLane } from "../wire/mod.ts";

const [VEHICLE_LIMITS, VEHICLE_REQUEST, STATION_OFFER, STATION_STATUS] = [0x100, 0x102, 0x108, 0x109];
const [ENABLED, CHARGING, LOCKED, STOPPED] = [0x01, 0x01, 0x04, 0x20];
const PERIOD = 0.1;
const [STATION_VOLTS, STATION_AMPS, PROTOCOL] = [500, 250, 2];

function station(charging: boolean): OutgoingFrame[] {
  const status = charging ? CHARGING | LOCKED : STOPPED;
  return [
    { id: STATION_OFFER, data: Uint8Array.of(1, STATION_VOLTS & 0xFF, STATION_VOLTS >> 8, STATION_AMPS, 0, 0, 0, 0) },
    { id: STATION_STATUS, data: Uint8Array.of(PROTOCOL, 0, 0, 0, 0, status, 0xFF, 60) },
  ];
}

function lastData(step: Trace, id: number): Uint8Array | undefined {
  return step.frames("can2", { id, extended: false }).findLast(({ data }) => data.length === 8)?.data;
}

function requestIn({ step }: Sight, { chademo }: Settings): { amps: number; enabled: boolean } | undefined {
  const data = lastData(step, VEHICLE_REQUEST);
  return data && { amps: data[3], enabled: (data[chademo!.status_byte] & ENABLED) !== 0 };
}

export const chademo = packClause({
  id: "ORI-EVSE-04",
  title: "CHAdeMO charging",
  requirement: "On the second interface the unit gives a CHAdeMO station its highest voltage and a current no higher " +
    "than the charge limit, and ends the charge when that is zero.",
  method: "Plays a station, lowers the charge limit by half and then to zero, and reads the vehicle's messages.",
  source: manual("CHAdeMO Interface"),
  notApplicable: unless(({ chademo }) => chademo, "chademo is null"),
  needs: ["can2"],
  mode: "charge",
  async procedure(pack, bench): Promise<void> {
    const { settings } = pack;
    const after = settings.tolerances.response_s + 2 * PERIOD;
    let enabled = false;
    bench.can2.listen(({ id, data }) => {
      if (id === VEHICLE_REQUEST) enabled = (data[settings.chademo!.status_byte] & ENABLED) !== 0;
    });
    bench.can2.sendEvery(PERIOD, () => station(enabled));
    await bench.can2.next(() => enabled, 2 * settings.tolerances.start_up_s);
    await look(pack, "charging", { detail: "at the full limit" }, { after });
    const full = await read(bench, CHARGE.limit) ?? 0;
    const row = rowNear(settings, CHARGE, full / 2, full);
    // Without a current sensor the unit need not derate by Ohm's law.
    if (pack.canSetCells && settings.current_sensor) await limitByCell(pack, CHARGE, full / 2);
    else if (row !== undefined) await pack.setTemperature(row);
    await look(pack, "charging", { detail: "at a lower limit" }, { after });
    await zeroLimit(pack, CHARGE, zeroCauses(pack, CHARGE)[0]);
    await look(pack, "zero", {}, { after });
  },
  judge(trace, profile, settings): Findings {
    const [charging, [zero]] = [sights(trace, profile, "charging"), sights(trace, profile, "zero")];
    const limits = lastData(charging[0].step, VEHICLE_LIMITS);
    const volts = limits && limits[4] | limits[5] << 8;
    const request = lastData(charging[0].step, VEHICLE_REQUEST);
    const target = request && request[1] | request[2] << 8;
    const ended = requestIn(zero, settings);
    const asked = trace.frames("can2", { id: VEHICLE_REQUEST }).map((
      { t, data },
    ): [number, number] => [t, data[3] ?? 0]);
    const figure: TimingFigure = {
      kind: "timing",
      title: "The current asked of the station",
      from: trace.start,
      to: trace.end,
      lanes: [
        signalLane(trace, profile, CHARGE.limit, "charge limit"),
        { label: "current request", kind: "value", unit: "A", points: thin(asked) },
      ],
    };
    const highest = Math.floor(settings.chademo!.max_v);
    return [
      check(
        "it gives its highest voltage",
        volts !== undefined && volts >= highest && volts <= Math.ceil(settings.chademo!.max_v),
        {
          detail: `${volts ?? "no"} V for ${settings.chademo!.max_v} V`,
        },
      ),
      check(
        "its target voltage lies between the pack's and the highest",
        target !== undefined && target > settings.cells.count * settings.test.cell_v &&
          target <= Math.ceil(settings.chademo!.max_v),
        { detail: `${target ?? "no"} V` },
      ),
      charging.map((sight) => {
        const [request, limit] = [requestIn(sight, settings), sight.value(CHARGE.limit)];
        const excess = request && limit !== undefined ? request.amps - limit : undefined;
        return provided(limit, "the charge limit was zero from the start", () => [
          sight.check("it asks for a current", request !== undefined && request.enabled && request.amps > 0),
          measure(
            "request above the charge limit",
            excess,
            agreed(atMost(settings.tolerances.limit_a, "A"), "tolerances.limit_a"),
            sight.where,
          ),
        ]);
      }),
      provided(
        charging[1].value(CHARGE.limit)! < charging[0].value(CHARGE.limit)!,
        "the charge limit could not be lowered",
        () => undefined,
      ),
      provided(zero.value(CHARGE.limit) === 0, "the charge limit did not fall to zero", () =>
        // Falling silent ends a charge too, since the station times out.
        zero.check("a zero limit ends the charge", ended === undefined || (!ended.enabled && ended.amps === 0))),
      figure,
    ];
  },
});
