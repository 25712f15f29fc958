import type { Clause } from "../../rig/clause.ts";
import { CannotRun } from "../../rig/errors.ts";
import { check, type Findings, inconclusive, measure, type Measured, note, worst } from "../../rig/findings.ts";
import { exactly, type Limits } from "../../rig/limits.ts";
import { timingFigure } from "../../rig/timing_figure.ts";
import { type channels, requests } from "./channels.ts";
import { type BasBench, type BasTrace, clause, zh } from "./clause.ts";
import { delayTo, fitsOther, messagesOf, reached, startOf } from "./evidence.ts";
import { FAULT } from "./message.ts";
import type { Profile } from "./profile.ts";
import { QUIET, Sensor } from "./sensor.ts";
import { allowed, longestCycle, PERIOD } from "./specified.ts";

/** A fault that a bench can cause. */
interface Cause {
  name: string;
  code: number;
  possible(bench: BasBench): boolean;
  apply(bench: BasBench): Promise<void>;
  remove(bench: BasBench, sensor: Sensor): Promise<void>;
}

const photoelectric: Cause = {
  name: "a photoelectric fault",
  code: FAULT.photoelectric,
  possible: ({ has }) => has("operator"),
  apply: ({ operator }) =>
    operator.instruct(
      requests.causeFault,
      "Cause a photoelectric fault: blind the light source, or fit the prepared sample.",
    ),
  remove: ({ operator }) =>
    operator.instruct(requests.clearFault, "Undo the photoelectric fault, or refit the sensor under test."),
};

function supplyFault(side: "over" | "under", code: number): Cause {
  return {
    name: `${side}-voltage`,
    code,
    possible: ({ supply, profile }) => supply.canSet(profile.test_volts[side]),
    apply: ({ supply, profile }) => supply.on(profile.test_volts[side]),
    remove: ({ supply }, sensor) => supply.on(sensor.volts),
  };
}

const [overVoltage, underVoltage] = [supplyFault("over", FAULT.overVoltage), supplyFault("under", FAULT.underVoltage)];
const CAUSES = [overVoltage, underVoltage, photoelectric];
const LANES = { supply: "Supply", request: "REQUEST", can: "CAN" };

/** The code and the delay of the first report in a step that begins as the fault does. */
function report(
  faulty: BasTrace,
  { name, code }: Pick<Cause, "name" | "code">,
  limits: Limits,
  profile: Profile,
): Measured[] {
  const messages = messagesOf(faulty, profile);
  const first = messages.find(({ fault }) => fault !== FAULT.none);
  const wrong = messages.find(({ t, fault }) => first && t >= first.t && fault !== code);
  const detail = first ? name : `${name}; ${messages.length > 0 ? "none was reported" : "no frame came"} in that time`;
  return [
    measure("delay to the report", delayTo(startOf(faulty), first, faulty), limits, { at: faulty.start, detail }),
    measure("fault code", (wrong ?? first)?.fault, exactly(code), { at: (wrong ?? first)?.t, detail: name }),
  ];
}

function reported(id: string, title: string, cause: Cause, method: string): Clause<typeof channels, Profile> {
  return clause({
    id,
    title,
    requirement: `${title} is reported as fault ${cause.code}.`,
    method: `${method} The sensor must report no fault before, and this one within the agreed time and from then on.`,
    source: [zh("2.3.4"), zh("4.2")],
    needs: cause === photoelectric ? ["supply", "request", "can", "operator"] : ["supply", "request", "can"],
    async procedure(bench): Promise<void> {
      const { fault_report } = bench.profile.seconds;
      const sensor = new Sensor(bench);
      // Asking for what the bench cannot give ends the clause, as not run.
      if (!cause.possible(bench)) await cause.apply(bench);
      if (!await sensor.start()) return;
      await bench.step("sound", null, () => sensor.beforeFrame(fault_report - 0.05));
      await cause.apply(bench);
      await bench.step("faulty", null, async () => {
        if (await sensor.next(fault_report + 3 * PERIOD, ({ fault }) => fault !== FAULT.none)) await sensor.next();
      });
      await cause.remove(bench, sensor);
    },
    judge(trace, profile): Findings {
      const faulty = reached(trace, "faulty", profile);
      const before = messagesOf(trace.between(trace.start, trace.steps("sound")[0].end), profile).at(-1);
      if (before?.fault === cause.code) {
        return inconclusive(`the sensor reported fault ${cause.code} before it was caused`);
      }
      const limits = allowed(profile, "fault_report");
      return [
        report(faulty, cause, limits, profile),
        cause !== photoelectric &&
        note(`The supply was at ${faulty.valueAt("supply")?.value} V, as agreed in test_volts`),
        timingFigure(trace, title, LANES, [{ label: "allowed", from: faulty.start, to: faulty.start + limits.high! }]),
      ];
    },
  });
}

