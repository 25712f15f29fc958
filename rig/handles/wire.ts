import type { ChannelSpec } from "../channels.ts";
import type { Port } from "../ports.ts";
import type { SafeState } from "../safe_state.ts";
import type { Session } from "../session.ts";

/** One channel of one running procedure. */
export interface Wire<P extends Port = Port> {
  name: string;
  spec: ChannelSpec;
  port: P;
  session: Session;
  outputs: SafeState;
}
