// Whether a DBC file is the one of the unit in a capture. Where it is not, nothing can be blamed on the unit.
import { hexId } from "../../../rig/frame.ts";
import type { StreamFacts } from "../../../rig/frame_stream.ts";
import type { Quantity } from "../../../rig/quantity.ts";
import type { Intervals } from "./intervals.ts";
import type { Survey } from "./survey.ts";
import type { Tally } from "./tally.ts";

/** The utility sets periods in steps of this many seconds. */
const PERIOD_STEP = 0.004;

function isMost(count: number, { frames }: Tally): boolean {
  return count > frames / 2;
}

/** Says so if the layout gives values that no unit reports. */
export function impossibleValues(survey: Survey, stream: StreamFacts): string | undefined {
  const tally = stream.origin === "capture" && survey.messages.find((tally) => isMost(tally.impossible, tally));
  if (!tally) return undefined;
  const seen = tally.describeImpossible() ?? `${tally.label} holds impossible values`;
  return `the ${survey.wire.origin === "dbc" ? "DBC file" : "profile"} does not seem to be this unit's: ${seen}`;
}

function absent({ messages }: Survey): Tally | undefined {
  return messages.find(({ frames, tiedToMode, message }) => frames === 0 && !tiedToMode && message.interface !== 2);
}

/** Says so if anything hints that the DBC file is another unit's. */
export function hintOfOtherUnit(survey: Survey, stream: StreamFacts): string | undefined {
  const impossible = impossibleValues(survey, stream);
  if (impossible || stream.origin !== "capture" || survey.wire.origin !== "dbc") return impossible;
  const missing = absent(survey);
  if (missing) return `the DBC file may not be this unit's, since the capture lacks its ${missing.label}`;
  if (survey.unlisted) return `the DBC file may not be this unit's, since it lacks ${hexId(survey.unlisted)}`;
}

/** Whether a period is surely not the configured one. */
export function isOff({ value, uncertainty }: Quantity, { period }: Intervals, { wire }: Survey): boolean {
  return Math.abs(value - period) - uncertainty > period * wire.can.period_tolerance_percent / 100;
}

/** The messages that keep an even pace which is not the listed one, but which the utility could have set. */
export function reprogrammed(survey: Survey, stream: StreamFacts): Tally[] {
  if (!hintOfOtherUnit(survey, stream)) return [];
  const timed = survey.all.filter(({ intervals }) => intervals && intervals.count >= 2);
  const ratios = timed.map(({ intervals }) => intervals!.mean(stream).value / intervals!.period);
  // A clock that runs at the wrong rate stretches all periods alike.
  if (ratios.length >= 2 && Math.max(...ratios) < 1.05 * Math.min(...ratios)) return [];
  return timed.filter(({ intervals }) => {
    const mean = intervals!.mean(stream);
    const settable = Math.max(1, Math.round(mean.value / PERIOD_STEP)) * PERIOD_STEP;
    const near = Math.abs(mean.value - settable) <= mean.uncertainty + 0.02 * settable;
    return isOff(mean, intervals!, survey) && near && intervals!.even;
  });
}

/** Says so if there is good reason to think that signals are read from the wrong bytes. */
export function doubtAboutSignals(survey: Survey, stream: StreamFacts): string | undefined {
  const hint = hintOfOtherUnit(survey, stream);
  const resized = survey.messages.some((tally) => isMost(tally.wrongLength.count, tally));
  const strong = resized || (absent(survey) && survey.unlisted) || reprogrammed(survey, stream).length > 0;
  return impossibleValues(survey, stream) ?? (strong ? hint : undefined);
}
