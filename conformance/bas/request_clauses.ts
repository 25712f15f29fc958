import type { Clause } from "../../rig/clause.ts";
import { check, type Findings, inconclusive } from "../../rig/findings.ts";
import { timingFigure } from "../../rig/timing_figure.ts";
import type { channels } from "./channels.ts";
import { type BasTrace, clause, en, zh } from "./clause.ts";
import { endsSilent, messagesOf, reached } from "./evidence.ts";
import { FAULT } from "./message.ts";
import type { Profile } from "./profile.ts";
import { Sensor } from "./sensor.ts";

const NEEDS = ["supply", "request", "can", "requestSelect", "requestVoltage"] as const;
const LANES = { request: "REQUEST driver", requestSelect: "Source selected", requestVoltage: "Source", can: "CAN" };
const LOW_VOLTS = 0.5;
const STRESS_SECONDS = 60;

function withstands(id: string, title: string, volts: number): Clause<typeof channels, Profile> {
  return clause({
    id,
    title,
    requirement: `REQUEST stands ${volts} V for one minute.`,
    method: "Before and after the stress, REQUEST low must stop the frames and REQUEST high start them, with no fault.",
    source: [zh("3.2"), en("table 4")],
    needs: NEEDS,
    stress: true,
    async procedure(bench): Promise<void> {
      const { requestSelect, requestVoltage, clock, step } = bench;
      const sensor = new Sensor(bench);
      const tryOut = async (): Promise<boolean> => await sensor.enterEco() && await sensor.proveAlive();
      await requestVoltage.set(volts);
      if (!await sensor.start() || !await step("before", null, tryOut)) return;
      await requestSelect.set(true);
      await clock.sleep(STRESS_SECONDS);
      await requestSelect.set(false);
      await requestVoltage.set(0);
      await step("after", null, tryOut);
    },
    judge(trace, profile): Findings {
      const after = reached(trace, "after", profile, "the sensor did not follow REQUEST before the stress");
      const answer = (step: BasTrace): number | undefined =>
        step.steps("alive").flatMap((alive) => messagesOf(alive, profile))[0]?.fault;
      const [faultBefore, fault] = [answer(trace.steps("before")[0]), answer(after)];
      const stops = endsSilent(after.steps("leave")[0], profile);
      return [
        check("REQUEST low still stops the frames", stops, { at: after.start }),
        stops && check("REQUEST high still starts the frames", fault !== undefined, { at: after.end }),
        fault !== undefined &&
        check("it reports no new fault", fault === FAULT.none || fault === faultBefore, { detail: `fault ${fault}` }),
        timingFigure(trace, `${volts} V on REQUEST`, LANES),
      ];
    },
  });
}

export const requestClauses = [
  clause({
    id: "BAS-ELEC-07",
    title: "REQUEST levels",
    requirement: "REQUEST reads 8 V and 16 V as high, and 0.5 V as low.",
    method: "From continuous mode 0.5 V must stop the frames; from ECO mode 8 V and 16 V must each start them.",
    source: [en("table 8")],
    needs: NEEDS,
    async procedure(bench): Promise<void> {
      const { requestSelect, requestVoltage, step } = bench;
      const sensor = new Sensor(bench);
      const lower = (volts: number): Promise<boolean> =>
        step("low", volts, async () => {
          await requestVoltage.set(volts);
          await requestSelect.set(true);
          return await sensor.untilSilent();
        });
      if (!await sensor.start()) return;
      for (const volts of [8, 16]) {
        if (!await lower(LOW_VOLTS) && !await lower(0)) return;
        await step("high", volts, async () => {
          await requestVoltage.set(volts);
          if (await sensor.next(sensor.patience)) await sensor.next();
        });
      }
    },
    judge(trace, profile): Findings {
      reached(trace, "low", profile);
      const lows = trace.steps<number>("low").filter((low) => !endsSilent(low, profile));
      if (lows.some(({ data }) => data === 0)) return inconclusive("the sensor does not stop sending at 0 V either");
      return [
        check(`${LOW_VOLTS} V is low`, lows.length === 0, { at: lows[0]?.start }),
        trace.steps<number>("high").map((high) =>
          check(`${high.data} V is high`, messagesOf(high, profile).length > 0, { at: high.start })
        ),
        timingFigure(trace, "Levels on REQUEST", LANES),
      ];
    },
  }),
  withstands("BAS-ELEC-08", "Over-voltage on REQUEST", 24),
  withstands("BAS-ELEC-09", "Reverse voltage on REQUEST", -14),
];
