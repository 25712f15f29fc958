import assert from "node:assert/strict";
import { basename } from "node:path";
import { findChip } from "../../../drivers/gpio/chip.ts";
import { driver } from "../../../drivers/gpio/driver.ts";
import { createSimulatedChip, levelFile, pull } from "../../../drivers/gpio/simulated_chip.ts";
import type { DigitalInPort, DigitalOutPort } from "../../../rig/ports.ts";
import { watchBus } from "./can_tools.ts";
import { clock, open, run, start, until, virtualBus } from "./tools.ts";

function testChip() {
  let remove: (() => void) | undefined = createSimulatedChip("bench", ["", "REQUEST", "WAKE", ""]);
  const chip = findChip("bench");
  return {
    name: basename(chip.path),
    level: (offset: number) => Deno.readTextFileSync(levelFile(chip, offset)) === "1\n",
    pull: (offset: number, level: boolean) => pull(chip, offset, level),
    [Symbol.dispose]: () => remove = void remove?.(),
  };
}

const output = (settings: object, initial = false, probe = false) =>
  open(driver, { chip: "bench" }, [{ name: "out", kind: "digitalOut", settings, initial }], probe);

async function watchInput(settings: object) {
  const instrument = await open(driver, { chip: "bench" }, [{ name: "in", kind: "digitalIn", settings }]);
  const port = instrument.ports.in as DigitalInPort;
  const [edges, faults]: [{ level: boolean; t: number }[], string[]] = [[], []];
  port.onEdge!((level, t) => edges.push({ level, t }));
  port.onFault!(({ message }) => faults.push(message));
  return { ...instrument, port, edges, faults };
}

Deno.test("an output drives its line as gpioset does, and gpioinfo shows how it is held", async () => {
  using chip = testChip();
  {
    await using _ = await start(`gpioset --mode=signal ${chip.name} 1=1`);
    assert.equal(chip.level(1), true);
    await assert.rejects(output({ line: "REQUEST" }), /in use by gpioset/);
  }
  await using gpio = await output({ line: "REQUEST" });
  assert.equal(gpio.simulated, true);
  assert.match(run(`gpioinfo ${chip.name}`), /"REQUEST" +"packproof" +output +active-high \[used pull-down\]/);
  for (const level of [true, false, true]) {
    await (gpio.ports.out as DigitalOutPort).set(level);
    assert.deepEqual([0, 1, 2].map(chip.level), [false, level, false]);
  }
  await using _drain = await output({ line: 3, drive: "open-drain", bias: "none" });
  assert.match(run(`gpioinfo ${chip.name}`), /3: .*open-drain bias-disabled/);
});

Deno.test("an output never leaves its safe level as it is taken, and keeps it when released", async () => {
  using chip = testChip();
  const tracing = "/sys/kernel/tracing";
  Deno.writeTextFileSync(`${tracing}/events/gpio/gpio_value/enable`, "1");
  {
    await using _ = await output({ line: 0 }, true);
    assert.equal(chip.level(0), true);
  }
  Deno.writeTextFileSync(`${tracing}/events/gpio/gpio_value/enable`, "0");
  assert.deepEqual(Deno.readTextFileSync(`${tracing}/trace`).match(/set \d/g), ["set 1"]);
  assert.equal(chip.level(0), true);

  const gpio = await output({ line: 0 }, false);
  await (gpio.ports.out as DigitalOutPort).set(true);
  await gpio.close();
  assert.equal(chip.level(0), false, "a line let go while active, as by kill -9, must fall back to safe");
});

Deno.test("a probe leaves an output alone", async () => {
  using chip = testChip();
  await using _ = await output({ line: 1 }, true, true);
  assert.match(run(`gpioinfo ${chip.name}`), /"REQUEST" +unused +input/);
  assert.equal(chip.level(1), false);
});

