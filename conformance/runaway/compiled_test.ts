import assert from "node:assert/strict";
import { join } from "node:path";
import { LibraryPort } from "../../drivers/library/library_port.ts";
import { builtInProfile, loadProfile } from "../../formats/profile.ts";
import { RealClock } from "../../rig/real_clock.ts";
import { runProcedures } from "../../rig/runner.ts";
import { packproof, scratchFolder } from "../../testing/packproof.ts";
import { ROOT, testWith } from "../../testing/prerequisites.ts";
import { idsWith } from "../../testing/simulate.ts";
import { runawaySuite } from "./suite.ts";

const EXAMPLE = join(ROOT, "examples/runaway-controller");
const COMPARISON = "ppm > param->HvtrdThermEveDetnUnitThd";
const LATCH = "  state.latched = event ||";

type Edit = [from: string, to: string];

function edited(text: string, edits: Edit[]) {
  return edits.reduce((text, [from, to]) => {
    assert(text.includes(from), `there is no "${from}" to replace`);
    return text.replace(from, to);
  }, text);
}

async function compile(folder: string, edits: Edit[] = []) {
  const [source, library] = ["controller.c", "controller.so"].map((name) => join(folder, name));
  Deno.writeTextFileSync(source, edited(Deno.readTextFileSync(join(EXAMPLE, "controller.c")), edits));
  const args = ["-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", EXAMPLE, "-o", library, source];
  const { success, stderr } = await new Deno.Command("cc", { args }).output();
  assert(success, new TextDecoder().decode(stderr));
  return library;
}

async function run(edits: Edit[], { only = [] as string[], profileEdits = [] as Edit[] } = {}) {
  using folder = scratchFolder();
  const library = new LibraryPort(await compile(folder.path, edits), 1);
  const text = edited(new TextDecoder().decode(builtInProfile(runawaySuite).bytes), profileEdits);
  const { profile } = loadProfile(runawaySuite, { name: "profile", bytes: new TextEncoder().encode(text) }, {
    source: "bench",
  });
  const bench = {
    clock: new RealClock(),
    ports: { library },
    instruments: [],
    simulated: false,
    close: () => library.close(),
  };
  try {
    const outcome = await runProcedures({ suite: runawaySuite, profile, rule: "guard-band", bench, only });
    return { ...outcome, reason: (id: string) => outcome.clauses.find((clause) => clause.id === id)!.reason };
  } finally {
    await bench.close();
  }
}

const test = (name: string, fn: () => Promise<void>) => testWith({ tools: ["cc"] }, name, fn);

test("the example controller passes every clause from the command line, and the run verifies", async () => {
  using folder = scratchFolder();
  await compile(folder.path);
  Deno.copyFileSync(join(EXAMPLE, "bench.yaml"), join(folder.path, "bench.yaml"));
  Deno.writeFileSync(join(folder.path, "profile.yaml"), builtInProfile(runawaySuite).bytes);
  const options = { cwd: folder.path };
  const { code, stdout, stderr } = await packproof([
    "run",
    "--bench",
    "bench.yaml",
    "--profile",
    "profile.yaml",
    "--no-site",
    "--json",
  ], options);
  assert.equal(code, 0, stderr);
  const [result] = JSON.parse(stdout).runs;
  assert.equal(idsWith("pass", result).length, 23);
  assert.equal((await packproof(["verify", result.directory], options)).code, 0);
});

test("with >= for > it fails the boundary clause alone", async () => {
  const outcome = await run([[COMPARISON, COMPARISON.replace(">", ">=")]]);
  assert.deepEqual(idsWith("fail", outcome), ["RUN-DET-03"]);
  assert.match(outcome.reason("RUN-DET-03"), /the threshold itself.*2000 ppm/);
});

test("with < for > it fails in clean air, and detection is not passed", async () => {
  const outcome = await run([[COMPARISON, COMPARISON.replace(">", "<")]], { only: ["RUN-DET-01", "RUN-DET-02"] });
  assert.deepEqual([idsWith("fail", outcome), idsWith("pass", outcome)], [["RUN-DET-01"], []]);
});

