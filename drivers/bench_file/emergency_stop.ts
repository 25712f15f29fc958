import type { Cancel, Clock } from "../../rig/clock.ts";
import { messageOf } from "../../rig/errors.ts";
import type { DigitalInPort } from "../../rig/ports.ts";

const POLL_INTERVAL = 0.05;

/** Watches an input. One that cannot be read twice in a row stops the run too: nobody could stop it otherwise. */
export async function watchEmergencyStop(
  input: DigitalInPort,
  clock: Clock,
): Promise<{ signal: AbortSignal; cancel: Cancel }> {
  const controller = new AbortController();
  const seen = (pressed: boolean): void => pressed ? controller.abort("the emergency stop was pressed") : undefined;
  let watching = true;
  let cancelTimer: Cancel | undefined;
  const look = async (): Promise<void> => {
    try {
      seen(await input.read());
    } catch {
      try {
        if (watching) await input.recover?.();
        if (watching) seen(await input.read());
      } catch (thrown) {
        if (watching) controller.abort(`the emergency stop cannot be read: ${messageOf(thrown)}`);
      }
    }
    if (watching && !controller.signal.aborted) cancelTimer = clock.after(POLL_INTERVAL, look);
  };
  const cancelEdges = input.onEdge?.(seen);
  await look();
  const cancel = (): void => {
    watching = false;
    cancelTimer?.();
    cancelEdges?.();
  };
  return { signal: controller.signal, cancel };
}
