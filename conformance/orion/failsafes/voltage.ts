import { CannotRun } from "../../../rig/errors.ts";
import { check, type Findings, inconclusive, note, notRun } from "../../../rig/findings.ts";
import { manual } from "../clause.ts";
import {
  agreedTime,
  cellStep,
  type Direction,
  DIRECTIONS,
  enabledRelays,
  look,
  measureDelay,
  OUTPUTS,
  outputsFigure,
  type Pack,
  packClause,
  patience,
  PLAUSIBLE_VOLTS,
  powerUp,
  RELAYS,
  restart,
  type Sight,
  sights,
  timerLimits,
  timerSlack,
  whenOutput,
} from "../pack/mod.ts";
import { directionOf, relayModes, relaysUntried } from "../relays/trips.ts";
import { clearCodes, observe, periodOf, valuesOf, whenFirst } from "../wire/mod.ts";
import { judgeCode, judgeDetection } from "./detection.ts";
import { cellAt, cutLink, type Fault, openWire, provoke, resistiveTap, WITH_FAULTS } from "./faults.ts";

const source = manual("Understanding Failure Modes", "Failure Mitigation");

async function eachFault(
  pack: Pack,
  faults: readonly Fault[],
  then?: (index: number) => Promise<unknown>,
): Promise<void> {
  for (const [index, fault] of faults.entries()) {
    await provoke(pack, fault, "Voltage_Failsafe");
    await then?.(index);
    await fault.remove();
    await restart(pack);
  }
}

export const openTap = packClause({
  id: "ORI-SAFE-01",
  title: "An open tap sets its code and the voltage failsafe",
  requirement: "An open or high-resistance tap sets an open-wire code for that tap, and the voltage failsafe.",
  method:
    "Each tap is opened in turn, or as many as the profile agrees, spread over the pack, and the first is given a high resistance. The wire does not say which tap a code means, so an operator reads that in the utility for the first, the last and the resistive one.",
  source,
  async procedure(pack, bench) {
    const { count } = pack.settings.cells;
    const tried = Math.min(count, pack.settings.test.open_taps ?? count);
    const resistive = bench.tapResistance.canSet(pack.settings.test.high_tap_ohm);
    const cells = resistive && !bench.cells.info.opens
      ? []
      : Array.from({ length: tried }, (_, index) => Math.round(index * (count - 1) / Math.max(1, tried - 1)));
    await eachFault(
      pack,
      [...cells.map((cell) => openWire(pack, cell)), ...resistive ? [resistiveTap(pack)] : []],
      async (index) => {
        const cell = cells[index] ?? 0;
        if (!bench.has("operator") || ![0, count - 1].includes(cell)) return;
        const text =
          "Which cell does the open-wire fault name in the utility? Give the lowest of several, or 0 for none.";
        await bench.operator.askNumber("read-open-tap", text, "", { opened: cell + 1 });
      },
    );
  },
  judge: (trace, profile, { cells, test }) => [
    sights<{ code: string }>(trace, profile, "fault").map((
      fault,
    ) => [judgeDetection(fault, "Voltage_Failsafe", "the voltage failsafe"), judgeCode(fault)]),
    trace.answers("read-open-tap").map(({ value, details, t }) => {
      const { opened } = details as { opened: number };
      return check("the fault names the open tap", value === opened, {
        at: t,
        detail: `cell ${value} for cell ${opened}`,
      });
    }),
    !trace.has("operator") && notRun("the bench lacks an operator, to read which tap the code names"),
    !trace.samples("tapResistance").some(({ value }) => value > 0) &&
    notRun("the bench lacks a tapResistance that gives test.high_tap_ohm"),
    !trace.channel("cells")?.opens && notRun("the bench's cells cannot open a wire"),
    (test.open_taps ?? Infinity) < cells.count &&
    note(`${test.open_taps} of ${cells.count} taps were opened, by test.open_taps`),
  ],
});

export const implausibleCell = packClause({
  id: "ORI-SAFE-02",
  title: "An implausible cell or a lost module sets the voltage failsafe",
  requirement: "A cell below 0.09 V or above 5 V, or a lost remote module, sets the voltage failsafe.",
  method:
    "One cell goes just inside and just outside each bound. The link to a remote module is cut where the profile has one. More than 5 V on a tap may damage the unit.",
  source,
  stress: true,
  async procedure(pack, bench) {
    const { settings } = pack;
    const step = cellStep(settings);
    const bounds = [[PLAUSIBLE_VOLTS.least, -1, "P0AFA"], [PLAUSIBLE_VOLTS.most, 1, "P0A0D"]] as const;
    for (const [volts, side, code] of bounds) {
      if (side > 0 && !bench.cells.canSet([volts + step])) {
        bench.mark("out of reach");
        continue;
      }
      const inside = cellAt(pack, volts - side * step, code);
      await inside.apply();
      await look(pack, "inside", { detail: inside.detail }, { ...WITH_FAULTS, after: settings.tolerances.fault_s });
      await eachFault(pack, [cellAt(pack, volts + side * step, code)]);
    }
    if (settings.cells.remote_modules > 0 && bench.has("remoteLinkCut")) await eachFault(pack, [cutLink(pack)]);
  },
  judge: (trace, profile, { cells }) => [
    sights(trace, profile, "inside").map((sight) =>
      sight.check("a plausible cell sets no failsafe", sight.flag("Voltage_Failsafe"), false)
    ),
    sights(trace, profile, "fault").map((fault) => judgeDetection(fault, "Voltage_Failsafe", "the voltage failsafe")),
    trace.marks("out of reach").length > 0 && notRun("the bench's cells cannot go above 5 V"),
    cells.remote_modules > 0 && !trace.has("remoteLinkCut") && notRun("the bench lacks remoteLinkCut"),
  ],
});

