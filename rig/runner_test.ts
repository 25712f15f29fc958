import assert from "node:assert/strict";
import { runToy, toyBench, toyClause, toySuite } from "../testing/toy_bench.ts";
import { check, measure } from "./findings.ts";
import { Judging } from "./judging.ts";
import { atMost, exactly } from "./limits.ts";
import { elapsed } from "./quantity.ts";
import { TraceParser } from "./trace_format.ts";

const verdicts = ({ clauses }) => clauses.map(({ verdict }) => verdict);
const energise = async ({ supply, relay }) => (await supply.on(12), await relay.set(true));
const SAFE = ["relay false", "off"];

Deno.test("a clause that throws or times out is an error, leaves the bench safe, and the run goes on", async () => {
  const bench = toyBench();
  const outcome = await runToy(bench, [
    toyClause("A", { procedure: (tools) => energise(tools).then(() => Promise.reject(new Error("oops"))) }),
    toyClause("B", {
      timeout: 5,
      procedure: (tools) => energise(tools).then(() => tools.clock.sleep(6)).then(() => energise(tools)),
    }),
    toyClause("C", { procedure: ({ clock }) => clock.sleep(10) }),
  ]);
  assert.deepEqual(verdicts(outcome), ["error", "error", "pass"]);
  const clause = ["on 12", "relay true", ...SAFE];
  assert.deepEqual(bench.log, [...SAFE, ...clause, ...clause, ...SAFE]);
});

Deno.test("an instrument's fault is an error even when the procedure catches it", async () => {
  const bench = toyBench();
  bench.ports.supply.on = () => Promise.reject(new Error("no reply"));
  const { clauses } = await runToy(bench, [
    toyClause("A", { procedure: ({ supply }) => supply.on(12).catch(() => {}) }),
  ]);
  assert.deepEqual([clauses[0].verdict, clauses[0].reason], ["error", "supply: no reply"]);
  assert.equal(bench.log.at(-1), "off");
});

Deno.test("frames found dropped only as a clause ends still make it an error", async () => {
  const bench = toyBench();
  let report;
  bench.bus.onFault = (listener) => (report = listener, () => {});
  bench.bus.flush = () => report(new Error("the kernel dropped 3 frames"));
  assert.deepEqual(verdicts(await runToy(bench, [toyClause("A", { needs: ["can"] })])), ["error"]);
});

Deno.test("what the bench lacks, holds fixed or may not give is not run, and never reaches an instrument", async () => {
  const bench = toyBench();
  bench.ports.relay.info.fixed = false;
  const { clauses } = await runToy(bench, [
    toyClause("A", { needs: ["meter"] }),
    toyClause("B", { procedure: ({ meter }) => meter.read() }),
    toyClause("C", { procedure: ({ supply }) => supply.on(24) }),
    toyClause("D", { procedure: ({ relay }) => relay.set(true) }),
    toyClause("E", { stress: true, procedure: energise }),
    toyClause("F", { needs: [["meter", "lamp"]], procedure: ({ relay }) => relay.set(false) }),
  ]);
  assert.deepEqual(clauses.map(({ verdict, reason }) => verdict === "not-run" ? reason : verdict), [
    "the bench lacks meter",
    "the bench lacks meter",
    "Cannot set supply to 24 V: the bench limit is 16 V",
    "Cannot set relay to high: it is fixed at low",
    "it is a stress test, which needs --stress",
    "pass",
  ]);
  assert.deepEqual(bench.log, ["off", "off"]);
});

Deno.test("a window runs once for all its clauses, and stress clauses run last", async () => {
  const ran = [];
  const window = { needs: [], procedure: () => Promise.resolve(ran.push("window")) };
  const stress = toyClause("S", { stress: true, procedure: () => Promise.resolve(ran.push("stress")) });
  const outcome = await runToy(toyBench(), [stress, toyClause("A", { window }), toyClause("B", { window })], {
    stress: true,
  });
  assert.deepEqual([ran, verdicts(outcome)], [["window", "stress"], ["pass", "pass", "pass"]]);
});

Deno.test("a stop makes the live outputs safe though one instrument is dead, and names that one", async () => {
  const bench = toyBench();
  const stop = new AbortController();
  const procedure = async (tools) => {
    await energise(tools);
    bench.ports.relay.set = () => Promise.reject(new Error("unplugged"));
    tools.clock.after(1, () => stop.abort("pressed"));
    await tools.clock.sleep(5);
    await tools.supply.on(15);
  };
  const outcome = await runToy(bench, [toyClause("A"), toyClause("B", { procedure }), toyClause("C")], {
    signal: stop.signal,
  });
  assert.deepEqual(verdicts(outcome), ["pass", "not-run", "not-run"]);
  assert.equal(outcome.stopped, "pressed");
  assert.deepEqual(outcome.unsafe, [{ channel: "relay", safeValue: "low", reason: "unplugged" }]);
  assert.equal(bench.log.at(-1), "off");
  assert(!bench.log.includes("on 15"));
});

