import type { z } from "npm:zod@4.6.7";
import { SATURATION, tableAt } from "./pack/curves.ts";
import type { sections } from "./profile_sections.ts";

type Sections = { [Key in keyof typeof sections]: z.output<typeof sections[Key]> };
type Problem = [path: string, message: string];

/** Settings under which the rig would blame a sound unit, or harm it. */
function* untestable(settings: Sections): Generator<Problem> {
  const { current_sensor: sensor, discharge_limit, charge_limit, relays, outputs, test } = settings;
  if (sensor && SATURATION * sensor.span_v > Math.min(sensor.zero_v, 5 - sensor.zero_v)) {
    yield ["current_sensor.span_v", "a signal must stay within 0 to 5 V up to 122.5 % of this span from zero_v"];
  }
  const least = Math.min(discharge_limit.continuous_a, charge_limit.continuous_a, charge_limit.while_charging_a);
  if (sensor && test.enforcement_a > least) {
    yield ["test.enforcement_a", `${test.enforcement_a} A would itself be an over-current: make it ${least} or less`];
  }
  for (const { cell_v, direction } of settings.state_of_charge.drift_points) {
    if ((direction === "up" && test.cell_v >= cell_v) || (direction === "down" && test.cell_v <= cell_v)) {
      yield [
        "test.cell_v",
        `the state of charge would drift at rest, by the point at ${cell_v} V in state_of_charge.drift_points`,
      ];
      break;
    }
  }
  for (const key of ["discharge_limit", "charge_limit"] as const) {
    if (tableAt(settings[key].by_temperature_a, test.temperature_c) === 0) {
      yield ["test.temperature_c", `${key}.by_temperature_a allows no current at ${test.temperature_c} C`];
    }
  }
  const { min_cell_v = 0, max_cell_v = Infinity } = outputs.contactor ?? {};
  if (Object.values(outputs).includes("contactor") && (test.cell_v <= min_cell_v || test.cell_v >= max_cell_v)) {
    yield ["outputs.contactor", `its cell voltages must lie on either side of test.cell_v, which is ${test.cell_v}`];
  }
  const { enabled, returns, after_s, soc_pct } = relays.charger_safety;
  const timed = returns === "below_soc" ? soc_pct! >= settings.state_of_charge.charged_pct : returns !== "never";
  if (enabled && timed && after_s < 2) {
    yield [
      "relays.charger_safety.after_s",
      "under this rule the charger would restart at once: give the time, 2 or more",
    ];
  }
  for (const key of ["min_c", "max_c"] as const) {
    const celsius = outputs.contactor?.[key] ?? 0;
    const room = Math.ceil(settings.tolerances.temperature_c + 0.5);
    if (celsius - room < -40 || celsius + room > 85) {
      yield [
        `outputs.contactor.${key}`,
        `a thermistor just past ${celsius} C counts as faulty, so this limit cannot be tested: write null`,
      ];
    }
  }
}

