import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { type Findings, inconclusive, measure, note } from "../../rig/findings.ts";
import { copyFrame, type Frame, frameText } from "../../rig/frame.ts";
import { exactly } from "../../rig/limits.ts";
import { frameFigure } from "./message.ts";
import type { Profile } from "./profile.ts";
import { succession } from "./succession.ts";

class Breaks {
  count = 0;
  /** Frames that would have to be missing to explain them. */
  missing = 0;
  first?: { frame: Frame; due: number };

  add(frame: Frame, before: number, counts: number): void {
    this.count++;
    this.missing += counts - 1;
    this.first ??= { frame: copyFrame(frame), due: before + 1 & 15 };
  }
}

/** Follows the rolling counter. The rig holds REQUEST high, so only in a capture may it start again. */
export function watchCounter({ profile, share }: WatchContext<Profile>): Watcher {
  const order = share(succession);
  const { stream } = order;
  const [all, unexcused] = [new Breaks(), new Breaks()];
  let [wraps, untimedRestarts] = [0, 0];
  return {
    ids: order.ids,
    frame(frame: Frame): void {
      if (!stream.decoded) return;
      const { link, counts, before, gap } = order;
      if (link === "first") return;
      if (counts === 1) return void (wraps += +(before === 15));
      all.add(frame, before, counts);
      const restarts = stream.message.counter <= 1 && before > stream.message.counter && before < 15;
      if (restarts && !(gap > 0)) untimedRestarts++;
      else if (link !== "eco") unexcused.add(frame, before, counts);
    },
    finish(facts): Findings {
      if (stream.messages === 0) {
        return stream.doubt(facts) || inconclusive("no frame was long enough to hold the counter");
      }
      const captured = facts.origin === "capture";
      const { count, missing, first } = captured ? unexcused : all;
      if (first && missing <= facts.skipped) {
        return inconclusive(
          `the counter skips, but ${facts.skipped} unreadable lines of the capture may be those frames`,
        );
      }
      const detail = first
        ? `the first is ${frameText(first.frame)}, where ${first.due} was due`
        : `${wraps} wraps seen`;
      const otherFits = stream.otherReading("counter_byte");
      return [
        stream.doubt(facts),
        measure("breaks in the count", count, exactly(0), { at: first?.frame.t, detail }),
        wraps === 0 && inconclusive("the counter was not seen to wrap from 15 to 0"),
        untimedRestarts > 0 &&
        inconclusive("the counter starts again, and the time stamps cannot show that ECO mode came between"),
        first && otherFits,
        first && captured && !otherFits && note("The logger may have lost a frame"),
        first && frameFigure("The first break", first.frame, profile, { counter: String(first.due) }),
      ];
    },
  };
}
