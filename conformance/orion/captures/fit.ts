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

/** Says so if the layout gives values that no unit reports, in any of these messages. */
export function impossibleValues(survey: Survey, stream: StreamFacts, tallies = survey.messages): string | undefined {
  const tally = stream.origin === "capture" && tallies.find((tally) => isMost(tally.impossible, tally));
  if (!tally) return undefined;
  const seen = tally.describeImpossible() ?? `${tally.label} holds impossible values`;
  return `the ${survey.wire.origin === "dbc" ? "DBC file" : "profile"} does not seem to be this unit's: ${seen}`;
}

/** The messages that the capture lacks, though it is long enough to hold them. */
function absent({ messages }: Survey, { start, end }: StreamFacts): Tally[] {
  return messages.filter(({ frames, tiedToMode, message: { interface: on, period = 0 } }) =>
    frames === 0 && !tiedToMode && on !== 2 && !(end > start && end - start < 2 * period)
  );
}

function isFactory({ message: { id } }: Tally): boolean {
  return id === 0x6B0 || id === 0x6B1;
}

/** Whether most of the owner's own messages in the capture come just as listed, as another unit's would not. */
function isVouchedFor(survey: Survey, stream: StreamFacts): boolean {
  const own = survey.messages.filter((tally) =>
    !tally.message.extended && !isFactory(tally) && tally.intervals && tally.intervals.count >= 2
  );
  const fitting = own.filter((tally) =>
    !isMost(tally.wrongLength.count + tally.wrongChecksum.count + tally.impossible, tally) &&
    !isOff(tally.intervals!.mean(stream), tally.intervals!, survey)
  );
  return fitting.length > own.length / 2;
}

/**
 * Says so if the DBC file seems to be another unit's. One message too many or too few is no reason: it may be on the
 * other interface, or another node's.
 */
export function hintOfOtherUnit(survey: Survey, stream: StreamFacts): string | undefined {
  const impossible = impossibleValues(survey, stream);
  if (stream.origin !== "capture" || survey.wire.origin !== "dbc") return impossible;
  const missing = absent(survey, stream);
  // An owner's earlier profile shares the messages for their charger or inverter, but seldom the factory's.
  const few = missing.length <= survey.messages.length / 2 && !missing.some(isFactory);
  if (few && isVouchedFor(survey, stream)) return undefined;
  if (impossible || missing.length + survey.unlisted.size < 2) return impossible;
  const [stranger] = survey.unlisted;
  const sign = missing.length > 0 ? `the capture lacks its ${missing[0].label}` : `it lacks ${hexId(stranger)}`;
  return `the DBC file may not be this unit's, since ${sign}`;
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

/** Says so if there is good reason to think that the signals of these messages are read from the wrong bytes. */
export function doubtAboutSignals(survey: Survey, stream: StreamFacts, tallies = survey.messages): string | undefined {
  const hint = hintOfOtherUnit(survey, stream);
  const resized = survey.messages.some((tally) => isMost(tally.wrongLength.count, tally));
  const strong = resized || (absent(survey, stream).length > 0 && survey.unlisted.size > 0) ||
    impossibleValues(survey, stream) || reprogrammed(survey, stream).length > 0;
  return impossibleValues(survey, stream, tallies) ?? (strong ? hint : undefined);
}
