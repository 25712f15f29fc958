import assert from "node:assert/strict";
import { join } from "node:path";
import { RealClock } from "../../rig/real_clock.ts";
import { scratchFolder } from "../../testing/packproof.ts";
import { testWith } from "../../testing/prerequisites.ts";
import { driver } from "./driver.ts";
import type { LibraryPort } from "./library_port.ts";

const SOURCE = `
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
typedef struct { signed char trouble; float values[2]; } In;
typedef struct { unsigned short tens; double sum; } Out;
In in;
Out out;
const int fixed = 3;
static int calls;
void add(In *from, Out *to) { to->sum = from->values[0] + from->values[1]; }
void step(void) {
  printf("{\\"reply\\": false}\\n");
  fflush(stdout);
  getchar();
  if (in.trouble == 1) *(volatile int *)0 = 1;
  if (in.trouble == 2) for (;;) pause();
  if (in.trouble == 3) exit(0);
  assert(in.trouble != 4);
  if (in.trouble == 5) usleep(20000);
  out.tens = ++calls / 10;
  add(&in, &out);
}`;

const inputs = {
  size: 12,
  fields: { trouble: { type: "int8", offset: 0, count: 1 }, values: { type: "single", offset: 4, count: 2 } },
};
const outputs = {
  size: 16,
  fields: { tens: { type: "uint16", offset: 0, count: 1 }, sum: { type: "double", offset: 8, count: 1 } },
};
const LOAD = {
  action: "load",
  structures: { inputs: { ...inputs, symbol: "in" }, outputs: { ...outputs, symbol: "out" } },
  functions: ["step"],
};
const step = (values = {}, times = 1) => (
  { action: "call", write: { inputs: values }, function: "step", arguments: [], times, read: "outputs" }
);

function open(folder: string, file: string) {
  const channels = [{ name: "library", kind: "component" as const, settings: {} }];
  const plan = { name: "code", settings: { file, hang_seconds: 1 }, channels };
  return driver.open(plan, { clock: new RealClock(), folder, probe: false });
}

async function compiled(...flags: string[]) {
  const folder = scratchFolder();
  Deno.writeTextFileSync(join(folder.path, "code.c"), SOURCE);
  const args = ["-shared", "-fPIC", ...flags, "-o", "code.so", "code.c"];
  assert.ok((await new Deno.Command("cc", { args, cwd: folder.path }).output()).success);
  const { ports, identity, close } = await open(folder.path, "code.so");
  const port = ports.library as LibraryPort;
  return {
    identity,
    call: (request: object) => port.call(request as never) as Promise<Record<string, unknown>>,
    async [Symbol.asyncDispose]() {
      await close();
      folder[Symbol.dispose]();
    },
  };
}

const needs = { tools: ["cc"] };

testWith(needs, "steps a library that prints and reads, and reports only changes", async () => {
  await using code = await compiled();
  assert.match(code.identity!, /^code\.so, SHA-256 [0-9a-f]{64}$/);
  assert.deepEqual(await code.call(LOAD), { missing: [], sizes: { inputs: 12, outputs: 16 } });
  assert.deepEqual((await code.call(step({ values: [1.5, 2] }, 12))).readings, [
    { call: 0, values: { tens: 0, sum: 3.5 } },
    { call: 9, values: { tens: 1, sum: 3.5 } },
  ]);
  assert.deepEqual((await code.call(step({ values: ["NaN", 2] }))).readings, [{
    call: 0,
    values: { tens: 1, sum: "NaN" },
  }]);
});

testWith(needs, "passes structures by address, and names what the file itself lacks", async () => {
  await using code = await compiled();
  const structures = { inputs, outputs, gone: { ...inputs, symbol: "step" }, fixed: { ...inputs, symbol: "fixed" } };
  const loaded = await code.call({ action: "load", structures, functions: ["add", "abort", "in"] });
  assert.deepEqual(loaded, { missing: ["abort", "in", "step"], sizes: { fixed: 4 } });
  const add = { ...step({ values: [4, 5] }), function: "add", arguments: ["inputs", "outputs"] };
  assert.deepEqual((await code.call(add)).readings, [{ call: 0, values: { tens: 0, sum: 9 } }]);
  await assert.rejects(code.call({ ...add, write: { fixed: { trouble: 1 } } }), /fixed is constant/);
});

for (const flags of [[], ["-Wl,-z,nodelete"]]) {
  testWith(needs, `a new load resets the variables ${flags}`, async () => {
    await using code = await compiled(...flags);
    await code.call(LOAD);
    await code.call(step({ values: [1, 1] }, 30));
    await code.call(LOAD);
    assert.deepEqual((await code.call(step())).readings, [{ call: 0, values: { tens: 0, sum: 0 } }]);
  });
}

testWith(needs, "a crash, a hang or an exit is a reply, until the next load", async () => {
  await using code = await compiled();
  const troubles = [[1, "crash", /SIGSEGV/], [2, "hang", /1 s/], [3, "crash", /status 0/], [
    4,
    "crash",
    /SIGABRT.*trouble != 4/,
  ]] as const;
  for (const [trouble, failure, detail] of troubles) {
    await code.call(LOAD);
    const reply = await code.call(step({ trouble }));
    assert.equal(reply.failure, failure);
    assert.match(String(reply.detail), detail);
    assert.deepEqual(await code.call(step({ trouble: 0 })), reply);
  }
  await code.call(LOAD);
  assert.ok((await code.call(step({ trouble: 5 }, 70))).readings, "many slow steps are no hang");
});

Deno.test("a file that is no library is refused with the remedy", async () => {
  using folder = scratchFolder();
  Deno.writeTextFileSync(join(folder.path, "text.so"), SOURCE);
  await assert.rejects(open(folder.path, "text.so"), { name: "InputError", message: /invalid ELF header\. Build it/ });
  await assert.rejects(open(folder.path, "absent.so"), { name: "InputError", message: /no such file/ });
});
