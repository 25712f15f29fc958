import { check, type Findings, inconclusive, measure, note, notRun, worst } from "../../rig/findings.ts";
import { frameText } from "../../rig/frame.ts";
import { atMost, exactly } from "../../rig/limits.ts";
import { elapsed } from "../../rig/quantity.ts";
import { timingFigure } from "../../rig/timing_figure.ts";
import { median } from "../quantities.ts";
import { type BasTrace, clause, en, zh } from "./clause.ts";
import { ecoCurrent, ecoWindow, unsampled } from "./eco_window.ts";
import {
  aliveAfter,
  delayTo,
  endsSilent,
  lacking,
  LANES,
  messagesOf,
  noMessage,
  reached,
  startOf,
} from "./evidence.ts";
import { decode, isMessage } from "./message.ts";
import { QUIET, Sensor } from "./sensor.ts";
import { allowed, ECO_AWAKE, ECO_CYCLE, FIRST_FRAME, PERIOD, toleranced } from "./specified.ts";
import { sweepWindow } from "./sweep_window.ts";

/** How long REQUEST is low before each trial; or, with a current meter, the point of the awake pulse to wait for. */
const PHASES: { seconds: number; metered?: "begins" | "ends" }[] = [
  { seconds: 1.5 * ECO_AWAKE },
  { seconds: ECO_CYCLE / 3 },
  { seconds: 2 * ECO_CYCLE / 3, metered: "begins" },
  { seconds: ECO_CYCLE + 1.5 * ECO_AWAKE, metered: "ends" },
];

