import assert from "node:assert/strict";
import { SETTINGS_TEMPLATE } from "../../../conformance/orion/profile_template.ts";
import { WIRE_TEMPLATE } from "../../../conformance/orion/wire/template.ts";
import { assertPassed, runOnBench } from "./bench_run.ts";
import { i2cBusNamed, kernelModule, virtualBus } from "./tools.ts";

Deno.test("an Orion derates by temperature and gives its trouble codes, with the thermistor module on CAN", async () => {
  using _ = virtualBus("vcan0");
  // Under emulation, the factory's message every 8 ms would take most of the time.
  const profile = `${SETTINGS_TEMPLATE}\n${WIRE_TEMPLATE}`.replace(/period_ms: (8|48)\b/g, "period_ms: 104");
  assertPassed(await runOnBench({ bench: "orion.yaml", profile, only: ["ORI-LIM-02", "ORI-CAN-08"] }), 2);
});

Deno.test("a SENSIBAT circuit is scanned over GPIO, and its capacitances are read over I2C", async () => {
  using _ = kernelModule("i2c-stub", "chip_addr=0x28");
  assert.equal(i2cBusNamed("SMBus stub driver"), 1);
  const only = ["SEN-SCAN-02", "SEN-SCAN-05", "SEN-TEMP-01", "SEN-PRES-02", "SEN-PRES-05"];
  assertPassed(await runOnBench({ bench: "sensibat.yaml", only }), 5);
});

Deno.test("a runaway controller passes its detection clauses over SocketCAN", async () => {
  using _ = virtualBus("vcan0");
  assertPassed(await runOnBench({ bench: "runaway.yaml", only: ["RUN-DET"] }), 7);
});
