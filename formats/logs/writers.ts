import type { Frame } from "../../rig/frame.ts";
import type { FrameSink } from "../../rig/frame_stream.ts";
import { FD_LENGTHS } from "./collector.ts";
import { TextBuffer, type Write } from "./text_buffer.ts";

/** Writes frames as a log. */
export interface LogWriter extends FrameSink {
  /** Writes what is left, and the log's last line if it has one. */
  end(): void;
}

/** What a written log says of itself. */
export interface WriterOptions {
  /** The moment at which `t` is 0; the start of 1970 if left out. */
  start?: Date;
  /** The interface's name in a candump log; `can0` if left out. */
  channel?: string;
}

/** Writes the log form of candump, which `canplayer` replays. A frame with no time gets that of the one before. */
export function candumpWriter(write: Write, { start = new Date(0), channel = "can0" }: WriterOptions = {}): LogWriter {
  const out = new TextBuffer((bytes) => write(bytes.slice()));
  const origin = start.getTime() * 1000;
  const bus = `) ${channel.replace(/[^\w.-]/g, "_").slice(0, 15) || "can0"} `;
  let micros = origin;
  return {
    frame({ t, id, extended, fd, remote, data }: Frame): void {
      if (Number.isFinite(t)) micros = Math.max(0, origin + Math.round(t * 1e6));
      out.text("(").seconds(micros, 10, "0").text(bus).hex(id, extended ? 8 : 3);
      if (remote) out.text("#R");
      else out.text(fd || data.length > 8 ? "##0" : "#").bytes(data);
      out.endLine();
    },
    end: () => out.flush(),
  };
}

/** `Mon Dec 21 03:06:02.000 pm 2026`, in UTC. */
function ascDate(date: Date): string {
  const [weekday, day, month, year] = date.toUTCString().split(/,? /);
  const hours = date.getUTCHours();
  const time = String(hours % 12 || 12).padStart(2, "0") + date.toISOString().slice(13, 23);
  return `${weekday} ${month} ${day} ${time} ${hours < 12 ? "am" : "pm"} ${year}`;
}

/** Writes Vector's ASC format, on channel 1. An FD payload is padded with zeros to a length that the bus can carry. */
export function ascWriter(write: Write, { start = new Date(0) }: WriterOptions = {}): LogWriter {
  const out = new TextBuffer((bytes) => write(bytes.slice()));
  const date = ascDate(start);
  out.text(`date ${date}\nbase hex  timestamps absolute\ninternal events logged\n// version 9.0.0\n`);
  out.text(`Begin Triggerblock ${date}\n   0.000000 Start of measurement`).endLine();
  let micros = 0;
  return {
    frame({ t, id, extended, fd, remote, data }: Frame): void {
      if (Number.isFinite(t)) micros = Math.max(0, Math.round(t * 1e6));
      const long = !remote && (fd || data.length > 8);
      out.seconds(micros, 4, " ").text(long ? " CANFD   1 Rx   " : " 1  ").hex(id, extended ? 8 : 3);
      out.text(extended ? "x       " : "             ");
      if (remote) out.text("Rx   r");
      else if (!long) out.text("Rx   d ").hex(data.length, 1).spacedBytes(data);
      else {
        const code = FD_LENGTHS.findIndex((length) => length >= data.length);
        out.text("0 0 ").hex(code, 1).text(" ").decimal(FD_LENGTHS[code], 2, " ").spacedBytes(data);
        out.text(" 00".repeat(FD_LENGTHS[code] - data.length)).text("        0    0     1000 0 0 0 0 0");
      }
      out.endLine();
    },
    end(): void {
      out.text("End TriggerBlock").endLine();
      out.flush();
    },
  };
}
