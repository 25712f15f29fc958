import type { Watcher } from "../../../rig/clause.ts";
import { type Findings, inconclusive, measure, type Measured, notRun, worst } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import type { Settings } from "../profile.ts";
import type { SignalName } from "../wire/names.ts";
import { doubtAboutSignals } from "./fit.ts";
import { nearestRow, NEEDS_PROFILE } from "./limits.ts";
import { type Context, surveyOf } from "./survey.ts";
import type { Copy } from "./tally.ts";

/** A stretch is judged once the charge counted, or the state of charge, has moved by this many tolerances. */
const STRETCH = 6;

/** Counts charge over stretches of a capture, and holds each against the change in state of charge. */
class Stretches {
  worst?: Measured;
  /** Stretches that were off, where the capture cannot rule out a drift correction or the cold. */
  unexplained = 0;
  #from = NaN;
  #before = NaN;
  #ampereSeconds = 0;
  #seconds = 0;
  #corrected = false;
  readonly #upAt: number;
  readonly #downAt: number;
  readonly #reach: number;
  readonly #percentPerAmpereSecond: number;
  readonly #gap: number;
  readonly #ohms: number;

  constructor(
    readonly settings: Settings,
    readonly current: Copy,
    readonly charge: Copy,
    readonly around: Record<"high" | "low" | "cold" | "failsafe", Copy | undefined>,
  ) {
    const { drift_points, capacity_ah } = settings.state_of_charge;
    const volts = (not: string): number[] => drift_points.filter((p) => p.direction !== not).map((p) => p.cell_v);
    [this.#upAt, this.#downAt] = [Math.min(...volts("down")), Math.max(...volts("up"))];
    this.#reach = STRETCH * Math.max(settings.tolerances.soc_pct, charge.step);
    this.#percentPerAmpereSecond = 100 / 3600 / capacity_ah;
    this.#gap = current.tally.intervals?.gap ?? 1;
    this.#ohms = Math.max(...settings.cells.resistance_mohm.map(([, milliohms]) => milliohms)) / 1000;
  }

  add(t: number): void {
    const interval = t - this.#before;
    const percent = this.charge.value;
    this.#before = t;
    const free = percent > 0 && percent < this.settings.state_of_charge.charged_pct;
    if (!(interval >= 0 && interval <= this.#gap && free && this.#from >= 0)) {
      return this.#restart(free ? percent : NaN);
    }
    const amps = this.current.value;
    this.#ampereSeconds += amps * interval;
    this.#seconds += interval;
    // The unit drifts by open-circuit voltage, which lies beyond the measured one by up to current x resistance.
    const { high, low, failsafe } = this.around;
    if (failsafe && failsafe.value === 1) this.#corrected = true;
    if (high && high.value + Math.max(0, amps) * this.#ohms >= this.#upAt) this.#corrected = true;
    if (low && low.value + Math.min(0, amps) * this.#ohms <= this.#downAt) this.#corrected = true;
    const counted = -this.#ampereSeconds * this.#percentPerAmpereSecond;
    if (Math.max(Math.abs(counted), Math.abs(percent - this.#from)) >= this.#reach) this.#close(t, counted);
  }

  #close(t: number, counted: number): void {
    const { state_of_charge: { capacity_by_temperature_pct: table, drift_points }, tolerances } = this.settings;
    const { high, low, cold, failsafe } = this.around;
    const known = (copy?: Copy): boolean => copy !== undefined && !Number.isNaN(copy.value);
    const shrunk = table && known(cold) && nearestRow(table, cold!.value - 1) < 100;
    // In its current failsafe the unit reads 0 A and guesses the state of charge, and the flag may come later.
    const guessing = this.current.value === 0 && !(known(failsafe) && Math.abs(counted) > this.#reach / 2);
    const sure = !guessing && (drift_points.length === 0 || (known(high) && known(low))) && (!table || known(cold));
    const moved = this.charge.value - this.#from;
    const lag = (this.charge.tally.message.period ?? 1) * Math.abs(this.current.value);
    const unseen = (lag + this.current.step * this.#seconds) * this.#percentPerAmpereSecond;
    const error = { value: moved - counted, uncertainty: this.charge.step + unseen + 0.02 * Math.abs(counted) };
    const limits = agreed(within(0, tolerances.soc_pct, "%"), "tolerances.soc_pct");
    const detail = `moved by ${moved} % for ${counted.toFixed(1)} % counted`;
    if (!this.#corrected && !shrunk) {
      const point = measure("error of the state of charge", error, limits, { at: t, detail });
      if (!sure && Math.abs(error.value) > tolerances.soc_pct) this.unexplained++;
      else this.worst = worst(this.worst ? [this.worst, point] : [point]) as Measured;
    }
    this.#restart(this.charge.value);
  }

  #restart(percent: number): void {
    this.#from = percent;
    this.#ampereSeconds = this.#seconds = 0;
    this.#corrected = false;
  }
}

/** ORI-SOC-01 in a capture. */
export function watchStateOfCharge(context: Context): Watcher {
  const { settings } = context.profile;
  if (!settings) return NEEDS_PROFILE;
  const survey = surveyOf(context);
  const best = (name: SignalName): Copy | undefined =>
    survey.copiesOf(name).filter(({ tally }) => !tally.tiedToMode && tally.message.interface !== 2)
      .sort((a, b) => (a.tally.message.period ?? 1) - (b.tally.message.period ?? 1))[0];
  const [current, charge] = [best("Pack_Current"), best("Pack_SOC")];
  const around = {
    high: best("High_Cell_Voltage"),
    low: best("Low_Cell_Voltage"),
    cold: best("Low_Temperature"),
    failsafe: best("Current_Failsafe"),
  };
  const stretches = current && charge && new Stretches(settings, current, charge, around);
  current?.tally.listeners.push(({ t }) => stretches?.add(t));
  return {
    finish(stream): Findings {
      if (!stretches || Number.isNaN(current.value + charge.value)) {
        return notRun("the capture does not hold Pack_Current with Pack_SOC");
      }
      if (stream.untimed === stream.frames) return notRun("the capture has no time stamps");
      const doubt = doubtAboutSignals(survey, stream);
      if (doubt) return inconclusive(doubt);
      return [
        stretches.unexplained > 0 &&
        inconclusive(
          "the state of charge strays, but the capture cannot rule out a drift, the cold or a failsafe",
        ),
        stretches.worst ?? inconclusive("too little charge flows, unbroken and clear of drift points, in the capture"),
      ];
    },
  };
}
