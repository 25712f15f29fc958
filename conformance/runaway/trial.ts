// A clause of this suite is a list of trials. They follow from the profile alone, so the procedure that plays them and
// the judge that reads the outputs work from the same list, on an ECU and on compiled code alike.
import type { Binding, Outputs, Settable, Values } from "./binding.ts";
import { keysOf, type Output, PARAMETERS, type PortKey, PORTS, SENSORS } from "./ports.ts";
import type { Settings } from "./settings.ts";

/** New values: one for all elements of a port, or some by their index. */
export type Changes = { [Port in Settable]?: number | boolean | Record<number, number | boolean> };

/** What outputs should show. */
export interface Expected {
  event_status?: "not_detected" | "high_risk" | "detected" | "short_of_detected" | "raised" | "any_of_the_three";
  failure?: "none" | "failed";
  diagnostic_pack?: number;
  diagnostic_warning?: boolean;
  diagnostic_oscillation?: boolean;
}

/** One change of the inputs, and what must follow. With no expectation it only prepares the next. */
export interface Move {
  /** Takes effect in the first cycle. */
  set?: Changes;
  /** Further changes, one for each cycle. */
  wave?: Changes[];
  /** The statement that the move tests. Without one, an unmet expectation is a missing precondition. */
  shows?: string;
  /** Reached in time, and kept. */
  becomes?: Expected;
  /** One of the outputs in `becomes` is enough. */
  either?: boolean;
  /** `becomes` must be reached before the wave ends. */
  during?: boolean;
  /** The time to `becomes` is held to the reaction time. */
  timed?: boolean;
  /** Holds throughout. */
  stays?: Expected;
  /** Shown at some time. */
  passes?: Expected;
  /** The least number of cycles to watch. */
  cycles?: number;
}

/** Moves from a calm start: healthy inputs, nominal parameters, nothing latched. */
export interface Trial {
  name: string;
  moves: Move[];
  /** The clause is judged even where the profile or the link does not allow this trial. */
  optional?: boolean;
}

/** The indices of the sensors or packs. */
export const EACH: readonly number[] = Array.from({ length: SENSORS }, (_, index) => index);

/** What a controller at rest shows. */
export const CALM: Expected = { event_status: "not_detected", failure: "none" };

/** Healthy inputs and nominal parameters. */
export function nominalValues({ enums, parameters, clean_air, fixed_parameters }: Settings): Values {
  const zeros = Object.fromEntries(keysOf(PORTS).map((port) => [port, Array(PORTS[port].count).fill(0)])) as Values;
  return changed(zeros, {
    ...parameters,
    unit_disabled: parameters.unit_disabled && fixed_parameters.includes("unit_disabled"),
    vehicle_state: Object.values(enums.vehicle_states)[0],
    vehicle_state_valid: true,
    service_disconnect: enums.service_disconnect.closed,
    readings: clean_air,
  });
}

/** The values after some changes. Ports that do not change keep their very lists. */
export function changed(values: Values, changes: Changes = {}): Values {
  const next = { ...values };
  for (const port of keysOf(changes)) {
    const change = changes[port]!;
    next[port] = values[port].map((old, index) => Number(typeof change === "object" ? change[index] ?? old : change));
  }
  return next;
}

/** Whether a value of an output is what was expected of it. */
export function meets(output: Output, value: number | undefined, expected: Expected, { enums }: Settings): boolean {
  const wanted = expected[output];
  if (output === "failure") return value === enums.failure[expected.failure!];
  if (output !== "event_status") return value === Number(wanted);
  const { not_detected, high_risk, detected } = enums.event_status;
  const allowed = {
    not_detected: [not_detected],
    high_risk: [high_risk],
    detected: [detected],
    short_of_detected: [not_detected, high_risk],
    raised: [high_risk, detected],
    any_of_the_three: [not_detected, high_risk, detected],
  };
  return allowed[expected.event_status!].includes(value!);
}

/** Whether all the outputs that are expected of are as expected; with `either`, any one. */
export function allMet(outputs: Outputs, expected: Expected, settings: Settings, either = false): boolean {
  return keysOf(expected)[either ? "some" : "every"]((output) => meets(output, outputs[output], expected, settings));
}

/** Cycles to wait for an output: twice the reaction time, so that a slow controller fails only where it is timed. */
export function patience({ seconds }: Settings): number {
  return Math.ceil(2 * seconds.reaction / seconds.cycle) + 2;
}

/** Whether the rig may set a port. */
export function settable(port: PortKey, { fixed_parameters }: Settings, binding: Binding): boolean {
  return binding.usable(port) && !(port in PARAMETERS && fixed_parameters.some((fixed) => fixed === port));
}

/** Why a trial cannot be played through a binding, if it cannot. */
export function obstacleTo({ moves }: Trial, settings: Settings, binding: Binding): string | undefined {
  let values = nominalValues(settings);
  for (const { set, wave = [], becomes, stays, passes } of moves) {
    const unread = keysOf({ ...becomes, ...stays, ...passes }).find((output) => !binding.usable(output));
    if (unread) return `${unread} cannot be read: ${binding.problem(unread)}`;
    for (const changes of [set ?? {}, ...wave]) {
      const next = changed(values, changes);
      for (const port of keysOf(changes)) {
        for (const [element, value] of next[port].entries()) {
          if (Object.is(value, values[port][element])) continue;
          if (settings.fixed_parameters.some((fixed) => fixed === port)) return `${port} is among the fixed_parameters`;
          if (!binding.usable(port)) return `${port} cannot be set: ${binding.problem(port)}`;
          const got = binding.carried(port, element, value);
          const rounded = port !== "readings" && Math.abs(got! - value) > 0.005;
          if (got === undefined || rounded) return `${port} cannot carry ${value}`;
        }
      }
      values = next;
    }
  }
}