Deno.test("no clause is judged while an output is stuck in an unknown state", async () => {
  const bench = toyBench();
  const procedure = async (tools) => {
    await energise(tools);
    bench.ports.relay.set = () => Promise.reject(new Error("unplugged"));
  };
  assert.deepEqual(verdicts(await runToy(bench, [toyClause("A", { procedure }), toyClause("B")])), ["pass", "error"]);
});

Deno.test("a polled edge is placed between two reads, with an uncertainty that covers the truth", async () => {
  const { clauses } = await runToy(toyBench(), [toyClause("A", {
    needs: ["lamp"],
    procedure: (tools) => energise(tools).then(() => tools.lamp.waitFor(true, 1)),
    judge: (trace) => measure("delay", elapsed(trace.edges("relay")[0], trace.edges("lamp")[0]), atMost(0.2, "s")),
  })]);
  const [{ value, uncertainty }] = clauses[0].measurements;
  assert(Math.abs(value - 0.1) <= uncertainty && uncertainty < 0.016, `${value} ± ${uncertainty}`);
});

Deno.test("steps that share one virtual instant keep their own events", async () => {
  let seen;
  await runToy(toyBench(), [toyClause("A", {
    async procedure({ step, supply }) {
      for (const volts of [8, 12]) await step("level", { volts }, () => supply.on(volts));
    },
    judge(trace) {
      seen = trace.steps("level").map((
        step,
      ) => [step.data.volts, step.valueAt("supply").value, step.samples("supply").length]);
    },
  })]);
  assert.deepEqual(seen, [[8, 8, 1], [12, 12, 1]]);
});

function recorded() {
  const lines = [];
  return { lines, writer: { line: (text) => lines.push(text), sync() {}, attach: (name) => name } };
}

function judgeLines(clauses, lines) {
  const judging = new Judging({ suite: toySuite(...clauses), profile: undefined, rule: "guard-band" });
  const parser = new TraceParser("trace", { segment: (segment) => judging.segment(segment) });
  lines.forEach((line) => parser.push(line));
  parser.end();
  return judging.results();
}

Deno.test("the stored trace gives the same results: FD, remote and 29-bit frames, NaN and all", async () => {
  const bench = toyBench();
  const frames = [
    { id: 0x123, data: Uint8Array.of(0xAB, 0x09) },
    { id: 0x12, extended: true, fd: true, data: new Uint8Array(64).fill(0xF0) },
    { id: 0x7FF, remote: true, data: new Uint8Array() },
  ];
  const clauses = [toyClause("A", {
    async procedure({ clock, mark, can }) {
      await clock.sleep(1 / 3);
      frames.forEach((frame) => bench.bus.transmit(frame));
      await can.send(frames[0]);
      mark("odd", [NaN, Infinity]);
    },
    judge: (trace) => [
      check(JSON.stringify(trace.frames("can", { withRemote: true })), true),
      measure("sent", trace.frames("can", { sent: true }).length, exactly(1)),
      measure("received", trace.frames("can", { withRemote: true }).length, exactly(3)),
      check("kept", String(trace.marks("odd")[0].data) === "NaN,Infinity"),
    ],
  })];
  const { lines, writer } = recorded();
  const outcome = await runToy(bench, clauses, { writer });
  assert.deepEqual(verdicts(outcome), ["pass"]);
  assert.deepEqual(judgeLines(clauses, lines), outcome.clauses);
});

Deno.test("a later attempt in the trace never hides a failure, and a torn line is borne only at a crash", async () => {
  const attempt = async (volts) => {
    const { lines, writer } = recorded();
    await runToy(toyBench(), [toyClause("A", { procedure: ({ supply }) => supply.on(volts) })], { writer });
    return lines;
  };
  const clauses = [toyClause("A", { judge: (trace) => measure("volts", trace.valueAt("supply"), atMost(10)) })];
  const [bad, good] = [await attempt(12), await attempt(9)];
  const [result] = judgeLines(clauses, [...bad, ...good]);
  assert.deepEqual([result.verdict, result.otherAttempts.length], ["fail", 1]);
  assert.equal(judgeLines(clauses, [...bad.slice(0, -1), '{"t":0,"en', ...good])[0].verdict, "pass");
  assert.throws(() => judgeLines(clauses, good.toSpliced(2, 0, '{"t":0,"en')), /line 3 is not JSON/);
});

Deno.test("when the evidence cannot be stored the run stops, with the bench safe", async () => {
  const bench = toyBench();
  const writer = { ...recorded().writer, line: (text) => assert(!text.includes('"relay","type":"set"'), "disk full") };
  const outcome = await runToy(bench, [toyClause("A", { procedure: energise }), toyClause("B")], { writer });
  assert.deepEqual(verdicts(outcome), ["error", "not-run"]);
  assert.match(outcome.stopped, /disk full/);
  assert.deepEqual(bench.log.slice(-2), SAFE);
});
