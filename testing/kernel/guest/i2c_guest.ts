import assert from "node:assert/strict";
import { driver } from "../../../drivers/i2c/driver.ts";
import { CannotRun } from "../../../rig/errors.ts";
import type { I2cPort } from "../../../rig/ports.ts";
import { i2cBusNamed, kernelModule, open, run } from "./tools.ts";

async function openBus(bus: number | string, settings = {}) {
  const instrument = await open(driver, { bus }, [{ name: "i2c", kind: "i2c", settings }]);
  return { ...instrument, port: instrument.ports.i2c as I2cPort };
}

Deno.test("on an SMBus adapter, reads and writes agree with i2cset and i2cget", async () => {
  using _ = kernelModule("i2c-stub", "chip_addr=0x28");
  const bus = i2cBusNamed("SMBus stub driver");
  await using i2c = await openBus(bus);
  assert.equal(i2c.simulated, true);
  run(`i2cset -y ${bus} 0x28 0x10 0x01 0x80 0xff i`);
  assert.deepEqual(await i2c.port.read(0x28, 0x10, 3), Uint8Array.of(0x01, 0x80, 0xff));
  assert.equal(await i2c.port.write(0x28, 0x20, Uint8Array.of(0xab, 0xcd)), true);
  assert.equal(run(`i2cget -y ${bus} 0x28 0x21`), "0xcd");
  assert.equal(await i2c.port.read(0x29, 0, 1), undefined);
  assert.equal(await i2c.port.write(0x29, 0, Uint8Array.of(1)), false);
  assert.throws(() => i2c.port.read(0x28, 0, 33), CannotRun);
  await assert.rejects(openBus(bus, { register_bytes: 2 }), /full I2C adapter/);
});

Deno.test("on a full adapter they agree with i2ctransfer, with either length of register number", async () => {
  const bus = i2cBusNamed("test memory");
  await using short = await openBus(bus);
  await using long = await openBus(`/dev/i2c-${bus}`, { register_bytes: 2 });
  run(`i2ctransfer -y ${bus} w101@0x50 0x05 0x00+`);
  assert.deepEqual(await short.port.read(0x50, 5, 100), Uint8Array.from({ length: 100 }, (_, index) => index));
  assert.equal(await long.port.write(0x51, 0x1234, Uint8Array.of(7, 8)), true);
  assert.equal(run(`i2ctransfer -y ${bus} w2@0x51 0x12 0x34 r2`), "0x07 0x08");
  assert.deepEqual(await long.port.read(0x51, 0x1235, 1), Uint8Array.of(8));
  assert.equal(await short.port.read(0x53, 0, 1), undefined);
  assert.throws(() => short.port.read(0x52, 0, 1), /transfer on .* failed: connection timed out/);
  assert.throws(() => short.port.read(0x50, 0x100, 1), /register_bytes: 2/);
  assert.throws(() => short.port.write(0, 6, new Uint8Array()), /no I2C device's address/);
});

Deno.test("a wrong bus gets the list of right ones", async () => {
  await assert.rejects(openBus(99), /does not exist. This computer has \/dev\/i2c-0/);
  await assert.rejects(openBus("/dev/null"), /is no I2C bus/);
});
