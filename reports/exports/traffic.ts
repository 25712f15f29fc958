import { join } from "node:path";
import { ascWriter, candumpWriter, type LogWriter } from "../../formats/logs/mod.ts";
import { FILES } from "../run_record.ts";
import { plainFileName, readTraceFile } from "../trace_file.ts";
import { writeAll } from "../write_whole.ts";

/** Writes each bus of a run's trace as `CHANNEL.log` (candump) and `CHANNEL.asc`, the rig's own frames included. */
export function exportTraffic(directory: string, start: Date): void {
  using files = new DisposableStack();
  const buses = new Map<string, LogWriter[]>();
  const open = (channel: string): LogWriter[] => {
    const writers = ([[".log", candumpWriter], [".asc", ascWriter]] as const).map(([extension, writer]) => {
      const file = files.use(Deno.createSync(join(directory, plainFileName(channel) + extension)));
      return writer((bytes) => writeAll(file, bytes), { start, channel });
    });
    buses.set(channel, writers);
    return writers;
  };
  readTraceFile(join(directory, FILES.trace), {
    frame(frame, channel): void {
      for (const writer of buses.get(channel) ?? open(channel)) writer.frame(frame);
    },
  });
  for (const writer of [...buses.values()].flat()) writer.end();
}