Deno.test("an input gives the edges that gpiomon gives, stamped when they happened", async () => {
  using chip = testChip();
  await using input = await watchInput({ line: "WAKE" });
  await using gpiomon = await start(`gpiomon --num-events=4 --format=%e,%s,%n ${chip.name} 3`);
  const windows = [true, false, true, false].map((level, index) => {
    const before = clock.now();
    for (const offset of [2, 3]) chip.pull(offset, level);
    const after = clock.now();
    run(`sleep 0.${2 * index + 2}`);
    return [before, after];
  });
  assert.equal(await input.port.read(), false);
  const seen = (await gpiomon.output).split("\n").map((line) => line.split(",").map(Number));
  assert.deepEqual(input.edges.map(({ level }) => +level), seen.map(([level]) => level));
  const theirs = seen.map(([, seconds, nanoseconds]) => seconds + nanoseconds * 1e-9);
  for (const [index, { t }] of input.edges.entries()) {
    assert.ok(windows[index][0] < t && t < windows[index][1] + 0.05, `${t} in ${windows[index]}`);
    assert.ok(Math.abs(t - input.edges[0].t - (theirs[index] - theirs[0])) < 0.05);
  }
});

Deno.test("edges and frames, stamped by different kernel clocks, interleave on the bench clock", async () => {
  using chip = testChip();
  using _ = virtualBus("vcan0");
  await using input = await watchInput({ line: 2 });
  await using sender = await watchBus({ interface: "vcan0" });
  await using bus = await watchBus({ interface: "vcan0" });
  const frame = { id: 1, data: new Uint8Array() };
  for (let round = 0; round < 20; round++) {
    await sender.port.send(frame);
    chip.pull(2, round % 2 === 0);
    await until(() => input.edges.length > round);
    await sender.port.send(frame);
  }
  await bus.port.flush!();
  const leads = input.edges.map(({ t }, round) => t - bus.times[2 * round]);
  const lags = input.edges.map(({ t }, round) => bus.times[2 * round + 1] - t);
  assert.ok(Math.min(...leads, ...lags) > 0, `${leads} ${lags}`);
  assert.ok(Math.min(...leads) < 0.005, `${leads}`);
});

Deno.test("bias sets an open input's level, and debounce hides a short pulse", async () => {
  using chip = testChip();
  await using pulled = await watchInput({ line: 0, bias: "pull-up" });
  assert.equal(await pulled.port.read(), true);
  await using calm = await watchInput({ line: 3, debounce: 0.5 });
  chip.pull(3, true);
  chip.pull(3, false);
  await clock.sleep(1);
  const rose = clock.now();
  chip.pull(3, true);
  await clock.sleep(1);
  assert.deepEqual(calm.edges.map(({ level }) => level), [true]);
  assert.ok(calm.edges[0].t > rose);
});

Deno.test("edges that the kernel drops are a fault", async () => {
  using chip = testChip();
  await using input = await watchInput({ line: 2 });
  for (let edge = 0; edge < 1500; edge++) chip.pull(2, edge % 2 === 0);
  await until(() => input.faults.length > 0);
  assert.match(input.faults[0], /dropped \d+ edges of line 2/);
});

Deno.test("wrong names get the right ones", async () => {
  using _ = testChip();
  await assert.rejects(output({ line: "REQEST" }), /Did you mean "REQUEST"/);
  await assert.rejects(output({ line: 4 }), /Use 0 to 3/);
  await assert.rejects(open(driver, { chip: "bnech" }, []), /Did you mean "bench"/);
  await assert.rejects(open(driver, { chip: "gpiochip9" }, []), /does not exist/);
});

Deno.test("a chip that is unplugged is a fault, and works again once it is back", async () => {
  using first = testChip();
  await using input = await watchInput({ line: 2 });
  await using gpio = await output({ line: 1 });
  const out = gpio.ports.out as DigitalOutPort;
  first[Symbol.dispose]();
  assert.throws(() => out.set(true), /cannot set line 1 of bench/);
  assert.throws(() => input.port.read(), /is gone/);
  assert.match(input.faults[0], /cannot watch line 2/);
  using second = testChip();
  await Promise.all([out.recover!(), input.port.recover!()]);
  await out.set(true);
  second.pull(2, true);
  await until(() => input.edges.length === 1);
  assert.equal(second.level(1), true);
  await Promise.all([gpio.close(), input.close()]);
});
