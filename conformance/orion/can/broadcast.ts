import { check, type Findings, flatten, inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { hexId } from "../../../rig/frame.ts";
import { exactly } from "../../../rig/limits.ts";
import { watchTrace } from "../../../rig/watchers.ts";
import { checksumFindings, labels, lengthFindings } from "../captures/messages.ts";
import { watchCellBroadcast, watchChecksums, watchPeriods, watchPresence } from "../captures/mod.ts";
import { periodFindings } from "../captures/periods.ts";
import type { Tally } from "../captures/tally.ts";
import { clause, manual } from "../clause.ts";
import type { Profile } from "../profile.ts";
import { isOn, type WireMessage } from "../wire/mod.ts";
import { type Hearing, isSentIn, judgeHearings, listening } from "./window.ts";

const source = manual("CANBUS Communication");

function unlessSome(test: (message: WireMessage) => unknown, reason: string): (profile: Profile) => string | false {
  return ({ settings, wire }) => settings !== undefined && !wire.messages.some(test) && reason;
}

function wasHeard(message: WireMessage, hearings: readonly Hearing[]): boolean {
  return hearings.some(({ survey }) => survey.messages.some((tally) => tally.message === message && tally.frames > 0));
}

function ids(messages: readonly WireMessage[]): string {
  return messages.map(({ id }) => hexId(id)).join(", ");
}

/** Whether the bench gave the interface and the mode that a message needs. A DBC file names neither. */
function wasListenedFor(message: WireMessage, hearings: readonly Hearing[]): boolean {
  if (message.mode) return hearings.some(({ due }) => due.some((tally) => tally.message === message));
  return wasHeard(message, hearings) || new Set(hearings.map(({ mode, number }) => mode + number)).size === 4;
}

/** Holds a clause back from passing while some of its messages were out of the bench's reach. */
function unreached(hearings: readonly Hearing[], wanted: (message: WireMessage) => unknown): Findings {
  const left = hearings[0].survey.wire.messages.filter((one) => wanted(one) && !wasListenedFor(one, hearings));
  return left.length > 0 && notRun(`the bench lacks an interface or a mode that ${ids(left)} may need`);
}

function none(name: string, tallies: readonly Tally[], place: string): Findings {
  return measure(name, tallies.length, exactly(0), {
    detail: tallies.length > 0 ? `${labels(tallies)} ${place}` : undefined,
  });
}

export const messagesAppear = clause({
  id: "ORI-CAN-01",
  title: "Each message appears",
  requirement: "Each configured message (15 at most) appears with its identifier and length.",
  method: "Listens on both interfaces, in ready and in charge mode, for three periods of the slowest message.",
  source,
  notApplicable: unlessSome(() => true, "can.messages is empty"),
  window: listening,
  watch: watchPresence,
  judge: judgeHearings((hearings, _, { wire }) => {
    const missing = wire.messages.filter((one) => !wasHeard(one, hearings) && wasListenedFor(one, hearings));
    return [
      measure("messages missing", missing.length, exactly(0), { detail: ids(missing) || undefined }),
      hearings.map(({ survey, step, channel }) => lengthFindings(survey.messages, survey, step.stream(channel))),
      unreached(hearings, () => true),
    ];
  }),
});

/** Findings on the messages that were heard where they belong. Only the first place gives figures. */
function ofEachHeard(
  hearings: readonly Hearing[],
  wanted: (message: WireMessage) => unknown,
  findings: typeof periodFindings,
): Findings {
  const all = hearings.flatMap(({ due, survey, step, channel }) => {
    const heard = due.filter(({ whole, message }) => whole > 0 && wanted(message));
    return heard.length > 0 ? [flatten(findings(heard, survey, step.stream(channel)))] : [];
  });
  if (all.length === 0) return inconclusive("no such message was heard");
  return [
    all.map((some, index) => some.filter(({ kind }) => index === 0 || kind !== "histogram")),
    unreached(hearings, wanted),
  ];
}

export const periodsHold = clause({
  id: "ORI-CAN-02",
  title: "Each message keeps its period",
  requirement: "Each configured message keeps its configured period.",
  method: "Judges the mean period tightly and single intervals loosely. In a capture, lost frames and bad time " +
    "stamps make it inconclusive; only a pace that is steadily wrong fails.",
  source,
  notApplicable: unlessSome(() => true, "can.messages is empty"),
  window: listening,
  watch: watchPeriods,
  judge: judgeHearings((hearings) => ofEachHeard(hearings, ({ period }) => period, periodFindings)),
});

export const checksumsHold = clause({
  id: "ORI-CAN-03",
  title: "Each checksum is right",
  requirement: "The checksum of every frame of a message that has one is right.",
  method: "Recomputes the low byte of the sum for every frame. With neither profile nor DBC file, a capture is " +
    "judged on 0x6B0, 0x6B1 and 0x036.",
  source: manual("CANBUS Communication", "Failure Mitigation"),
  notApplicable: unlessSome(({ checksum }) => checksum, "no message of can.messages has a checksum"),
  window: listening,
  watch: watchChecksums,
  judge: judgeHearings((hearings) => ofEachHeard(hearings, ({ checksum }) => checksum, checksumFindings)),
});

export const cellBroadcast = clause({
  id: "ORI-CAN-04",
  title: "The cell broadcast covers every cell",
  requirement: "Cell broadcast covers every populated cell, at its configured multiple of 4 ms, with a right checksum.",
  method: "Listens for more than two rounds of all the cells.",
  source,
  notApplicable: ({ settings, wire }) => !!settings && !wire.cellBroadcast && "can.cell_broadcast.enabled is false",
  window: listening,
  watch: watchCellBroadcast,
  judge: judgeHearings((hearings, _, profile) => {
    const hearing = hearings.find(({ number }) => isOn(profile.wire.cellBroadcast!, number));
    if (!hearing) return notRun("the bench lacks can2, which carries the cell broadcast");
    return watchTrace(hearing.step, hearing.channel, profile, watchCellBroadcast);
  }),
});

export const interfacesApart = clause({
  id: "ORI-CAN-05",
  title: "The two interfaces are independent",
  requirement: "The two interfaces run independently at their own bit rates, each with only its own messages.",
  method: "Listens on both at once, each at the profile's bit rate, for error frames and for each other's messages.",
  source,
  notApplicable: unlessSome((message) => isOn(message, 2), "no message of can.messages is on interface 2"),
  window: listening,
  judge: judgeHearings((hearings, trace, { wire }) => {
    if (!trace.has("can2")) return notRun("the bench lacks can2");
    return hearings.map(({ step, channel, number, survey, due }) => {
      const [set, wanted] = [trace.channel(channel)?.bitrate, wire.can[`interface_${number}`].bit_rate];
      if (set && set !== wanted) return notRun(`${channel} runs at ${set} bit/s, and the profile says ${wanted}`);
      const where = { detail: `interface ${number}` };
      const placed = survey.all.filter(({ message }) => message.interface !== undefined);
      const strays = placed.filter(({ frames, message }) => frames > 0 && !isOn(message, number));
      const lost = due.filter(({ frames, message }) =>
        frames === 0 && message.interface === "both" && wasHeard(message, hearings)
      );
      const steady = due.filter(({ message }) => (message.mode ?? "always") === "always");
      return [
        measure("error frames", step.stream(channel).errorFrames, exactly(0), where),
        steady.length > 0 && check("each interface carries messages", steady.some(({ frames }) => frames > 0), where),
        none("messages on the wrong interface", strays, `on interface ${number}`),
        none("messages on one of their two interfaces only", lost, `not on interface ${number}`),
      ];
    });
  }),
});

export const messagesByMode = clause({
  id: "ORI-CAN-06",
  title: "Messages keep to their mode",
  requirement: "Messages tied to charge or ready mode appear in that mode alone.",
  method: "Listens with READY power, with CHARGE power, with both, and with READY power again.",
  source: manual("CHARGE and READY Modes"),
  notApplicable: unlessSome(({ mode = "always" }) => mode !== "always", "no message of can.messages has a mode"),
  window: listening,
  judge: judgeHearings((hearings) => {
    if (new Set(hearings.map(({ mode }) => mode)).size < 2) return notRun("the bench cannot give both modes");
    const tied = ({ message }: Tally): boolean => (message.mode ?? "always") !== "always";
    return hearings.map(({ mode, survey, due }, index) => [
      index === 0 && unreached(hearings, ({ mode = "always" }) => mode !== "always"),
      none(
        "messages outside their mode",
        survey.messages.filter(({ frames, message }) => frames > 0 && !isSentIn(message, mode)),
        `in ${mode} mode`,
      ),
      none(
        "messages missing from their mode",
        due.filter((tally) => tied(tally) && !wasHeard(tally.message, hearings.filter((other) => other.mode === mode))),
        `in ${mode} mode`,
      ),
    ]);
  }),
});
