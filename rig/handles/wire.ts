import type { ChannelSpec } from "../channels.ts";
import type { Port } from "../ports.ts";
import type { SafeState } from "../safe_state.ts";
import type { Attempt } from "../attempt.ts";

/** One channel of one running procedure. */
export interface Wire<P extends Port = Port> {
  name: string;
  spec: ChannelSpec;
  port: P;
  attempt: Attempt;
  outputs: SafeState;
}