for (
  const [failure, code] of [["crash", "*(volatile int *)0 = 1;"], ["hang", "for (volatile bool spin = true; spin;) {}"]]
) {
  test(`a ${failure} fails the clause that met it, and the run goes on`, async () => {
    const outcome = await run([[LATCH, `  if (in->BatPkgThermEveAry[6]) { ${code} }\n${LATCH}`]], {
      only: ["RUN-DET-04", "RUN-DET-05"],
    });
    assert.deepEqual([idsWith("fail", outcome), idsWith("pass", outcome)], [["RUN-DET-04"], ["RUN-DET-05"]]);
    assert.match(outcome.reason("RUN-DET-04"), new RegExp(`pack 7: a ${failure}`));
  });
}

test("slips that show only in some company fail the clause that they break", async () => {
  const before = (code: string): Edit => [LATCH, `  ${code}\n${LATCH}`];
  const cases: [id: string, edit: Edit][] = [
    ["DET-02", [COMPARISON, `ppm < 100000 && ${COMPARISON}`]],
    ["DET-04", before("if (out->HvBatThermEveDetnFai) event = sees_gas();")],
    ["DET-07", before("if (out->Diagc.Oscn) event = false;")],
    ["LOCK-01", before("if (in->VsmSt == PARKED) state.latched = false;")],
    ["LOCK-01", before("static uint16_t age; age = event ? 0 : age + 1; if (age == 65535) state.latched = false;")],
    ["LOCK-03", before("if (param->HvtrdWarnDiLock) event = false;")],
    ["MAP-01", ["Detd = status;", "Detd = out->Diagc.BatPkg == 13 && !out->HvBatThermEveDetd ? 3 : status;"]],
  ];
  for (const [id, edit] of cases) {
    assert.deepEqual(idsWith("fail", await run([edit], { only: [`RUN-${id}`] })), [`RUN-${id}`], edit[1]);
  }
});

test("compiled code is timed in steps", async () => {
  const delayed = (
    steps: number,
  ): Edit[] => [[LATCH, `  static int seen;\n  seen = event ? seen + 1 : 0;\n  event = seen >= ${steps};\n${LATCH}`]];
  assert.deepEqual(idsWith("pass", await run(delayed(5), { only: ["RUN-DET-04"] })), ["RUN-DET-04"]);
  assert.match(
    (await run(delayed(6), { only: ["RUN-DET-04"] })).reason("RUN-DET-04"),
    /0\.6 s, expected at most 0\.5 s/,
  );
});

test("a library that differs from the profile fails the port clause, and is not run", async () => {
  const cases: [Edit, RegExp][] = [
    [["step: HvThermRunawyDetnCtlr_step", "step: Step"], /does not export Step/],
    [["readings: single[16]", "readings: double[16]"], /is double, not single.*has 144 bytes/],
    [["pack_events: boolean[16]", "pack_events: boolean[8]"], /8 elements, not 16/],
  ];
  for (const [edit, words] of cases) {
    const outcome = await run([], { only: ["RUN-PORT-01", "RUN-DET-02"], profileEdits: [edit] });
    assert.deepEqual([idsWith("fail", outcome), idsWith("pass", outcome)], [["RUN-PORT-01"], []]);
    assert.match(outcome.reason("RUN-PORT-01"), words);
  }
});

test("code that takes its structures as arguments is run too", async () => {
  const wrapper = `void Step(const Inputs *u, Outputs *y) {
    HvThermRunawyDetnCtlr_U = *u;
    HvThermRunawyDetnCtlr_step();
    *y = HvThermRunawyDetnCtlr_Y;
  }\n`;
  const outcome = await run([["static bool any(", `${wrapper}static bool any(`]], {
    only: ["RUN-PORT-01", "RUN-DET-03"],
    profileEdits: [
      ["step: HvThermRunawyDetnCtlr_step", "step: Step"],
      ["step: []", "step: [inputs, outputs]"],
      ["symbol: HvThermRunawyDetnCtlr_U", ""],
      ["symbol: HvThermRunawyDetnCtlr_Y", ""],
    ],
  });
  assert.deepEqual(idsWith("pass", outcome), ["RUN-PORT-01", "RUN-DET-03"]);
});
