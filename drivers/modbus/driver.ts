import { z } from "npm:zod@4.6.7";
import { defineDriver, type Driver, type InstrumentPlan } from "../driver.ts";
import { linkClaim, linkOf, linkShape } from "../link.ts";
import type { ClientOptions } from "./client.ts";
import { type ModbusChannel, openModbus } from "./open.ts";
import { Point, POINT_SCHEMAS, type PointSettings, tablesOf, unitId } from "./point.ts";
import { SimulatedServer } from "./simulated_server.ts";

const settings = z.strictObject({
  ...linkShape,
  framing: z.enum(["tcp", "rtu"]).optional().describe("By default tcp over a network and rtu on a serial port"),
  unit_id: unitId.optional().describe("The unit's address; 1 by default"),
  timeout: z.number().min(0.05).max(60).optional().describe("Seconds to wait for a reply; 2 by default"),
});

type Plan = InstrumentPlan<z.infer<typeof settings>, PointSettings>;

function optionsOf({ settings }: Plan): ClientOptions & { unit: number } {
  const link = linkOf(settings, { port: 502, baud: 9600 });
  const { framing = "path" in link ? "rtu" : "tcp", unit_id: unit = 1, timeout = 2 } = settings;
  return { link, framing, unit, timeout };
}

function channelsOf(plan: Plan): ModbusChannel[] {
  const { unit } = optionsOf(plan);
  return plan.channels.map(({ name, kind, settings }) => ({ name, kind, point: new Point(settings, unit) }));
}

function overlap(a: Point, b: Point): boolean {
  return a.unit === b.unit && a.table === b.table && a.address < b.address + b.size && b.address < a.address + a.size;
}

/** Relays, inputs and registers over Modbus TCP or RTU. */
export const driver: Driver = defineDriver<Plan["settings"], PointSettings>({
  settings,
  channels: POINT_SCHEMAS,

  check(plan) {
    for (const { name, kind, settings } of plan.channels) {
      const choices = kind === "digitalIn" ? "discrete_input or coil" : "input_register or holding_register";
      if (tablesOf(settings).length !== 1) return { channel: name, problem: `give either ${choices}` };
    }
    const channels = channelsOf(plan);
    // An input may read an output back, and one register may serve two quantities; any other overlap is a slip.
    for (const { name, kind, point } of channels.filter(({ kind }) => kind !== "analogIn")) {
      const first = channels.find((other) => other.kind === kind && overlap(other.point, point))!;
      if (first.name === name) continue;
      return { channel: name, setting: point.table, problem: `${first.name} has this address; choose another` };
    }
    const broadcast = optionsOf(plan).framing === "rtu" && channels.find(({ point }) => point.unit === 0);
    if (broadcast) return { channel: broadcast.name, problem: "unit_id 0 would reach every unit; use 1 to 255" };
  },

  claims: async (plan) => [await linkClaim(optionsOf(plan).link)],

  open: (plan, { clock }) => openModbus(optionsOf(plan), channelsOf(plan), clock),

  serve(serving) {
    const { link, framing, unit } = optionsOf(serving);
    const points = channelsOf(serving).map(({ name, point }, index) => (
      { point, port: serving.ports[name], initial: serving.channels[index].initial }
    ));
    const server = new SimulatedServer(framing, unit, points);
    return serving.listen(link, (stream) => server.talk(stream));
  },
});
