export { readLog } from "./read_log.ts";
export { COLUMN_ROLES, TIME_UNITS } from "./types.ts";
export type { ColumnRole, LogContext, LogFormat, LogOptions, LogReport, TimeUnit } from "./types.ts";
export { ascWriter, candumpWriter } from "./writers.ts";
export type { LogWriter, WriterOptions } from "./writers.ts";
export { jsonWriter } from "./json_writer.ts";
