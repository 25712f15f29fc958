// A look is a step in which the rig holds still, waits for the unit to follow, and records what it reports.
import { check, type Measured, type Whereabouts } from "../../../rig/findings.ts";
import type { Step, Trace } from "../clause.ts";
import { type Profile, type Settings, settingsOf } from "../profile.ts";
import { type FlagName, lastCodes, lastValue, observe, readCells, readCodes, type SignalName } from "../wire/mod.ts";
import type { CellValueName } from "../wire/names.ts";
import { type Output, outputIsOn, outputStays } from "./outputs.ts";
import type { Pack } from "./pack.ts";

/** What a look records beside the limits, the state of charge and the outputs. */
export interface LookOptions {
  signals?: readonly SignalName[];
  cells?: readonly CellValueName[];
  /** The stored trouble codes too. */
  codes?: boolean;
  /** Seconds to wait first, in place of the agreed response time. */
  after?: number;
  /** Seconds to record for, in place of waiting. */
  during?: number;
}

/** Takes a look. `data` says what the rig has set up; a `detail` in it names the test point in the report. */
export function look(pack: Pack, name: string, data: object = {}, options: LookOptions = {}): Promise<void> {
  const { bench, settings } = pack;
  const { signals = [], cells = [], codes, during = 0, after = during > 0 ? 0 : settings.tolerances.response_s } =
    options;
  return bench.step(name, data, async () => {
    await bench.clock.sleep(after);
    await observe(bench, ["Pack_DCL", "Pack_CCL", "Pack_SOC", "Relay_State", ...signals], during);
    for (const value of cells) await readCells(bench, value, settings.cells.count);
    if (codes) await readCodes(bench);
  });
}

/** What the unit showed at the end of a step. Whatever was not seen is `undefined`, and cannot pass. */
export class Sight<D = unknown> {
  readonly settings: Settings;

  constructor(readonly step: Step<D>, readonly profile: Profile, readonly detail?: string) {
    this.settings = settingsOf(profile);
  }

  get data(): D {
    return this.step.data;
  }

  get where(): Whereabouts {
    return { at: this.step.end, detail: (this.data as { detail?: string } | null)?.detail ?? this.detail };
  }

  /** The steps of a name inside this one. */
  all<E = unknown>(name: string): Sight<E>[] {
    return this.step.steps<E>(name).map((step) => new Sight(step, this.profile, this.where.detail));
  }

  /** The first of them, if the procedure came that far. */
  one<E = unknown>(name: string): Sight<E> | undefined {
    return this.all<E>(name)[0];
  }

  value(name: SignalName): number | undefined {
    return lastValue(this.step, this.profile, name);
  }

  flag(name: FlagName): boolean | undefined {
    const value = this.value(name);
    return value === undefined ? undefined : value === 1;
  }

  hasCode(code: string): boolean | undefined {
    return lastCodes(this.step, this.profile)?.includes(code);
  }

  /** Whether an output is on. A silent unit's outputs are off for no good reason, so they count as not seen. */
  isOn(output: Output): boolean | undefined {
    return this.value("Relay_State") === undefined ? undefined : outputIsOn(this.step, this.profile, output);
  }

  /** Whether an output was on, or off, all through the step. */
  stays(output: Output, on: boolean): boolean | undefined {
    return this.value("Relay_State") === undefined ? undefined : outputStays(this.step, this.profile, output, on);
  }

  /** A statement that holds if something seen here is as `expected`. */
  check(statement: string, seen: boolean | number | undefined, expected: boolean | number = true): Measured {
    return check(statement, seen === undefined ? undefined : seen === expected, this.where);
  }
}

/** The steps of a name, as sights. */
export function sights<D = unknown>(trace: Trace, profile: Profile, name: string): Sight<D>[] {
  return trace.steps<D>(name).map((step) => new Sight(step, profile));
}
