import type { CanChannel } from "../channels.ts";
import { copyFrame, type Frame, type OutgoingFrame, stamped } from "../frame.ts";
import type { CanPort } from "../ports.ts";
import type { Wire } from "./wire.ts";

// A bus at the wrong bit rate gives thousands a second, and the first ones say it all.
const MOST_ERROR_FRAMES = 1000;

export function canChannel({ name, port, attempt }: Wire<CanPort>): CanChannel {
  const { clock } = attempt;
  const record = attempt.frameRecorder(name);
  let listeners: ((frame: Frame) => void)[] = [];
  let errorFrames = 0;
  attempt.untilClosed(port.listen({
    frame(frame: Frame): void {
      if (!record(frame, false)) return;
      try {
        for (const listener of listeners) listener(frame);
      } catch (thrown) {
        attempt.fail(thrown);
      }
    },
    errorFrame(t: number, description: string): void {
      if (errorFrames++ < MOST_ERROR_FRAMES) attempt.record(name, "errorFrame", description, { t });
    },
  }));

  const transmit = (frame: OutgoingFrame): void | Promise<void> => {
    return record(stamped(frame, clock.now()), true) ? port.send(frame) : undefined;
  };
  const listen: CanChannel["listen"] = (listener) => {
    listeners = [...listeners, listener];
    return () => listeners = listeners.filter((other) => other !== listener);
  };
  return {
    info: port.info,
    listen,
    async send(frame): Promise<void> {
      await attempt.call(name, () => transmit(frame));
    },
    sendEvery(period, make): () => void {
      const send = (): void => {
        const frames = make();
        for (const frame of "id" in frames ? [frames] : frames) {
          transmit(frame)?.catch((thrown) => attempt.fail(thrown, name));
        }
      };
      return clock.every(period, send, 0);
    },
    next: (match, timeout) =>
      clock.wait<Frame>(timeout, (deliver) =>
        listen((frame) => {
          if (typeof match === "number" ? frame.id === match && !frame.remote : match(frame)) deliver(copyFrame(frame));
        })),
    async state(): ReturnType<CanChannel["state"]> {
      const state = await attempt.call(name, () => port.state());
      attempt.record(name, "state", state.value, state);
      return state.value;
    },
  };
}
