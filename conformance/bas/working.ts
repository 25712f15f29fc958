// What it means that a sensor works under some condition.
import { check, type Findings, worst } from "../../rig/findings.ts";
import type { Step } from "../../rig/trace.ts";
import type { BasBench, BasChannel } from "./clause.ts";
import { messagesOf } from "./evidence.ts";
import { FAULT, STATUS } from "./message.ts";
import type { Profile } from "./profile.ts";
import { QUIET, type Sensor } from "./sensor.ts";
import { PERIOD } from "./specified.ts";

/** Starts the sensor, and listens for as long as a fault may take to show (the step `working`). */
export async function observeWork(
  { clock, profile, step }: BasBench,
  sensor: Sensor,
  volts?: number,
): Promise<boolean> {
  if (!await sensor.start(volts)) return false;
  await step("working", null, () => clock.sleep(Math.max(QUIET, profile.seconds.fault_report) + PERIOD / 2));
  return true;
}

/** Judges steps that each hold one `observeWork`, and whose data is the condition in `unit`. */
export function worksIn(conditions: Step<number, BasChannel>[], unit: string, profile: Profile): Findings {
  const checks = conditions.map((condition) => {
    const [working] = condition.steps("working");
    const messages = working ? messagesOf(working, profile) : [];
    const times = working ? [working.start, ...messages.map(({ t }) => t), working.end] : [];
    const sends = messages.length > 0 && times.every((t, index) => index === 0 || t - times[index - 1] < QUIET);
    const bad = messages.find(({ fault, status }) => fault !== FAULT.none || status === STATUS.alarm);
    const detail = `at ${condition.data} ${unit}`;
    return [
      check("it starts and keeps sending", sends, { at: condition.start, detail }),
      check("it reports no fault and no alarm", messages.length > 0 ? !bad : undefined, {
        at: bad?.t,
        detail: bad ? `${detail} it reports fault ${bad.fault} and status ${bad.status}` : detail,
      }),
    ];
  });
  return [0, 1].map((which) => worst(checks.map((pair) => pair[which])));
}
