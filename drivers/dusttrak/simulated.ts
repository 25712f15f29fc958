import type { Clock } from "../../rig/clock.ts";
import type { AnalogInPort } from "../../rig/ports.ts";
import { answerLines } from "../lines.ts";
import type { ByteStream } from "../link.ts";

const RANGE_MG = 150;

/** Plays a DustTrak II given one inlet, or a DRX given five. Until it is started, it reads zero. */
export function playDustTrak(
  inlets: (AnalogInPort | undefined)[],
  clock: Clock,
): (stream: ByteStream) => Promise<void> {
  let startedAt: number | undefined;
  const milligrams = (): Promise<number[]> =>
    Promise.all(inlets.map(async (inlet) => startedAt === undefined ? 0 : (await inlet?.read() ?? 0) / 1000));
  const answer = async (command: string): Promise<string> => {
    switch (command) {
      case "RDMN":
        return inlets.length > 1 ? "8533" : "8530";
      case "RDSN":
        return "SIMULATED";
      case "MSTATUS":
        return startedAt === undefined ? "Idle" : "Running";
      case "MSTART":
      case "MSTOP":
        startedAt = command === "MSTART" ? clock.now() : undefined;
        return "OK";
      case "RMMEAS": {
        const values = (await milligrams()).map((value) => Math.min(value, RANGE_MG).toFixed(3));
        return `${Math.floor(clock.now() - (startedAt ?? clock.now()))},${values},`;
      }
      case "RMMESSAGES":
        return `0,0,0,0,${(await milligrams()).map((value) => +(value > RANGE_MG))},0,0,1,0,100,0,100,0,`;
      default:
        return "FAIL";
    }
  };
  return (stream) => answerLines(stream, async (line) => `\r\n${await answer(line)}\r\n`);
}
