import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { type Findings, inconclusive, measure } from "../../rig/findings.ts";
import { copyFrame, type Frame, frameText } from "../../rig/frame.ts";
import { exactly } from "../../rig/limits.ts";
import { FAULT, frameFigure, type Layout, LENGTH, type Message, STATUS } from "./message.ts";
import { type MessageStream, messageStream } from "./message_stream.ts";
import type { Profile } from "./profile.ts";
import { FULL_SCALE, THRESHOLD } from "./specified.ts";

type Rule = "length" | "concentration" | "threshold" | "status" | "fault" | "reserved" | "alarm";

/** The frames that break one rule. */
interface Offences {
  count: number;
  first: Frame;
  message: Message;
}

/** Holds every frame to the rules of all clauses in one go: a watcher for each would cost more in calls than in checks. */
class FrameRules {
  readonly ids: readonly number[];
  readonly broken = new Map<Rule, Offences>();

  constructor(readonly stream: MessageStream) {
    this.ids = stream.ids;
  }

  frame(frame: Frame): void {
    if (!frame.extended && frame.data.length !== LENGTH) this.#break("length", frame);
    if (!this.stream.decoded) return;
    const { concentration, threshold, status, fault, reserved } = this.stream.message;
    if (concentration > FULL_SCALE) this.#break("concentration", frame);
    if (threshold !== THRESHOLD) this.#break("threshold", frame);
    if (status > STATUS.alarm) this.#break("status", frame);
    if (fault > FAULT.underVoltage) this.#break("fault", frame);
    if (reserved !== 0) this.#break("reserved", frame);
    if ((status === STATUS.alarm) !== (concentration > threshold)) this.#break("alarm", frame);
  }

  #break(rule: Rule, frame: Frame): void {
    const known = this.broken.get(rule);
    if (known) known.count++;
    else this.broken.set(rule, { count: 1, first: copyFrame(frame), message: { ...this.stream.message } });
  }
}

function frameRules({ share }: WatchContext<Profile>): FrameRules {
  return new FrameRules(share(messageStream));
}

/** Counts the frames on the sensor's identifier that have another length. */
export function watchLength({ share }: WatchContext<Profile>): Watcher {
  const { stream, broken } = share(frameRules);
  return {
    finish(facts): Findings {
      const { count = 0, first } = broken.get("length") ?? {};
      const detail = `of ${stream.shape.frames}${first ? `; the first is ${frameText(first)}` : ""}`;
      return [stream.doubt(facts), measure("frames of another length", count, exactly(0), { at: first?.t, detail })];
    },
  };
}

/** How a clause reports on the rule for a field. */
export interface FieldReport {
  /** The name of the count of messages that break it. */
  offenders: string;
  field: Exclude<keyof Message, "counter">;
  /** The rule, where it is not the field's own. */
  rule?: Rule;
  /** What the field should be, in words. */
  expected(message: Message): string;
  /** The setting whose other reading may explain a failure. */
  setting?: keyof Layout;
}

/** Counts the messages that break a field's rule, and shows the first. */
export function watchField({ profile, share }: WatchContext<Profile>, report: FieldReport): Watcher {
  const { stream, broken } = share(frameRules);
  const { offenders, field, rule = field, setting } = report;
  return {
    finish(facts): Findings {
      const doubt = stream.doubt(facts);
      if (stream.messages === 0) return doubt || inconclusive("no frame was long enough to hold the field");
      const among = `of ${stream.messages} frames`;
      const offences = broken.get(rule);
      if (!offences) return [doubt, measure(offenders, 0, exactly(0), { detail: among })];
      const { count, first, message } = offences;
      const expected = report.expected(message);
      const detail = `${among}; the first is ${frameText(first)}, with ${field} ${message[field]}, not ${expected}`;
      return [
        doubt,
        measure(offenders, count, exactly(0), { at: first.t, detail }),
        setting && stream.otherReading(setting),
        frameFigure("The first wrong frame", first, profile, { [field]: expected }),
      ];
    },
  };
}
