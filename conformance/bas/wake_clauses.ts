import { check, type Findings, inconclusive, measure, type Measured, note, worst } from "../../rig/findings.ts";
import { agreed, atMost, exactly, type Limits } from "../../rig/limits.ts";
import { timingFigure } from "../../rig/timing_figure.ts";
import type { Moment, Quantity } from "../../rig/quantity.ts";
import type { Step } from "../../rig/trace.ts";
import { type Alarm, alarmsOf, alarmWindow, wakingsOf } from "./alarm_window.ts";
import { type BasChannel, type BasTrace, clause, en, zh } from "./clause.ts";
import { aliveAfter, delayTo, endsSilent, fitsOther, LANES, messagesOf, reached, startOf } from "./evidence.ts";
import { STATUS } from "./message.ts";
import type { Profile } from "./profile.ts";
import { Sensor } from "./sensor.ts";
import { ACCURACY_PERCENT, allowed, FIRST_FRAME, longestCycle, RESPONSE_TIME } from "./specified.ts";

const WITH_AIR = { aerosol: "Aerosol", ...LANES };

/** How long after `from` WAKE stayed high, and the frames went on. */
function returnToEco(step: BasTrace, from: Moment, limits: Limits, profile: Profile): [Measured, Measured] {
  const low = step.levelAt("wake") === false;
  const fell = low ? step.edges("wake", false).at(-1) ?? from : undefined;
  const last = messagesOf(step, profile).at(-1) ?? from;
  const still = (done: boolean, detail: string): { at: number; detail?: string } => ({
    at: from.t,
    detail: done ? undefined : detail,
  });
  return [
    measure("time until WAKE is low", delayTo(from, fell, step), limits, still(low, "it was still high")),
    measure(
      "time to the last frame",
      delayTo(from, last, step),
      limits,
      still(endsSilent(step, profile), "it was still sending"),
    ),
  ];
}

/** The least that a trial shows the delay to WAKE to be, and the most that it can be from the start of a sleep. */
function delaysOf(
  alarm: Step<Alarm, BasChannel>,
  trace: BasTrace,
  profile: Profile,
): { least: Quantity; most: Quantity } {
  const [[smoke], [rise]] = [alarm.steps("smoke"), alarm.edges("wake", true)];
  const before = trace.between(trace.start, alarm.start);
  const entered = [...before.edges("request", false), ...before.edges("wake", false), ...messagesOf(before, profile)];
  const earliest = alarm.data.phase === "entry" ? entered.reduce((a, b) => b.t > a.t ? b : a) : startOf(alarm);
  return { least: delayTo(startOf(smoke), rise, smoke), most: delayTo(earliest, rise, smoke) };
}

/** Under `alarm_release: bms`, whether the alarm outlasts its cause. */
function heldForBms(trace: BasTrace, alarm: BasTrace, fall: Moment): Findings {
  const [unreleased] = trace.steps("unreleased");
  const [dropped] = unreleased?.edges("wake", false) ?? [];
  const early = dropped ?? trace.between(alarm.end, fall.t).edges("wake", false).find(({ t }) => t < fall.t);
  return [
    check("WAKE stays high until the BMS releases it", !early, { at: early?.t }),
    dropped && note(fitsOther("alarm_release", "self")),
    !unreleased && inconclusive("no second alarm could be raised, to see whether it is held"),
  ];
}