/** Settings that contradict each other, each with its path. */
export function* contradictions(settings: Sections): Generator<Problem> {
  const { cells, pack, thermistors, inputs, outputs, relays, test, fan, j1772 } = settings;
  const valueAt = (path: string): unknown =>
    path.split(".").reduce<unknown>((map, key) => (map as Record<string, unknown> | null)?.[key], settings);
  const rising = [
    ["cells.min_v", "test.cell_v"],
    ["test.cell_v", "cells.max_while_charging_v"],
    ["cells.min_v", "inputs.alternate_min_cell_v"],
    ["pack.min_v", "pack.max_v"],
    ["current_sensor.low_range_a", "current_sensor.rating_a"],
    ["discharge_limit.cut_offs.min_c", "discharge_limit.cut_offs.max_c"],
    ["charge_limit.cut_offs.min_c", "charge_limit.cut_offs.max_c"],
    ["balancing.min_v", "balancing.start_v"],
    ["fan.warm_below_c", "fan.on_c"],
    ["fan.monitor.min_v", "fan.monitor.max_v"],
    ["outputs.low_soc.on_pct", "outputs.low_soc.off_pct"],
    ["outputs.low_temperature.on_c", "outputs.low_temperature.off_c"],
    ["outputs.high_cell.off_v", "outputs.high_cell.on_v"],
    ["outputs.low_cell.on_v", "outputs.low_cell.off_v"],
    ["outputs.low_discharge_limit.on_a", "outputs.low_discharge_limit.off_a"],
    ["outputs.low_charge_limit.on_a", "outputs.low_charge_limit.off_a"],
    ["outputs.contactor.min_cell_v", "outputs.contactor.max_cell_v"],
    ["outputs.contactor.min_c", "outputs.contactor.max_c"],
  ];
  for (const [lower, higher] of rising) {
    const [low, high] = [valueAt(lower), valueAt(higher)];
    if (typeof low === "number" && typeof high === "number" && low >= high) {
      yield [higher, `${high} must be above ${lower}, which is ${low}`];
    }
  }
  if (cells.max_while_charging_v > cells.max_v) {
    yield ["cells.max_while_charging_v", `it cannot be above cells.max_v, which is ${cells.max_v}`];
  }
  const resting = cells.count * test.cell_v;
  if (resting <= (pack.min_v ?? 0) || resting >= (pack.max_v ?? Infinity)) {
    yield ["pack", `${cells.count} cells at test.cell_v give ${resting.toFixed(1)} V, outside these limits`];
  }
  if (cells.busbars.some(({ cell }) => cell > cells.count)) yield ["cells.busbars", `there are ${cells.count} cells`];
  if (new Set(thermistors.populated).size < thermistors.populated.length) {
    yield ["thermistors.populated", "name each thermistor once"];
  }
  if (thermistors.populated.length + thermistors.expansion_modules + cells.remote_modules === 0) {
    yield ["thermistors.populated", "the unit needs a thermistor or an expansion module"];
  }
  if (thermistors.intake !== null && thermistors.populated.includes(thermistors.intake)) {
    yield ["thermistors.intake", "the intake thermistor measures the air: take it out of thermistors.populated"];
  }
  if (fan && fan.warm_below_c !== null && thermistors.intake === null) {
    yield ["fan.warm_below_c", "warming needs thermistors.intake"];
  }
  if (relays.charger_safety.returns === "below_soc" && relays.charger_safety.soc_pct === null) {
    yield ["relays.charger_safety", "returns: below_soc needs soc_pct"];
  }
  yield* untestable(settings);
  const uses = [inputs.input1, inputs.input2, inputs.input3];
  if (uses.includes("alternate_charge_limit") && inputs.alternate_charge_limit_a === null) {
    yield ["inputs", "alternate_charge_limit needs alternate_charge_limit_a"];
  }
  if (uses.includes("alternate_min_cell") && inputs.alternate_min_cell_v === null) {
    yield ["inputs", "alternate_min_cell needs alternate_min_cell_v"];
  }
  if (uses.filter((use) => use === "j1772").length !== (j1772 ? 2 : 0)) {
    yield ["inputs", "set two inputs to j1772 when the j1772 section is filled in, and none when it is null"];
  }
  if (j1772?.mode === "on_off" && j1772.charger_needs_a === null) yield ["j1772", "mode on_off needs charger_needs_a"];
  for (const pin of ["output1", "output2", "output3", "output4", "multi_purpose_enable"] as const) {
    const use = outputs[pin];
    if (valueAt(`outputs.${use}`) === null) yield [`outputs.${pin}`, `${use} needs its settings in outputs.${use}`];
    if (use === "j1772_active" && !j1772) yield [`outputs.${pin}`, "j1772_active needs the j1772 section"];
  }
  const undirected = settings.state_of_charge.drift_points.some(({ direction }) => direction === "both");
  if (undirected && settings.readings.drift_direction === "required") {
    yield ["state_of_charge.drift_points", "readings.drift_direction requires each point to be up or down"];
  }
}
