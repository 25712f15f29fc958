import assert from "node:assert/strict";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packproof, packproofCommand, scratchFolder } from "../testing/packproof.ts";

const LOG = "(5.000000) can0 6B0#00AB\n(5.00\n(5.008000) can0 00000123#R\n";

Deno.test("frames prints frames and signals as data, and what was odd as messages", async () => {
  using folder = scratchFolder();
  Deno.writeTextFileSync(join(folder.path, "a.blf"), LOG);
  Deno.writeTextFileSync(join(folder.path, "a.dbc"), 'BO_ 1712 P: 2 B\n SG_ 1st : 7|16@0+ (0.5,0) [0|0] "" X\n');
  const { code, stdout, stderr } = await packproof(["frames", "a.blf", "--dbc", "a.dbc"], { cwd: folder.path });
  assert.equal(code, 0);
  assert.deepEqual(stdout.trim().split("\n").map((line) => JSON.parse(line)), [
    { t: 0, id: 0x6B0, extended: false, fd: false, remote: false, data: "00ab", signals: { "1st": 85.5 } },
    { t: 0.008, id: 0x123, extended: true, fd: false, remote: true, data: "", signals: {} },
  ]);
  assert.match(stderr, /a.dbc:2: warning: .*digit[^]*a.blf:2: skipped/);
});

Deno.test("frames sums up a gzipped log from standard input", async () => {
  const child = packproofCommand(["frames", "-", "--summary", "--clock-tolerance", "0.02"], { stdin: "piped" }).spawn();
  await ReadableStream.from([new Uint8Array(gzipSync(LOG))]).pipeTo(child.stdin);
  const { format, facts } = JSON.parse(new TextDecoder().decode((await child.output()).stdout));
  assert.deepEqual([format, facts.frames, facts.skipped, facts.clockTolerance], ["candump", 2, 1, 0.02]);
});

Deno.test("frames refuses a wrong column with the list of right ones", async () => {
  const { code, stderr } = await packproof(["frames", "a.csv", "--columns", "time,ident,data"]);
  assert.equal(code, 2);
  assert.match(stderr, /"ident" is not one of time, id/);
});
