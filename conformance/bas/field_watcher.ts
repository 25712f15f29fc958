import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { type Findings, inconclusive, measure } from "../../rig/findings.ts";
import { copyFrame, type Frame, frameText } from "../../rig/frame.ts";
import { exactly } from "../../rig/limits.ts";
import { frameFigure, type Layout, type Message } from "./message.ts";
import { messageStream } from "./message_stream.ts";
import type { Profile } from "./profile.ts";

/** Something that must hold of every message. */
export interface FieldRule {
  /** The name of the count of messages that break it. */
  offenders: string;
  field: keyof Message;
  /** What the field should be, in words. */
  expected(message: Message): string;
  holds(message: Message): boolean;
  /** The setting whose other reading may explain a failure. */
  setting?: keyof Layout;
}

/** Holds every message to a rule, and shows the first that breaks it. */
export function watchField({ profile, share }: WatchContext<Profile>, rule: FieldRule): Watcher {
  const stream = share(messageStream);
  const { message } = stream;
  let offenders = 0;
  let first: { frame: Frame; message: Message } | undefined;
  return {
    ids: stream.ids,
    frame(frame: Frame): void {
      if (!stream.decoded || rule.holds(message)) return;
      offenders++;
      first ??= { frame: copyFrame(frame), message: { ...message } };
    },
    finish(facts): Findings {
      if (stream.messages === 0) {
        return stream.doubt(facts) || inconclusive("no frame was long enough to hold the field");
      }
      const among = `${stream.messages} frames`;
      if (!first) return [stream.doubt(facts), measure(rule.offenders, 0, exactly(0), { detail: `of ${among}` })];
      const expected = rule.expected(first.message);
      const found = `${rule.field} ${first.message[rule.field]}, not ${expected}`;
      const detail = `of ${among}; the first is ${frameText(first.frame)}, with ${found}`;
      return [
        measure(rule.offenders, offenders, exactly(0), { at: first.frame.t, detail }),
        stream.doubt(facts),
        rule.setting && stream.otherReading(rule.setting),
        frameFigure("The first wrong frame", first.frame, profile, { [rule.field]: expected }),
      ];
    },
  };
}
