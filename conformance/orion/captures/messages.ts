import type { Watcher } from "../../../rig/clause.ts";
import type { FrameFigure } from "../../../rig/figures.ts";
import { type Findings, inconclusive, measure, note, notRun } from "../../../rig/findings.ts";
import { type Frame, frameText, hexBytes } from "../../../rig/frame.ts";
import type { StreamFacts } from "../../../rig/frame_stream.ts";
import { atLeast, atMost, exactly } from "../../../rig/limits.ts";
import { checksumOf } from "../wire/layout.ts";
import { hintOfOtherUnit } from "./fit.ts";
import { type Context, type Survey, surveyOf } from "./survey.ts";
import type { Tally } from "./tally.ts";

export const NEEDS_LAYOUT = "the unit's messages are not known: give its DBC file with --dbc, or its profile";

export function labels(tallies: readonly Tally[]): string {
  return tallies.map(({ label }) => label).join(", ");
}

function whereabouts(frame: Frame | undefined, more = ""): { at?: number; detail?: string } {
  return frame ? { at: frame.t, detail: `first ${frameText(frame)}${more}` } : {};
}

/** Why frames of another length may be the logger's doing, or the DBC file's. */
function excuseForLength(tally: Tally, survey: Survey, stream: StreamFacts): string | undefined {
  if (stream.origin === "rig") return undefined;
  const { count, first } = tally.wrongLength;
  const short = first!.data.length < tally.message.length;
  const cutOff = count === 1 && survey.latest === tally && Object.is(first!.t, tally.t);
  if (short && (count <= stream.skipped || cutOff)) return "the log has torn lines";
  const padded = survey.all.every(({ wrongLength, whole, message }) =>
    (wrongLength.first?.data.length ?? 8) === 8 && (whole === 0 || message.length === 8)
  );
  if (padded) return "the logger may pad every frame to 8 bytes";
  // No DBC file explains a message whose length varies.
  return count > tally.frames / 2 ? hintOfOtherUnit(survey, stream) : undefined;
}

/** Whether the frames of these messages have their lengths. */
export function lengthFindings(tallies: readonly Tally[], survey: Survey, stream: StreamFacts): Findings {
  const faulty = tallies.filter(({ wrongLength }) => wrongLength.count > 0);
  const blamed = faulty.filter((tally) => !excuseForLength(tally, survey, stream));
  const count = blamed.reduce((sum, { wrongLength }) => sum + wrongLength.count, 0);
  const where = whereabouts(blamed[0]?.wrongLength.first, `, not ${blamed[0]?.message.length} bytes`);
  return [
    measure("frames of a wrong length", count, exactly(0), where),
    faulty.filter((tally) => !blamed.includes(tally)).map((tally) =>
      inconclusive(`${tally.label} has frames of another length, but ${excuseForLength(tally, survey, stream)}`)
    ),
  ];
}

/** ORI-CAN-01 in a capture. */
export function watchPresence(context: Context): Watcher {
  const survey = surveyOf(context);
  return {
    finish(stream): Findings {
      if (survey.wire.origin === "factory") return notRun(NEEDS_LAYOUT);
      const { messages } = survey;
      const missing = messages.filter(({ frames }) => frames === 0);
      return [
        missing.length > 0 && inconclusive(`the capture never holds ${labels(missing)}`),
        missing.length < messages.length && [
          measure("messages seen", messages.length - missing.length, atLeast(1)),
          messages.length <= 15 && measure("messages configured", messages.length, atMost(15)),
          lengthFindings(messages, survey, stream),
        ],
      ];
    },
  };
}

function checksumFigure({ message, wrongChecksum, label }: Tally): FrameFigure {
  const { t, id, data } = wrongChecksum.first!;
  const { byte } = message.checksum!;
  const hex = (value: number): string => `0x${hexBytes(Uint8Array.of(value))}`;
  const expected = hex(checksumOf(data, message.checksum!));
  return {
    kind: "frame",
    title: `The first frame of ${label} with a wrong checksum`,
    t: Number.isNaN(t) ? null : t,
    id,
    data: hexBytes(data),
    fields: [{ label: "checksum", firstByte: byte, lastByte: byte, value: hex(data[byte]), expected }],
  };
}

/** Whether the frames of these messages have right checksums. */
export function checksumFindings(tallies: readonly Tally[], survey: Survey, stream: StreamFacts): Findings {
  const seen = tallies.filter(({ whole, message }) => whole > 0 && message.checksum);
  const hint = hintOfOtherUnit(survey, stream);
  const patterns = seen.map(({ sums }) => sums);
  // Where most are wrong and nothing vouches for the layout, the byte may be no checksum at all.
  const doubtful = seen.filter(({ whole, wrongChecksum, sums, message }) =>
    wrongChecksum.count > whole / 2 && (message.guessed || hint) && !sums.isChecksum(patterns)
  );
  const judged = seen.filter((tally) => !doubtful.includes(tally));
  const doubts = doubtful.map(({ label, message }) => {
    const text = `most frames of ${label} do not end in its checksum; ` +
      (message.guessed ? "it may be re-mapped, which the unit's DBC file or profile would show" : hint);
    return message.guessed && survey.wire.origin === "dbc" ? note(text) : inconclusive(text);
  });
  if (judged.length === 0) return [doubts, inconclusive("no frame with a checksum was seen")];
  const faulty = judged.filter(({ wrongChecksum }) => wrongChecksum.count > 0)
    .sort((a, b) => a.wrongChecksum.first!.t - b.wrongChecksum.first!.t || 0);
  const wrong = faulty.reduce((sum, { wrongChecksum }) => sum + wrongChecksum.count, 0);
  const checked = judged.reduce((sum, { whole }) => sum + whole, 0);
  return [
    measure("frames with a wrong checksum", wrong, exactly(0), whereabouts(faulty[0]?.wrongChecksum.first)),
    measure("frames checked", checked, atLeast(1), { detail: labels(judged) }),
    faulty.slice(0, 3).map(checksumFigure),
    doubts,
  ];
}

/** ORI-CAN-03. On a bench the cell broadcast's checksum is left to ORI-CAN-04. */
export function watchChecksums(context: Context): Watcher {
  const survey = surveyOf(context);
  return {
    finish: (stream) => checksumFindings(stream.origin === "rig" ? survey.messages : survey.all, survey, stream),
  };
}
