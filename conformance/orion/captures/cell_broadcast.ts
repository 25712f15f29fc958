import type { Watcher } from "../../../rig/clause.ts";
import { type Findings, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import type { StreamFacts } from "../../../rig/frame_stream.ts";
import { exactly } from "../../../rig/limits.ts";
import { doubtAboutSignals } from "./fit.ts";
import { checksumFindings, lengthFindings } from "./messages.ts";
import { periodFindings } from "./periods.ts";
import { type Context, surveyOf } from "./survey.ts";
import type { Tally } from "./tally.ts";

const LEAST_ROUNDS = 3;

/** Gives the number of populated cells, by the profile or by what the unit last sent; `NaN` where neither says. */
export function cellCounter(context: Context): () => number {
  const count = context.profile.settings?.cells.count;
  const copies = surveyOf(context).copiesOf("Populated_Cells");
  return () => count ?? copies.find(({ value }) => value > 0)?.value ?? NaN;
}

function coverage(seen: Uint32Array, count: number, tally: Tally, stream: StreamFacts): Findings {
  const counts = seen.filter((times) => times > 0);
  const distinct = counts.length;
  const missing = seen.subarray(0, count).indexOf(0);
  if (stream.origin === "rig") {
    const covered = seen.subarray(0, count).filter((times) => times > 0).length;
    const detail = missing < 0 ? undefined : `cell ${missing + 1} is missing`;
    return measure("cells broadcast", covered, exactly(count), { detail });
  }
  const complete = tally.whole >= 2 * count && tally.intervals?.breaks === 0 && stream.skipped === 0;
  // A logger does not lose the same few cells in every round, and no other.
  const least = Math.min(...counts);
  const singledOut = least >= LEAST_ROUNDS && Math.max(...counts) <= 1.1 * least + 1 && distinct > 0.9 * count;
  if (distinct < count && !complete && !singledOut) {
    return inconclusive(`the capture holds ${distinct} of ${count} cells, and too few unbroken rounds to expect all`);
  }
  return measure("cells broadcast", distinct, exactly(count));
}

/** ORI-CAN-04. */
export function watchCellBroadcast(context: Context): Watcher {
  const survey = surveyOf(context);
  const tally = survey.cellBroadcast;
  const cellCount = cellCounter(context);
  const seen = new Uint32Array(256);
  tally?.listeners.push(({ data }) => void seen[data[0]]++);
  return {
    finish(stream): Findings {
      if (!tally || (tally.frames === 0 && stream.origin === "capture")) {
        const reason = "the capture holds no cell broadcast";
        return tally && !tally.message.guessed ? inconclusive(reason) : notRun(reason);
      }
      const count = cellCount();
      const doubt = context.profile.settings ? undefined : doubtAboutSignals(survey, stream);
      return [
        Number.isNaN(count)
          ? notRun("the number of populated cells is not known: give the unit's profile")
          : doubt
          ? inconclusive(doubt)
          : coverage(seen, count, tally, stream),
        checksumFindings([tally], survey, stream),
        tally.message.guessed
          ? notRun("the cell broadcast's period is not known: give the unit's profile")
          : [lengthFindings([tally], survey, stream), periodFindings([tally], survey, stream)],
      ];
    },
  };
}