export const modeClauses = [
  clause({
    id: "BAS-MODE-01",
    title: "CAN starts within 2 s of REQUEST",
    requirement: "After REQUEST goes high, the first frame comes within 2 s.",
    method: "REQUEST is raised at four phases of the ECO cycle: the start of its sleep is one, and with a current " +
      "meter the awake pulse is another. The worst counts.",
    source: [zh("2.3.2")],
    needs: ["supply", "request", "can"],
    uses: ["wake"],
    async procedure(bench): Promise<void> {
      const { request, clock, step } = bench;
      const sensor = new Sensor(bench);
      await request.set(false);
      if (!await sensor.start()) return;
      for (const { seconds, metered } of PHASES) {
        await step("low", null, async () => {
          await request.set(false);
          if (!metered || !sensor.metered) return await clock.sleep(seconds);
          await clock.sleep(QUIET);
          await sensor.untilPulse(metered);
        });
        const raised = clock.now();
        if (!await sensor.proveAlive() || clock.now() - raised > 1.2 * FIRST_FRAME) break;
      }
      // So that the diagram does not end on the frame that it is about.
      await clock.sleep(PERIOD / 2);
    },
    judge(trace, profile): Findings {
      const name = "delay to the first frame";
      const lows = trace.steps("low");
      if (lows.length === 0) {
        const { frames, errorFrames } = trace.stream("can");
        if (frames + errorFrames > 0) return inconclusive(noMessage(profile));
        const delay = delayTo(trace.edges("request", true)[0] ?? startOf(trace), undefined, trace);
        return measure(name, delay, atMost(FIRST_FRAME, "s"), { detail: "no frame came in that time" });
      }
      const trials = trace.steps("alive").map((trial, index) => {
        const [raised, [first]] = [trial.edges("request", true)[0], messagesOf(trial, profile)];
        const low = `after ${(lows[index].end - lows[index].start).toFixed(1)} s of REQUEST low`;
        const where = { at: raised.t, detail: first ? low : `${low}; no frame came in that time` };
        return measure(name, delayTo(raised, first, trial), atMost(FIRST_FRAME, "s"), where);
      });
      const slowest = worst(trials);
      const at = "at" in slowest ? slowest.at! : trace.start;
      return [
        slowest,
        !lows.some((low) => endsSilent(low, profile)) && inconclusive("the sensor never entered ECO mode"),
        timingFigure(trace.between(at - 3, at + 5), "The slowest start", LANES, [{
          label: "allowed",
          from: at,
          to: at + FIRST_FRAME,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-MODE-02",
    title: "Silent in ECO mode",
    requirement: "With REQUEST low, clean air and no fault, nothing is sent and WAKE is low.",
    method: "The sensor is watched for two whole ECO cycles after power-up, and must then answer REQUEST.",
    source: [en("4.1.1"), zh("2.2.1")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      const eco = reached(trace, "eco", profile);
      const frames = eco.frames("can", { withRemote: true });
      const [first] = frames;
      const said = first && isMessage(first, profile) ? decode(first.data, profile) : undefined;
      const [rise] = eco.edges("wake", true);
      return [
        measure(
          "frames in ECO mode",
          frames.length,
          exactly(0),
          first && { at: first.t, detail: `the first is ${frameText(first)}` },
        ),
        lacking(trace, "wake") ?? check("WAKE stays low", !rise && eco.levelAt("wake") === false, { at: rise?.t }),
        trace.channel("wake")?.manual && notRun("wake is read by hand, so it cannot be watched"),
        said && said.status + said.fault > 0 &&
        note(`The sensor reports status ${said.status} and fault ${said.fault}`),
        aliveAfter(eco, trace, profile),
        timingFigure(trace, "ECO mode, then REQUEST", LANES, [{ label: "silent", from: eco.start, to: eco.end }]),
      ];
    },
  }),
  clause({
    id: "BAS-MODE-03",
    title: "REQUEST low returns to ECO mode",
    requirement: "In clean air and with no fault, REQUEST going low returns the sensor to ECO mode.",
    method: "REQUEST falls so that a frame is due just after the time allowed. The frames must stop, WAKE must be " +
      "low, the supply current must fall where it is measured, and the sensor must answer REQUEST again.",
    source: [en("4.1.2")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      const leave = reached(trace, "leave", profile, "the sensor did not answer REQUEST");
      const [fall] = leave.edges("request", false);
      const last = messagesOf(leave, profile).at(-1);
      const limits = allowed(profile, "eco_entry");
      const silent = endsSilent(leave, profile);
      const amps = (step?: BasTrace): number | undefined => median(step?.samples("supplyCurrent") ?? [])?.value;
      const [before, after] = [amps(trace.steps("continuous")[0]), amps(trace.steps("asleep")[0])];
      return [
        measure("time to the last frame", delayTo(fall, last ?? fall, leave), limits, {
          at: fall.t,
          detail: silent ? undefined : "it was still sending",
        }),
        after !== undefined && check("the supply current falls", after < Math.max((before ?? 0) / 2, 0.0005)),
        leave.levelAt("wake") !== undefined && check("WAKE is low", !leave.levelAt("wake"), { at: leave.end }),
        silent && aliveAfter(leave, trace, profile),
        timingFigure(trace.between(fall.t - 3), "REQUEST falls", LANES, [{
          label: "allowed",
          from: fall.t,
          to: fall.t + limits.high!,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-MODE-04",
    title: "ECO cycle of 12.2 s",
    requirement: "The ECO cycle is 12.2 s, 200 ms of it awake.",
    method: "The pulses of the supply current are timed over two cycles.",
    source: [en("4.1.1")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      const missing = unsampled(trace);
      if (missing) return missing;
      const eco = reached(trace, "eco", profile);
      const dead = aliveAfter(eco, trace, profile);
      if (dead) return dead;
      if (!endsSilent(eco, profile)) return inconclusive("the sensor was not in ECO mode");
      const { samples, pulses, rises, cycles } = ecoCurrent(eco);
      const limits = toleranced(profile, "eco_cycle", ECO_CYCLE);
      // A stretch with no pulse, at either end, is part of a cycle that is at least as long.
      const ends = [
        elapsed(samples[0], rises[0] ?? samples.at(-1)!),
        elapsed(rises.at(-1) ?? samples[0], samples.at(-1)!),
      ];
      const coarse = samples.length < (eco.end - eco.start) / (ECO_AWAKE / 2);
      if (coarse) return inconclusive("the meter is too slow to see every awake pulse");
      const unfinished = cycles.some(({ value }) => value > limits.high!)
        ? []
        : ends.filter(({ value }) => value > limits.high!);
      return [
        worst([
          ...cycles.map((cycle, index) => measure("ECO cycle", cycle, limits, { at: rises[index].t })),
          ...unfinished.map((least) => measure("ECO cycle", least, limits, { detail: "at least: no pulse ended it" })),
        ]),
        worst(
          pulses.flatMap(({ rise, fall }) =>
            rise && fall
              ? measure("time awake", elapsed(rise, fall), toleranced(profile, "eco_awake", ECO_AWAKE), { at: rise.t })
              : []
          ),
        ),
        timingFigure(eco, "Supply current in ECO mode", { supplyCurrent: "Supply current" }),
      ];
    },
  }),
  clause({
    id: "BAS-MODE-05",
    title: "An open REQUEST is low",
    requirement: "An open REQUEST counts as low.",
    method: "The pin is opened in continuous mode. The frames must stop, and start again once it is driven high.",
    source: [en("5.2")],
    needs: ["supply", "request", "can", "requestOpen"],
    async procedure(bench): Promise<void> {
      const { requestOpen, step } = bench;
      const sensor = new Sensor(bench);
      if (!await sensor.start()) return;
      const silent = await step("open", null, async () => {
        await requestOpen.set(true);
        return await sensor.untilSilent();
      });
      await requestOpen.set(false);
      await (silent ? sensor.proveAlive() : sensor.enterEco());
    },
    judge(trace, profile): Findings {
      const open = reached(trace, "open", profile);
      const silent = endsSilent(open, profile);
      if (trace.steps("leave").some((leave) => !endsSilent(leave, profile))) {
        return inconclusive("the sensor does not stop sending with REQUEST driven low either");
      }
      return [
        check("the frames stop with REQUEST open", silent, { at: open.start }),
        silent && aliveAfter(open, trace, profile),
        timingFigure(trace, "REQUEST is opened", { request: "REQUEST driver", requestOpen: "Pin open", can: "CAN" }),
      ];
    },
  }),
  clause({
    id: "BAS-MODE-06",
    title: "Keeps sending while REQUEST is high",
    requirement: "While REQUEST is high the sensor keeps sending, whatever the concentration does.",
    method: "The air goes from clean to past full scale and back. No silence may last two and a half periods.",
    source: [en("4.1.2"), zh("2.3.3")],
    window: sweepWindow,
    judge(trace, profile): Findings {
      const sweep = reached(trace, "sweep", profile);
      const times = [sweep.start, ...messagesOf(sweep, profile).map(({ t }) => t), sweep.end];
      const silences = times.slice(1).map((t, index) => ({ at: times[index], seconds: t - times[index] }))
        .filter(({ seconds }) => seconds > 2.5 * PERIOD);
      const [first] = silences;
      const where = first &&
        {
          at: first.at,
          detail: `the first lasts ${first.seconds.toFixed(1)} s, from ${
            sweep.valueAt("aerosol", first.at)?.value
          } ug/m3`,
        };
      return [
        measure("silences", silences.length, exactly(0), where),
        !sweep.samples("aerosol").some(({ value }) => value >= 7500) &&
        notRun("the chamber cannot go well above the threshold"),
        timingFigure(sweep, "Frames while the air changes", { aerosol: "Aerosol", can: "CAN" }),
      ];
    },
  }),
];