/** A cause of the voltage failsafe that leaves every cell in range, so that nothing else lowers the limits. */
function quietCause(pack: Pack): Fault {
  const { bench, settings } = pack;
  if (bench.cells.info.opens) return openWire(pack, settings.cells.count >> 1);
  if (bench.has("tapResistance")) return resistiveTap(pack);
  if (settings.cells.remote_modules > 0 && bench.has("remoteLinkCut")) return cutLink(pack);
  throw new CannotRun("the bench can neither open a tap nor cut a remote module's link");
}

function judgeRamp(run: Sight, direction: Direction): Findings {
  const { profile, settings } = run;
  const [before, { step }] = [run.one("before")!, run.one("ramp")!];
  const { voltage_ramp_s } = settings.failsafe;
  const start = before.value(direction.limit);
  const from = whenFirst(step, profile, "Voltage_Failsafe", (set) => set === 1);
  if (!from || !start) {
    return inconclusive(`the voltage failsafe did not begin from a ${direction.name} limit above zero`);
  }
  const zero = whenFirst(step, profile, direction.limit, (amps) => amps === 0);
  const values = valuesOf(step, profile, direction.limit).filter(({ t }) => t > from.t);
  // The manual says only that the fall is gradual: by the middle half of the time, it must be neither whole nor nil.
  const length = (zero?.t ?? from.t + voltage_ramp_s) - from.t;
  const middle = values.filter(({ t }) => Math.abs(t - from.t - length / 2) < length / 4);
  const rise = Math.max(0, ...values.slice(1).map(({ value }, index) => value - values[index].value));
  const relays = enabledRelays(settings).filter((relay) => directionOf(relay) === direction && before.isOn(relay));
  return [
    measureDelay(`${direction.name} ramp time`, step, from, zero, timerLimits(settings, voltage_ramp_s), run.where),
    voltage_ramp_s > 2 * timerSlack(settings, 0) + 8 * periodOf(profile, direction.limit) && middle.length > 0 &&
    check(
      `the ${direction.name} limit falls gradually`,
      middle.some(({ value }) => value > 0.2 * start && value < 0.8 * start),
      run.where,
    ),
    check(`the ${direction.name} limit never rises meanwhile`, rise <= settings.tolerances.limit_a, run.where),
    zero && relays.map((relay) => {
      const { label } = OUTPUTS[relay];
      const off = whenOutput(step, profile, relay, false);
      const early = off && off.t + off.timeUncertainty < zero.t - zero.timeUncertainty - settings.tolerances.timer_s;
      return [
        check(`${label} stays on during the ramp`, !early, run.where),
        measureDelay(`${label} off after the ramp`, step, zero, off, agreedTime(settings, "response_s"), run.where),
      ];
    }),
  ];
}

export const ramp = packClause({
  id: "ORI-SAFE-03",
  title: "The voltage failsafe ramps both limits to zero",
  requirement: "In voltage failsafe both limits ramp to zero in the set time; the outputs go off only then.",
  method:
    "A tap is opened in ready mode, and after its code is cleared again, in charge mode where the bench gives it. The limits and outputs are watched from the moment that the failsafe is reported.",
  source: [...source, ...manual("How the BMS Calculates Current Limits")],
  uses: RELAYS,
  pins: enabledRelays,
  async procedure(pack, bench) {
    const { settings } = pack;
    const fault = quietCause(pack);
    for (const [index, mode] of (["ready", relayModes(pack).at(-1)!] as const).entries()) {
      if (index > 0) {
        // No power cycle, so that a ramp that runs only once shows.
        await bench.clock.sleep(settings.tolerances.fault_s);
        await clearCodes(bench);
        await powerUp(pack, mode);
      }
      await bench.step("run", { detail: `in ${mode} mode${index > 0 ? ", after a cleared code" : ""}` }, async () => {
        await look(pack, "before", {}, { ...WITH_FAULTS, after: 0 });
        await fault.apply();
        const during = settings.tolerances.fault_s + patience(settings, settings.failsafe.voltage_ramp_s) +
          settings.tolerances.response_s;
        await bench.step(
          "ramp",
          null,
          () => observe(bench, ["Pack_DCL", "Pack_CCL", "Relay_State", "Voltage_Failsafe"], during),
        );
      });
      await fault.remove();
    }
  },
  judge: (trace, profile, settings) => [
    relaysUntried(sights(trace, profile, "before"), settings),
    sights(trace, profile, "run").map((run) => [
      DIRECTIONS.map((direction) => judgeRamp(run, direction)),
      outputsFigure(run.step, profile, `The voltage failsafe ${run.where.detail}`, {
        Voltage_Failsafe: "failsafe",
        Pack_DCL: "discharge limit",
        Pack_CCL: "charge limit",
      }, RELAYS),
    ]),
  ],
});
