import { type Findings, inconclusive, measure, note, required, worst } from "../../rig/findings.ts";
import { atMost, below, between } from "../../rig/limits.ts";
import { mean } from "../../rig/quantity.ts";
import { timingFigure } from "../../rig/timing_figure.ts";
import { scaled } from "../quantities.ts";
import { alarmWindow, wakingsOf } from "./alarm_window.ts";
import { clause, en, zh } from "./clause.ts";
import { ecoCurrent, ecoWindow, unsampled } from "./eco_window.ts";
import { aliveAfter, endsSilent, fitsOther, lacking, messagesOf, noMessage, reached } from "./evidence.ts";
import { Sensor } from "./sensor.ts";
import { observeWork, worksIn } from "./working.ts";

const WAKE_CURRENT = { table_4: between(0.6, 1.8, "mA"), table_7: between(6, 18, "mA") };

export const electricalClauses = [
  clause({
    id: "BAS-ELEC-01",
    title: "Supply range",
    requirement: "The sensor works, with no fault, at 8, 12 and 16 V.",
    method: "It is started at each voltage, and must keep sending for as long as a fault may take to show.",
    source: [en("table 4")],
    needs: ["supply", "request", "can"],
    async procedure(bench): Promise<void> {
      const sensor = new Sensor(bench);
      for (const volts of [8, 12, 16]) await bench.step("supplied", volts, () => observeWork(bench, sensor, volts));
    },
    judge(trace, profile): Findings {
      if (messagesOf(trace, profile).length === 0) return inconclusive(noMessage(profile));
      return [
        worksIn(trace.steps<number>("supplied"), "V", profile),
        timingFigure(trace, "Three supply voltages", { supply: "Supply", can: "CAN" }),
      ];
    },
  }),
  clause({
    id: "BAS-ELEC-02",
    title: "Current in ECO mode",
    requirement: "In ECO mode the sensor draws under 0.5 mA on average.",
    method: "The supply current is averaged over whole cycles, so that the awake pulse counts.",
    source: [en("table 3")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      const missing = unsampled(trace);
      if (missing) return missing;
      const eco = reached(trace, "eco", profile);
      if (!endsSilent(eco, profile)) return inconclusive("the sensor was not in ECO mode");
      const { samples, rises, peak } = ecoCurrent(eco);
      const whole = rises.length > 1;
      const [from, to] = whole ? [rises[0].t, rises[rises.length - 1].t] : [eco.start, eco.end];
      const average = mean(samples.filter(({ t }) => t >= from && t < to));
      // Each edge of a pulse lies somewhere between two samples.
      const edges = rises.slice(1).reduce((sum, rise) => sum + 2 * rise.timeUncertainty, 0) * peak / (to - from);
      return [
        measure(
          "mean current in ECO mode",
          scaled({ ...average, uncertainty: average.uncertainty + edges }, 1000),
          below(0.5, "mA"),
        ),
        !whole && inconclusive("the supply current shows no whole cycle"),
        aliveAfter(eco, trace, profile),
        timingFigure(eco, "Supply current in ECO mode", { supplyCurrent: "Supply current" }, [{
          label: "averaged",
          from,
          to,
        }]),
      ];
    },
  }),
  clause({
    id: "BAS-ELEC-03",
    title: "Current in continuous mode",
    requirement: "In continuous mode the sensor draws under 30 mA on average.",
    method: "The supply current is averaged over two periods while it sends.",
    source: [en("table 3")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      if (!trace.has("supplyCurrent")) return lacking(trace, "supplyCurrent");
      const continuous = reached(trace, "continuous", profile, "the sensor did not answer REQUEST");
      const current = mean(continuous.samples("supplyCurrent"));
      return [
        measure("mean current in continuous mode", scaled(current, 1000), below(30, "mA")),
        messagesOf(continuous, profile).length === 0 && inconclusive("the sensor did not keep sending"),
        current.value <= current.uncertainty &&
        inconclusive("the meter shows no current: check that it is in the supply lead"),
        timingFigure(continuous, "Supply current in continuous mode", { supplyCurrent: "Supply current", can: "CAN" }),
      ];
    },
  }),
  clause({
    id: "BAS-ELEC-04",
    title: "WAKE high level",
    requirement: "WAKE high is 8 to 16 V.",
    method: "It is measured during an alarm, at the nominal supply.",
    source: [en("table 4")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      if (!trace.has("wakeVoltage")) return lacking(trace, "wakeVoltage");
      wakingsOf(trace, profile);
      const [volts] = required(trace.steps("high")[0], "WAKE never rose").samples("wakeVoltage");
      return measure("WAKE high", volts, between(8, 16, "V"), { at: volts.t });
    },
  }),
  clause({
    id: "BAS-ELEC-05",
    title: "WAKE low level",
    requirement: "WAKE low is 0.5 V or less.",
    method: "It is measured in clean air, in ECO mode and in continuous mode.",
    source: [en("table 4")],
    window: ecoWindow,
    judge(trace, profile): Findings {
      if (!trace.has("wakeVoltage")) return lacking(trace, "wakeVoltage");
      const low = trace.samples("wakeVoltage").filter(({ t }) => !trace.levelAt("wake", t));
      if (low.length === 0) return inconclusive("WAKE was never low");
      return [
        worst(low.map((volts) => measure("WAKE low", volts, atMost(0.5, "V"), { at: volts.t }))),
        aliveAfter(reached(trace, "eco", profile), trace, profile),
      ];
    },
  }),
  clause({
    id: "BAS-ELEC-06",
    title: "WAKE current",
    requirement: "WAKE sources 0.6 to 1.8 mA.",
    method: "During an alarm, at the nominal supply, WAKE is connected to ground through an ammeter.",
    source: [en("table 4"), zh("3.2")],
    window: alarmWindow,
    judge(trace, profile): Findings {
      const missing = lacking(trace, "wakeLoad", "wakeCurrent");
      if (missing) return missing;
      wakingsOf(trace, profile);
      const [amps] = required(trace.steps("loaded")[0], "WAKE never rose").samples("wakeCurrent");
      const current = scaled(amps, 1000);
      const other = profile.wake_current === "table_4" ? "table_7" : "table_4";
      const { low, high } = WAKE_CURRENT[other];
      return [
        measure("WAKE current", current, WAKE_CURRENT[profile.wake_current], { at: amps.t }),
        current.value >= low! && current.value <= high! && note(fitsOther("wake_current", other)),
      ];
    },
  }),
];
