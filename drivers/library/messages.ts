import type { CallReply, CallRequest, LoadReply, LoadRequest } from "../../formats/library_calls.ts";

/** One line to the child process. */
export type HostRequest = LoadRequest | CallRequest | { action: "unload" };

/** One line back. An `error` is the rig's or the user's, never the library's. A blank line says that work goes on. */
export type HostReply = { reply: LoadReply | CallReply | boolean } | { error: string };
