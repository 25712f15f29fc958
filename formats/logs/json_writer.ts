import type { Frame } from "../../rig/frame.ts";
import type { SignalValues } from "../dbc/mod.ts";
import { Phrase, TextBuffer, type Write } from "./text_buffer.ts";
import type { LogWriter } from "./writers.ts";

const TIME = new Phrase('{"t":'), ID = new Phrase(',"id":'), END = new Phrase('"}');
/** What stands between the identifier and the data, for each combination of the three flags. */
const FLAGS = Array.from(
  { length: 8 },
  (_, bits) => new Phrase(`,"extended":${(bits & 1) > 0},"fd":${(bits & 2) > 0},"remote":${(bits & 4) > 0},"data":"`),
);

/** JSON has integers of any size, though `JSON.stringify` refuses a `bigint`. */
function signalsJson(values: SignalValues): string {
  if (!Object.values(values).some((value) => typeof value === "bigint")) return JSON.stringify(values);
  const fields = Object.entries(values).map(([name, value]) =>
    `${JSON.stringify(name)}:${typeof value === "bigint" ? value : JSON.stringify(value)}`
  );
  return `{${fields.join(",")}}`;
}

/** Writes one JSON object a line; with `decode`, each has its frame's `signals`. `write` is only lent its bytes. */
export function jsonWriter(write: Write, decode?: (frame: Frame) => SignalValues | undefined): LogWriter {
  const out = new TextBuffer(write, "0123456789abcdef");
  return {
    frame(frame: Frame): void {
      const { t, id, extended, fd, remote, data } = frame;
      out.phrase(TIME);
      if (t >= 0) out.seconds(Math.floor(t * 1e6 + 0.5)).trimZeros();
      else out.text(JSON.stringify(t));
      out.phrase(ID).decimal(id).phrase(FLAGS[(extended ? 1 : 0) | (fd ? 2 : 0) | (remote ? 4 : 0)]).bytes(data);
      if (decode) out.anyText(`","signals":${signalsJson(!remote && decode(frame) || {})}}`);
      else out.phrase(END);
      out.endLine();
    },
    end: () => out.flush(),
  };
}
