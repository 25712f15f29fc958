// A tiny suite whose second clause waits for the test, so that a fault can be put exactly in the middle of a run.
import type { ChannelSpecs } from "../rig/channels.ts";
import { type Bench, clausesFor } from "../rig/clause.ts";
import { measure } from "../rig/findings.ts";
import { within } from "../rig/limits.ts";
import { defineSuite, type Suite } from "../rig/suite.ts";

const channels = {
  supply: { kind: "supply", description: "The lamp's supply" },
  enable: { kind: "digitalOut", description: "Lights it" },
  go: { kind: "digitalIn", description: "Lets the second clause go on" },
  meter: { kind: "analogIn", unit: "V", description: "The voltage across it" },
  can: { kind: "can", description: "Its bus" },
  operator: { kind: "operator", description: "Who looks at it" },
} satisfies ChannelSpecs;

type Lamp = Bench<typeof channels, unknown>;

function lit(id: string, volts: number, meanwhile?: (bench: Lamp) => Promise<unknown>, needs: "operator"[] = []) {
  return clausesFor<typeof channels>()({
    id,
    title: `Lit at ${volts} V`,
    source: [],
    needs: ["supply", "enable", "meter", ...needs],
    async procedure(bench): Promise<void> {
      await bench.supply.on(volts);
      await bench.enable.set(true);
      await meanwhile?.(bench);
      await bench.meter.read();
    },
    judge: (trace) => measure("voltage", trace.samples("meter")[0], within(volts, 0.5, "V")),
  });
}

function throwOutside({ clock }: Lamp): Promise<void> {
  setTimeout(() => {
    throw new Error("a stray exception");
  });
  return clock.sleep(60);
}

const suite: Suite = defineSuite({
  device: "lamp",
  title: "A lamp",
  version: "1",
  documents: {},
  channels,
  groups: [{
    title: "Light",
    clauses: [
      lit("LAMP-01", 6),
      lit("LAMP-02", 9, ({ go }) => go.waitFor(true, 120)),
      lit("LAMP-03", 12),
      lit("STRAY-01", 9, throwOutside),
      lit("LOOK-01", 9, ({ operator }) => operator.inspect("glow", "It glows evenly."), ["operator"]),
    ],
  }],
});

export default suite;
