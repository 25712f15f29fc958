import type { Serving } from "../../driver.ts";
import { answerLines } from "../../lines.ts";
import {
  dialectOf,
  functionName,
  outputsOf,
  type ScpiChannelSettings,
  scpiLink,
  type ScpiSettings,
} from "../settings.ts";
import { bloomyAbs, ngiN83624 } from "./cell_simulators.ts";
import { ietPrs200 } from "./decade_box.ts";
import { type Firmware, interpreter, type Wiring } from "./firmware.ts";
import { fromDialect } from "./from_dialect.ts";
import { keysight34461a } from "./multimeter.ts";
import { keysightE36313a, rigolDp832, rohdeSchwarzHmp4040, siglentSpd3303x } from "./supplies.ts";

const FIRMWARE: Record<string, (wiring: Wiring) => Firmware> = {
  "rigol-dp800": rigolDp832,
  "keysight-e36300": keysightE36313a,
  "siglent-spd3303x": siglentSpd3303x,
  "rs-hmp": rohdeSchwarzHmp4040,
  "keysight-34461a": keysight34461a,
  "bloomy-abs": bloomyAbs,
  "ngi-n83624": ngiN83624,
  "iet-prs-200": ietPrs200,
};

/** Plays an instrument at its address. */
export async function serveScpi(serving: Serving<ScpiSettings, ScpiChannelSettings>): Promise<void> {
  const { settings, channels, ports, clock } = serving;
  const dialect = dialectOf(settings);
  const wires = channels.map((channel) => {
    const name = functionName(dialect, channel)!;
    return { name, outputs: outputsOf(dialect.functions[name], channel), port: ports[channel.name] };
  });
  const wiring: Wiring = {
    clock,
    at(functions, output = 1) {
      const wire = wires.find(({ name, outputs }) => functions.includes(name) && outputs.includes(output));
      return wire && { port: wire.port, cell: wire.outputs.indexOf(output) };
    },
  };
  const answer = settings.model
    ? interpreter(FIRMWARE[settings.model](wiring))
    : fromDialect(dialect, channels, wiring);
  await serving.listen(scpiLink(settings), (stream) => answerLines(stream, answer));
}
