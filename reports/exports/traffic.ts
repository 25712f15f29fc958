import { createHash, type Hash } from "node:crypto";
import { join } from "node:path";
import { ascWriter, candumpWriter, type LogWriter } from "../../formats/logs/mod.ts";
import { InputError } from "../../rig/errors.ts";
import type { Frame } from "../../rig/frame.ts";
import { FILES } from "../run_record.ts";
import { plainFileName, readTraceFile } from "../trace_file.ts";
import { writeAll } from "../write_whole.ts";

const MOST_BUSES = 32;

/** Takes the frames of a trace. */
export interface Traffic<T> {
  frame(frame: Frame, channel: string): void;
  end(): T;
}

function traffic(start: Date, create: (name: string) => (bytes: Uint8Array) => void): Traffic<void> {
  const buses = new Map<string, LogWriter[]>();
  const open = (channel: string): LogWriter[] => {
    if (buses.size === MOST_BUSES) {
      throw new InputError(`${FILES.trace} has more than the limit of ${MOST_BUSES} buses`);
    }
    const writers = ([[".log", candumpWriter], [".asc", ascWriter]] as const)
      .map(([extension, writer]) => writer(create(plainFileName(channel) + extension), { start, channel }));
    buses.set(channel, writers);
    return writers;
  };
  return {
    frame(frame, channel): void {
      for (const writer of buses.get(channel) ?? open(channel)) writer.frame(frame);
    },
    end(): void {
      for (const writer of [...buses.values()].flat()) writer.end();
    },
  };
}

/** Writes each bus of a run's trace as `CHANNEL.log` (candump) and `CHANNEL.asc`, the rig's own frames included. */
export function exportTraffic(directory: string, start: Date): void {
  using files = new DisposableStack();
  const { frame, end } = traffic(start, (name) => {
    const file = files.use(Deno.createSync(join(directory, name)));
    return (bytes) => writeAll(file, bytes);
  });
  readTraceFile(join(directory, FILES.trace), { frame });
  end();
}

/** The SHA-256 of each file that {@linkcode exportTraffic} would write, by name. */
export function trafficHashes(start: Date): Traffic<Map<string, string>> {
  const hashes = new Map<string, Hash>();
  const { frame, end } = traffic(start, (name) => {
    const hash = createHash("sha256");
    hashes.set(name, hash);
    return (bytes) => void hash.update(bytes);
  });
  return {
    frame,
    end(): Map<string, string> {
      end();
      return new Map([...hashes].map(([name, hash]) => [name, hash.digest("hex")]));
    },
  };
}
