import assert from "node:assert/strict";
import { orionSimulator } from "../../../drivers/simulated/orion/simulator.ts";
import { idsWith, simulate } from "../../../testing/simulate.ts";
import { orionSuite } from "../suite.ts";

/** A unit on a real pack and a plain supply, with nothing but a CAN adapter. */
function onlyCan({ ports }) {
  const volts = Array(12).fill(3.3);
  ports.cells.set(volts);
  ports.readyPower.on(12);
  const fixed = (kind, value) => ({ kind, info: { fixed: value }, set() {}, on() {}, off() {} });
  for (const name of Object.keys(ports)) if (name !== "can") delete ports[name];
  Object.assign(ports, { cells: fixed("cells", volts), readyPower: fixed("supply", 12) });
}

Deno.test("with only a CAN adapter, a fault of the played module gives a code to read and clear", async () => {
  const only = ["CAN", "MEAS", "SOC", "BAL", "EVSE", "STAT"].map((group) => `ORI-${group}`);
  const outcome = await simulate(orionSuite, orionSimulator, { only, alter: onlyCan });
  assert.deepEqual(["fail", "error", "inconclusive"].flatMap((verdict) => idsWith(verdict, outcome)), []);
  assert.deepEqual(idsWith("pass", outcome), ["ORI-CAN-03", "ORI-CAN-04", "ORI-CAN-08", "ORI-MEAS-08"]);
  assert.match(JSON.stringify(outcome.clauses.find(({ id }) => id === "ORI-CAN-08").measurements), /P0A9C/);
});

Deno.test("where no code can be provoked, clearing is not passed", async () => {
  const trial = { only: ["ORI-CAN-08"], alter: onlyCan, variant: { thermistors: { expansion_modules: 0 } } };
  const { clauses } = await simulate(orionSuite, orionSimulator, trial);
  assert.match(clauses.find(({ id }) => id === "ORI-CAN-08").reason, /can provoke no trouble code/);
});

Deno.test("a request that is lost now and then fails nothing", async () => {
  const alter = ({ ports: { can } }) => {
    const send = can.send.bind(can);
    let requests = 0;
    can.send = (frame) => frame.id === 0x7E3 && frame.data[0] < 8 && ++requests % 4 === 0 ? undefined : send(frame);
  };
  const outcome = await simulate(orionSuite, orionSimulator, { only: ["ORI-CAN-08"], alter });
  assert.deepEqual(idsWith("pass", outcome), ["ORI-CAN-08"]);
});

Deno.test("a unit that answers on other identifiers fails", async () => {
  const trial = { only: ["ORI-CAN-08"], unitVariant: { obd2: { request_id: 0x7E4, reply_id: 0x7EC } } };
  assert.deepEqual(idsWith("fail", await simulate(orionSuite, orionSimulator, trial)), ["ORI-CAN-08"]);
});
