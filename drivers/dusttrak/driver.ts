import { z } from "npm:zod@4.6.7";
import type { Clock } from "../../rig/clock.ts";
import { messageOf } from "../../rig/errors.ts";
import type { AnalogInPort } from "../../rig/ports.ts";
import { defineDriver, type Driver } from "../driver.ts";
import { LineInstrument, quoted, type Turn } from "../line_instrument.ts";
import { linkClaim, linkOf, linkShape } from "../link.ts";
import { playDustTrak } from "./simulated.ts";

const USUAL = { port: 3602, baud: 9600 };
const FRACTIONS = ["pm1", "pm2.5", "pm4", "pm10", "total"] as const;
const FAULTS = ["a system error", "a laser error", "a flow error", "a blocked flow"];
const START_SECONDS = 30;
// It shows the mean of the last second, at its shortest time constant.
const TIME_UNCERTAINTY = 1;

const settings = z.strictObject({
  ...linkShape,
  timeout: z.number().positive().max(600).optional().describe("Seconds to wait for a reply; 5 by default"),
  pause: z.number().nonnegative().max(10).optional().describe("Seconds between commands; 0.25 by default"),
});
const channel = z.strictObject({
  fraction: z.enum(FRACTIONS).optional().describe("Which size a DRX reports; a DustTrak II has only its inlet's"),
});

async function numbers(turn: Turn, query: string, counts: number[]): Promise<number[]> {
  const reply = await turn.ask(query);
  const fields = reply.replace(/,$/, "").split(",");
  if (!counts.includes(fields.length) || !fields.every((field) => /^\s*-?\d+(\.\d+)?$/.test(field))) {
    throw new Error(`it answered ${query} with ${quoted(reply)}`);
  }
  return fields.map(Number);
}

/** Starts the pump if it is idle. A stopped instrument repeats its last reading, which must not count. */
async function ensureRunning(turn: Turn, clock: Clock): Promise<void> {
  const giveUp = clock.now() + START_SECONDS;
  for (let started = false, status; (status = await turn.ask("MSTATUS")) !== "Running"; started = true) {
    if (!/^[A-Za-z][ -~]*$/.test(status)) throw new Error(`it answered MSTATUS with ${quoted(status)}`);
    if (clock.now() > giveUp) throw new Error(`it is still ${quoted(status)} ${START_SECONDS} s after MSTART`);
    const reply = started ? "OK" : await turn.ask("MSTART");
    if (reply !== "OK") throw new Error(`it answered MSTART with ${quoted(reply)}`);
    await clock.sleep(1);
  }
}

/** TSI's DustTrak II and DRX aerosol monitors. Readings are in ug/m3. */
export const driver: Driver = defineDriver({
  settings,
  channels: { analogIn: channel },
  check({ channels }) {
    const wrong = channels.find(({ unit = "ug/m3" }) => unit !== "ug/m3");
    return wrong && { channel: wrong.name, problem: `a DustTrak reads ug/m3, and this channel is in ${wrong.unit}` };
  },
  claims: async ({ settings }) => [await linkClaim(linkOf(settings, USUAL))],
  async open({ name, settings, channels }, { clock }) {
    const { timeout = 5, pause = 0.25 } = settings;
    const line = new LineInstrument(linkOf(settings, USUAL), { terminator: "\r", identify: "RDMN", pause, timeout });
    const portFor = (field: number, drx: boolean): AnalogInPort => ({
      kind: "analogIn",
      info: { timeUncertainty: TIME_UNCERTAINTY, accuracy: { absolute: 0.5 } },
      read: () =>
        line.turn(async (turn) => {
          await ensureRunning(turn, clock);
          const milligrams = (await numbers(turn, "RMMEAS", [drx ? 6 : 2]))[field];
          const flags = await numbers(turn, "RMMESSAGES", [12, 13, 16, 17]);
          const fault = FAULTS.find((_, index) => flags[index] !== 0);
          if (fault) throw new Error(`it reports ${fault}`);
          if (flags[FAULTS.length + field - 1] !== 0) throw new Error("the concentration is above its range");
          return +(milligrams * 1000).toPrecision(12);
        }).catch((thrown) => Promise.reject(new Error(`${name}: ${messageOf(thrown)}`))),
    });
    try {
      const serial = await line.turn((turn) => turn.ask("RDSN"));
      if (!/^853[0-4]/.test(line.identity)) throw new Error(`${quoted(line.identity)} is no DustTrak II or DRX model`);
      const drx = /^853[34]/.test(line.identity);
      const ports = channels.map(({ name, settings: { fraction } }) => {
        if (drx && !fraction) throw new Error(`it is a DRX: give ${name} a fraction, one of ${FRACTIONS.join(", ")}`);
        if (!drx && fraction) {
          throw new Error(`it is a DustTrak II, whose inlet sets the size: remove ${name}'s fraction`);
        }
        return [name, portFor(fraction ? 1 + FRACTIONS.indexOf(fraction) : 1, drx)];
      });
      const identity = `TSI DustTrak ${line.identity}, serial ${serial}`;
      return { identity, ports: Object.fromEntries(ports), close: () => line.close() };
    } catch (thrown) {
      line.close();
      throw thrown;
    }
  },
  serve({ settings, channels, ports, clock, listen }) {
    const drx = channels.some(({ settings }) => settings.fraction);
    const air = (fraction?: string): AnalogInPort | undefined =>
      ports[channels.find(({ settings }) => settings.fraction === fraction)?.name ?? ""] as AnalogInPort | undefined;
    return listen(linkOf(settings, USUAL), playDustTrak(drx ? FRACTIONS.map(air) : [air()], clock));
  },
});
