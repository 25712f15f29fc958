import type { Clock } from "../../rig/clock.ts";
import type { CanPort } from "../../rig/ports.ts";
import type { ByteStream } from "../link.ts";
import { ACK, BEL, CR, frameLine, type Model, parseFrame, RATE_CODES, Tokenizer } from "./protocol.ts";

const STATE_FLAGS: Record<string, number> = { "error-warning": 0x04, "error-passive": 0x24, "bus-off": 0x24 };
const BUS_ERROR = 0x80;

/** Plays an adapter on a simulated unit's bus, until the stream ends. */
export async function playAdapter(
  stream: ByteStream,
  model: Model,
  bus: CanPort | undefined,
  clock: Clock,
): Promise<void> {
  const encoder = new TextEncoder();
  const say = (text: string): void => void stream.write(encoder.encode(text)).catch(() => {});
  const ok = model === "candapter" ? ACK : CR;
  let rate: number | undefined;
  let open = false;
  let stamps = model === "candapter";
  let busError = false;
  const atBusRate = (): boolean => (bus?.info.bitrate ?? rate) === rate;

  const stop = bus?.listen({
    frame(frame): void {
      if (!open) return;
      if (!atBusRate() || frame.fd) return void (busError = true);
      const stamp = (Math.floor(clock.now() * 1000) % 60_000).toString(16).toUpperCase().padStart(4, "0");
      say(frameLine(frame, model) + (stamps ? stamp : "") + CR);
    },
    errorFrame: () => void (busError ||= open),
  });

  const transmit = async (line: string): Promise<string> => {
    const { frame, stamp } = parseFrame(model === "candapter" ? line.toLowerCase() : line) ?? {};
    if (!open || !frame || frame.fd || stamp !== undefined) return BEL;
    // The acknowledgement goes before any answer of the unit's.
    say(model === "candapter" ? ACK : (frame.extended ? "Z" : "z") + CR);
    if (atBusRate()) await bus?.send(frame);
    return "";
  };
  const answer = async (line: string): Promise<string> => {
    if (line === "") return model === "candapter" ? "" : CR;
    if (line === "V") return `V0100 simulated${CR}`;
    if (line === "F" && open && model === "lawicel") {
      const flags = (STATE_FLAGS[await bus?.state() ?? ""] ?? 0) | (busError ? BUS_ERROR : 0);
      busError = false;
      return `F${flags.toString(16).toUpperCase().padStart(2, "0")}${CR}`;
    }
    const named = Object.keys(RATE_CODES).find((rate) => line === `S${RATE_CODES[+rate]}`);
    if (named && !open) rate = +named;
    else if (/^Z[01]$/.test(line) && !open && model === "lawicel") stamps = line === "Z1";
    else if (line === "O" && !open && rate) open = true;
    else if (line === "C" && open) open = false;
    else return transmit(line);
    return ok;
  };

  const tokenizer = new Tokenizer();
  try {
    for (let bytes; (bytes = await stream.read());) {
      for (const line of tokenizer.push(bytes)) {
        const reply = await answer(line);
        if (reply) say(reply);
      }
    }
  } finally {
    stop?.();
  }
}
