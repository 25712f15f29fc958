import { defineDriver, type Driver } from "../driver.ts";
import { linkClaim } from "../link.ts";
import { ScpiInstrument } from "./instrument.ts";
import { scpiPort } from "./ports.ts";
import {
  cellsSchema,
  checkScpi,
  dialectOf,
  functionName,
  outputsOf,
  type ScpiChannelSettings,
  scpiLink,
  scpiSchema,
  type ScpiSettings,
  singleSchema,
} from "./settings.ts";

/** Instruments that take lines of text over TCP or a serial port. */
export const driver: Driver = defineDriver<ScpiSettings, ScpiChannelSettings>({
  settings: scpiSchema,
  channels: {
    supply: singleSchema,
    cells: cellsSchema,
    analogOut: singleSchema,
    analogIn: singleSchema,
    digitalOut: singleSchema,
    digitalIn: singleSchema,
  },
  check: checkScpi,
  claims: async ({ settings }) => [await linkClaim(scpiLink(settings))],
  cellCount(settings, channel): number {
    const dialect = dialectOf(settings);
    return outputsOf(dialect.functions[functionName(dialect, channel)!], channel).length;
  },
  async open({ name, settings, channels }, { clock }) {
    const instrument = new ScpiInstrument(name, settings);
    const { dialect, line } = instrument;
    try {
      await instrument.exchange(() => Promise.resolve());
      const functions = dialect.functionsFor?.(line.identity) ?? dialect.functions;
      const ports = channels.map((channel) => [
        channel.name,
        scpiPort(instrument, functions[functionName(dialect, channel)!], channel, clock),
      ]);
      return { identity: line.identity, ports: Object.fromEntries(ports), close: () => line.close() };
    } catch (thrown) {
      line.close();
      throw thrown;
    }
  },
  serve: async (serving) => await (await import("./simulated/serve.ts")).serveScpi(serving),
});
