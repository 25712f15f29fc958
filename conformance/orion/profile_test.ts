import assert from "node:assert/strict";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { InputError } from "../../rig/errors.ts";
import { clausesOf } from "../../rig/suite.ts";
import type { Profile } from "./profile.ts";
import { VARIANTS } from "./profile_variants.ts";
import { orionSuite } from "./suite.ts";

const load = (variant?: string | Record<string, unknown>) =>
  loadProfile(orionSuite, builtInProfile(orionSuite, variant), { source: "bench" }).profile as Profile;

const switchedOff = (variant?: string) => {
  const profile = load(variant);
  return clausesOf(orionSuite).filter((clause) => clause.notApplicable?.(profile)).map(({ id }) => id);
};

Deno.test("the built-in profile switches off at most 10 clauses, and its variants switch each on", () => {
  const off = switchedOff();
  assert.ok(off.length <= 10, off.join());
  const variants = Object.keys(VARIANTS).map(switchedOff);
  assert.deepEqual(off.filter((id) => variants.every((others) => others.includes(id))), []);
});

Deno.test("settings that contradict each other are refused, by name", () => {
  const cases: [Record<string, unknown>, RegExp][] = [
    [{ cells: { min_v: 3.4 } }, /test\.cell_v.*must be above cells\.min_v/s],
    [{ cells: { max_while_charging_v: 3.8 } }, /max_while_charging_v.*cannot be above cells\.max_v/s],
    [{ cells: { count: 96 } }, /96 cells at test\.cell_v give 316\.8 V/],
    [{ charge_limit: { by_temperature_a: [[0, 0], [10, 20]] } }, /by_temperature_a.*one row for every 5 C/s],
    [{ thermistors: { intake: 1 } }, /take it out of thermistors\.populated/],
    [{ outputs: { idle: null } }, /output4.*idle needs its settings/s],
    [{ outputs: { low_soc: { on_pct: 50 } } }, /low_soc\.off_pct.*must be above/s],
    [{ j1772: { mode: "limit", mains_v: 230 } }, /set two inputs to j1772/],
    [{ relays: { charger_safety: { soc_pct: null } } }, /below_soc needs soc_pct/],
    [{ relays: { charger_safety: { returns: "always", after_s: 0 } } }, /after_s.*restart at once/s],
    [{ charge_limit: { while_charging_a: 6 } }, /test\.enforcement_a.*make it 6 or less/s],
    [{ current_sensor: { span_v: 2.3 } }, /span_v.*within 0 to 5 V/s],
    [{ outputs: { contactor: { max_c: 85 } } }, /max_c.*counts as faulty/s],
    [{ test: { cell_v: 3.5 } }, /test\.cell_v.*would drift at rest, by the point at 3\.45 V/s],
    [{ test: { temperature_c: 0 } }, /charge_limit\.by_temperature_a allows no current at 0 C/],
    [{ outputs: { contactor: { max_cell_v: 3.2 } } }, /outputs\.contactor.*either side of test\.cell_v/s],
    [{ discharge_limit: { continous_a: 100 } }, /continous_a/],
  ];
  for (const [change, message] of cases) {
    assert.throws(
      () => load(change),
      (error) => error instanceof InputError && message.test(error.message),
      `${message}`,
    );
  }
});

Deno.test("a unit on a bench needs a profile, and a capture gets no settings from the built-in one", () => {
  assert.throws(() => loadProfile(orionSuite, undefined, { source: "bench" }), /packproof init profile --device orion/);
  const { profile } = loadProfile(orionSuite, undefined, { source: "capture" });
  assert.equal((profile as Profile).settings, undefined);
});

Deno.test("a report names the reading that the profile chose", () => {
  const used = (variant?: Record<string, unknown>) =>
    orionSuite.profile!.readings!(load(variant)).find(({ setting }) => setting === "readings.cell_out_of_range")!.used;
  assert.equal(used(), "those of its own direction");
  assert.equal(used({ readings: { cell_out_of_range: "all_outputs" } }), "all three");
});
