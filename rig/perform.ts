import type { ChannelSpecs } from "./channels.ts";
import type { Stimulus } from "./clause.ts";
import { withDeadline } from "./deadline.ts";
import { benchFor } from "./handles/bench.ts";
import type { OpenBench } from "./ports.ts";
import type { SafeState } from "./safe_state.ts";
import type { Attempt } from "./attempt.ts";

const DEFAULT_TIMEOUT = 3600;
const FLUSH_DEADLINE = 10;
// Virtual time stands still while a procedure awaits something other than its clock.
const STALL_MS = 60_000;

/** What a procedure runs on. */
export interface Stage {
  specs: ChannelSpecs;
  open: OpenBench;
  profile: unknown;
  outputs: SafeState;
}

function limitTime(attempt: Attempt, timeout: number): void {
  const { clock, operator } = attempt;
  const start = clock.now();
  const look = (): void => {
    const left = start + timeout + operator.seconds - clock.now();
    if (left > 0 || operator.waiting > 0) clock.after(Math.max(left, 1), look);
    else attempt.stop("error", `the procedure did not end within ${timeout} s`);
  };
  clock.after(timeout, look);
  if (!clock.virtual) return;
  let seen = start;
  const watchdog = setInterval(() => {
    if (clock.now() === seen && operator.waiting === 0) attempt.stop("error", "the procedure stalled");
    seen = clock.now();
  }, STALL_MS);
  attempt.untilClosed(() => clearInterval(watchdog));
}

/** Runs one procedure until it ends, fails, times out or is stopped. It never throws. */
export async function perform(
  stimulus: Stimulus<ChannelSpecs, unknown>,
  stage: Stage,
  attempt: Attempt,
): Promise<void> {
  const ports = Object.entries(stage.open.ports);
  const watched = [...stimulus.needs.flat(), ...stimulus.uses ?? []];
  // Every bus is recorded and may be judged; a fault elsewhere matters only to a clause that uses the channel.
  const relied = ports.filter(([name, port]) => port.kind === "can" || watched.includes(name));
  const run = async (): Promise<void> => {
    for (const [name, port] of relied) if (port.recover) await attempt.call(name, () => port.recover!());
    for (const [name, port] of relied) attempt.untilClosed(port.onFault?.((error) => attempt.fail(error, name)));
    await stimulus.procedure(await benchFor({ ...stage, attempt, watched }));
  };
  limitTime(attempt, stimulus.timeout ?? DEFAULT_TIMEOUT);
  run().then(() => attempt.stop("done", ""), (thrown) => attempt.fail(thrown));
  await attempt.ended;
  for (const [, port] of ports) port.cancel?.();
}

/** Lets the ports deliver what happened before the procedure ended. */
export async function flushPorts({ ports }: OpenBench, attempt: Attempt): Promise<void> {
  await Promise.all(
    Object.entries(ports).filter(([, port]) => port.flush).map(async ([name, port]) => {
      try {
        await withDeadline(Promise.resolve(port.flush!()), FLUSH_DEADLINE, "the driver does not answer");
      } catch (thrown) {
        attempt.fail(thrown, name);
      }
    }),
  );
}