export const wakeClauses = [
  clause({
    id: "BAS-WAKE-01",
    title: "Smoke raises WAKE",
    requirement: "In ECO mode a concentration above the threshold raises WAKE.",
    method:
      "Just as a sleep begins, the air goes above the threshold by the accuracy band. WAKE must rise within one " +
      "cycle and the response time. A pass counts from the start of the sleep, a failure from the chamber's settling. " +
      "With a slow chamber the target makes a second, sharp step.",
    source: [en("4.2.2"), zh("2.3.1")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      const limits = agreed(atMost(longestCycle(profile) + RESPONSE_TIME, "s"), "tolerance_percent.eco_cycle");
      const alarms = alarmsOf(trace, profile);
      const trials = alarms.map((alarm) => ({ alarm, ...delaysOf(alarm, trace, profile) }));
      // Any trial can show that WAKE is late, but only one from the start of a sleep that it never is.
      const late = trials.find(({ least }) => least.value + least.uncertainty > limits.high!);
      const proof = trials.findLast(({ alarm, most }) => alarm.data.phase !== "unknown" && most.value <= limits.high!);
      const { alarm, least, most } = late ?? proof ?? trials[trials.length - 1];
      const [smoke] = alarm.steps("smoke");
      const cause = alarm.data.by === "target" ? "with the target" : `at ${alarm.valueAt("aerosol")?.value} ug/m3`;
      const detail = alarm.edges("wake", true).length > 0 ? cause : `${cause}; it did not rise in that time`;
      const remedy = smoke.start - alarm.start > RESPONSE_TIME
        ? `the chamber took ${
          (smoke.start - alarm.start).toFixed(0)
        } s to settle, and the bench has no target to make a sharp step`
        : "without pulses on supplyCurrent the rig cannot see where a sleep begins";
      return [
        late || proof
          ? measure("delay to WAKE", late ? least : most, limits, { at: smoke.start, detail })
          : inconclusive(
            `WAKE rose, but its delay from the worst phase is not known to be within the limit: ${remedy}`,
          ),
        timingFigure(trace.between(alarm.start - 2, alarm.end), "Smoke in ECO mode", WITH_AIR, [
          { label: "allowed", from: smoke.start, to: smoke.start + limits.high! },
        ]),
      ];
    },
  }),
  clause({
    id: "BAS-WAKE-02",
    title: "Alarm frames follow WAKE",
    requirement: "Frames start within 2 s of WAKE, and say alarm.",
    method: "REQUEST stays low. Where the profile reads the sources as allowing no CAN then, nothing may be sent " +
      "until REQUEST is raised, and the 2 s count from that.",
    source: [zh("2.3.1")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      const onRequest = profile.can_with_request_low === "never";
      const trials = wakingsOf(trace, profile).map((alarm) => {
        const asked = trace.steps("alive").find(({ start }) => start >= alarm.end)!;
        const [unasked, answers] = [messagesOf(alarm, profile), messagesOf(asked, profile)];
        const [step, [from]] = onRequest ? [asked, asked.edges("request", true)] : [alarm, alarm.edges("wake", true)];
        // While a slow chamber passes the threshold, noise may take a reading back under it.
        const passing = ({ t, concentration, threshold }: typeof answers[number]): boolean =>
          t < alarm.steps("smoke")[0].start && concentration <= threshold &&
          concentration > threshold * (1 - ACCURACY_PERCENT / 100);
        const messages = onRequest ? answers : unasked;
        const calm = messages.filter((message) => message.status !== STATUS.alarm && !passing(message));
        return { step, from, unasked, answers, messages, calm };
      });
      const [{ from, step, unasked, answers }] = trials;
      const calm = trials.flatMap(({ calm }) => calm);
      const fits = onRequest ? unasked.length > 0 : unasked.length === 0 && answers[0]?.status === STATUS.alarm;
      return [
        worst(trials.map(({ step, from, messages: [first] }) => {
          const where = { at: from.t, detail: first ? undefined : "no frame came in that time" };
          return measure("delay to the first frame", delayTo(from, first, step), atMost(FIRST_FRAME, "s"), where);
        })),
        measure("frames that do not say alarm", calm.length, exactly(0), { at: calm[0]?.t }),
        onRequest && measure("frames with REQUEST low", trials.flatMap(({ unasked }) => unasked).length, exactly(0)),
        fits && note(fitsOther("can_with_request_low", onRequest ? "alarm_or_fault" : "never")),
        timingFigure(trace.between(from.t - 2, step.end), "WAKE, then frames", LANES, [{
          label: "allowed",
          from: from.t,
          to: from.t + FIRST_FRAME,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-WAKE-03",
    title: "No WAKE below the threshold",
    requirement: "A concentration below the threshold does not raise WAKE.",
    method: "The air is held just under the accuracy band for two cycles. WAKE must stay low and the bus silent, " +
      "and WAKE must then rise in smoke.",
    source: [en("table 3"), zh("2.2.1")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      const near = reached<number>(trace, "near", profile, "the sensor did not settle in ECO mode with WAKE low");
      const [rise] = near.edges("wake", true);
      const proven = trace.edges("wake", true).length > 0;
      return [
        check("WAKE stays low", !rise, { at: rise?.t, detail: `at ${near.data} ug/m3` }),
        measure("frames sent", messagesOf(near, profile).length, exactly(0), { at: messagesOf(near, profile)[0]?.t }),
        !proven && inconclusive("WAKE did not rise in smoke either, so its staying low proves nothing"),
        timingFigure(trace, "Below the threshold, then above", WITH_AIR, [{
          label: "low",
          from: near.start,
          to: near.end,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-WAKE-04",
    title: "REQUEST releases the alarm",
    requirement: "Once the air is clean again, REQUEST going from high to low drops WAKE and returns to ECO mode.",
    method: "After an alarm REQUEST is raised, the air cleaned and REQUEST lowered. The frames must go on " +
      "until then; WAKE and the frames must then end, and the sensor must answer REQUEST again. Where only " +
      "the BMS may end an alarm, WAKE must also stay high in clean air until it does.",
    source: [en("figure 5"), zh("2.3.1")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      const [alarm] = wakingsOf(trace, profile);
      const [held, release] = ["held", "release"].map((name) =>
        trace.steps(name).find(({ start }) => start >= alarm.end)!
      );
      const [fall] = release.edges("request", false);
      const limits = allowed(profile, "eco_entry");
      return [
        check("it keeps sending until REQUEST falls", messagesOf(held, profile).length >= 2, { at: held.start }),
        returnToEco(release, fall, limits, profile),
        profile.alarm_release === "bms" && heldForBms(trace, alarm, fall),
        aliveAfter(release, trace, profile),
        timingFigure(trace.between(alarm.end - 3, release.end), "The release", WITH_AIR, [{
          label: "allowed",
          from: fall.t,
          to: fall.t + limits.high!,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-WAKE-05",
    title: "The alarm ends by itself",
    requirement: "With REQUEST low, the sensor returns to ECO mode by itself once the air is below the threshold.",
    method: "After an alarm the air falls to just under the accuracy band, with REQUEST low throughout. WAKE and the " +
      "frames must end, and the sensor must then answer REQUEST.",
    source: [en("figure 5")],
    notApplicable: (profile) => profile.alarm_release === "bms" && "alarm_release is bms: only the BMS ends an alarm",
    needs: ["supply", "request", "can", "wake", "aerosol"],
    timeout: 4 * 3600,
    async procedure(bench): Promise<void> {
      const { aerosol, request, wake, profile, step } = bench;
      const sensor = new Sensor(bench);
      const { start_up, self_release } = profile.seconds;
      await request.set(false);
      await aerosol.set(sensor.air.above);
      await sensor.powerUp();
      if (!await wake.waitFor(true, start_up + 2 * sensor.patience)) return;
      if (await sensor.next(FIRST_FRAME)) await sensor.beforeFrame(self_release + 0.05);
      await aerosol.set(sensor.air.below);
      const released = await step(
        "clearing",
        null,
        async () => await wake.waitFor(false, self_release + 5) && await sensor.untilSilent(self_release),
      );
      if (await sensor.proveAlive() && !released) await sensor.enterEco();
    },
    judge(trace, profile): Findings {
      const [clearing] = trace.steps("clearing");
      if (!clearing) return inconclusive("WAKE never rose");
      const limits = allowed(profile, "self_release");
      const [leave] = trace.steps("leave");
      return [
        returnToEco(clearing, startOf(clearing), limits, profile),
        aliveAfter(clearing, trace, profile),
        leave && endsSilent(leave, profile) && leave.levelAt("wake") === false &&
        note(fitsOther("alarm_release", "bms")),
        timingFigure(trace, "The air clears", WITH_AIR, [{
          label: "allowed",
          from: clearing.start,
          to: clearing.start + limits.high!,
        }]),
      ];
    },
  }),
];
