import { FrameStore } from "./frame_store.ts";
import type { Json } from "./json.ts";
import type { ChannelInfo, ChannelKind } from "./ports.ts";

/** Anything in a trace but a frame. */
export interface TraceEvent {
  /** Seconds on the trace's time base. */
  t: number;
  /** The channel's name; for a mark or a step, its own. */
  on: string;
  /**
   * Outputs: `initial`, `set`. Inputs: `initial`, `read`, `edge`, `samples`. CAN: `errorFrame`, `state`.
   * Cells: `openWire`, `voltages`, `currents`. Others: `i2c`, `answer`, `call`. The procedure's: `mark`, `step`, `stepEnd`.
   */
  type: string;
  /** What was set, seen or said. */
  value: Json;
  /** Half the span in which it happened, in seconds, where that is not nothing. */
  spread?: number;
}

/** A channel as a trace's header describes it. */
export interface ChannelRecord extends ChannelInfo {
  /** Its kind. */
  kind: ChannelKind;
  /** Its unit. */
  unit?: string;
}

/** How a procedure ended. Only `done` is judged. */
export type Outcome = "done" | "not-run" | "error" | "interrupted";

/** All that happened during one procedure. */
export class Segment {
  readonly events: TraceEvent[] = [];
  readonly frames: Map<string, FrameStore> = new Map();
  end: number;
  outcome: Outcome = "interrupted";
  reason = "the run was cut off during this clause";

  constructor(
    readonly clauses: readonly string[],
    readonly channels: Readonly<Record<string, ChannelRecord>>,
    readonly start: number,
  ) {
    this.end = start;
  }

  store(channel: string): FrameStore {
    let store = this.frames.get(channel);
    if (!store) this.frames.set(channel, store = new FrameStore());
    return store;
  }

  [Symbol.dispose](): void {
    for (const store of this.frames.values()) store.dispose();
  }
}
