export { MAX_DBC_BYTES, parseDbc, readDbc } from "./parse.ts";
export { bytesNeeded, signalReader, signalWriter } from "./signal.ts";
export { frameDecoder, messageDecoder, messageEncoder, messageKey, signalKeys, signalSelector } from "./message.ts";
export type { SignalValues } from "./message.ts";
export type { Dbc, DbcWarning, Message, Signal, SignalLayout } from "./types.ts";