export const diagnosticClauses = [
  reported("BAS-DIAG-01", "A photoelectric fault", photoelectric, "The operator causes it, or fits a prepared sample."),
  reported("BAS-DIAG-02", "Supply over-voltage", overVoltage, "The supply rises to the profile's test voltage."),
  reported("BAS-DIAG-03", "Supply under-voltage", underVoltage, "The supply falls to the profile's test voltage."),
  clause({
    id: "BAS-DIAG-04",
    title: "A fault ends ECO mode",
    requirement: "A fault in ECO mode starts continuous mode and is sent on CAN.",
    method: "Each fault that the bench can cause is applied with REQUEST low. Where the profile reads the sources as " +
      "allowing no CAN then, nothing may be sent until REQUEST is raised, and the fault must be reported after that.",
    source: [zh("2.3.4")],
    needs: ["supply", "request", "can"],
    async procedure(bench): Promise<void> {
      const { request, profile, step } = bench;
      const sensor = new Sensor(bench);
      const causes = CAUSES.filter((cause) => cause.possible(bench));
      if (causes.length === 0) {
        throw new CannotRun("the bench can cause no fault: it needs an adjustable supply or an operator");
      }
      const awaitReport = async (seconds: number): Promise<boolean> => {
        const message = await sensor.next(seconds, ({ fault }) => fault !== FAULT.none);
        if (message) await step("continuing", null, () => sensor.skip(2));
        return message !== undefined;
      };
      for (const cause of causes) {
        if (!await sensor.start() || !await sensor.enterEco()) return;
        await cause.apply(bench);
        await step("fault", { name: cause.name, code: cause.code }, async () => {
          const wait = longestCycle(profile) + profile.seconds.fault_report + 3 * PERIOD;
          if (await step("unasked", null, () => awaitReport(wait))) return;
          await request.set(true);
          await step("asked", null, () => awaitReport(profile.seconds.fault_report + 2 * QUIET));
        });
        await cause.remove(bench, sensor);
      }
    },
    judge(trace, profile): Findings {
      reached(trace, "fault", profile, "the sensor did not enter ECO mode");
      const onRequest = profile.can_with_request_low === "never";
      const faults = trace.steps<Pick<Cause, "name" | "code">>("fault");
      const limits = allowed(profile, "fault_report", onRequest ? QUIET : longestCycle(profile));
      const trials = faults.map((fault) => {
        const [[unasked], [asked]] = [fault.steps("unasked"), fault.steps("asked")];
        const judged = onRequest ? asked ?? unasked : unasked;
        const [continuing] = judged.steps("continuing");
        const where = { at: fault.start, detail: fault.data.name };
        return [
          ...report(judged, fault.data, limits, profile),
          check("it keeps sending", continuing && messagesOf(continuing, profile).length >= 2, where),
          ...onRequest
            ? [measure("frames with REQUEST low", messagesOf(unasked, profile).length, exactly(0), where)]
            : [],
        ];
      });
      const reportsWhen = (name: string): boolean =>
        faults.every((fault) => fault.steps(name)[0]?.steps("continuing").length > 0);
      const untried = CAUSES.filter(({ code }) => !faults.some(({ data }) => data.code === code)).map(({ name }) =>
        name
      );
      return [
        trials[0].map((_, which) => worst(trials.map((trial) => trial[which]))),
        trace.steps("start").length > faults.length &&
        inconclusive("the sensor did not return to ECO mode for every fault"),
        reportsWhen(onRequest ? "unasked" : "asked") &&
        note(fitsOther("can_with_request_low", onRequest ? "alarm_or_fault" : "never")),
        untried.length > 0 && note(`Not tried: ${untried.join(", ")}`),
        timingFigure(trace, "Faults in ECO mode", LANES),
      ];
    },
  }),
];
