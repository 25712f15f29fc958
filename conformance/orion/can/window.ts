import type { Stimulus } from "../../../rig/clause.ts";
import { type Findings, inconclusive } from "../../../rig/findings.ts";
import { Survey } from "../captures/survey.ts";
import type { Tally } from "../captures/tally.ts";
import type { Channels, Step, Trace } from "../clause.ts";
import { Pack, powerUp, worstOfEach } from "../pack/mod.ts";
import type { Profile } from "../profile.ts";
import { isOn, type WireMessage } from "../wire/mod.ts";

type Mode = "ready" | "charge";

/** Enough for jitter to matter little in a mean period. */
const LEAST_SECONDS = 3;

export const BUSES = [["can", 1], ["can2", 2]] as const;

/** Listens on both interfaces with READY power, CHARGE power, both, and READY again, as far as the bench can. */
export const listening: Stimulus<Channels, Profile> = {
  needs: ["can", ["readyPower", "chargePower"]],
  async procedure(bench): Promise<void> {
    const pack = new Pack(bench);
    const { messages, cellBroadcast } = bench.profile.wire;
    const round = (cellBroadcast?.period ?? 0) * pack.settings.cells.count;
    const seconds = Math.max(LEAST_SECONDS, 2.2 * round, ...messages.map(({ period = 1 }) => 3.2 * period));
    const possible = (["ready", "charge"] as const).filter((mode) => pack.canPower(mode));
    const modes = possible.length === 2
      ? [...possible, ...(pack.canPower("both") ? ["both" as const] : []), "ready" as const]
      : possible;
    pack.playModules();
    await pack.rest();
    // Supplies that are all fixed on give charge mode.
    for (const mode of modes.length > 0 ? modes : ["both" as const]) {
      await powerUp(pack, mode);
      await bench.step("listen", { mode: mode === "ready" ? mode : "charge" }, () => bench.clock.sleep(seconds));
    }
  },
};

/** What one interface carried in one mode. */
export interface Hearing {
  step: Step<{ mode: Mode }>;
  mode: Mode;
  channel: "can" | "can2";
  number: 1 | 2;
  survey: Survey;
  /** The messages that belong there. */
  due: Tally[];
}

export function isSentIn({ mode = "always" }: WireMessage, now: Mode): boolean {
  return mode === "always" || mode === now;
}

/** Judges the listening window, provided that the unit was heard in it. */
export function judgeHearings(
  judge: (hearings: Hearing[], trace: Trace, profile: Profile) => Findings,
): (trace: Trace, profile: Profile) => Findings {
  return (trace: Trace, profile: Profile): Findings => {
    const hearings = trace.steps<{ mode: Mode }>("listen").flatMap((step) =>
      BUSES.filter(([channel]) => trace.has(channel)).map(([channel, number]): Hearing => {
        const survey = new Survey(profile.wire);
        step.eachFrame(channel, {}, (frame) => survey.frame(frame));
        const { mode } = step.data;
        const due = survey.messages.filter(({ message }) => isOn(message, number) && isSentIn(message, mode));
        return { step, mode, channel, number, survey, due };
      })
    );
    const heard = hearings.some(({ step, channel }) => {
      const { frames, errorFrames } = step.stream(channel);
      return frames + errorFrames > 0;
    });
    return heard
      ? worstOfEach(judge(hearings, trace, profile))
      : inconclusive("the unit sent nothing after it was given power");
  };
}
