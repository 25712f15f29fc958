import { inconclusive, measure, notRun } from "../../../rig/findings.ts";
import { above, agreed, atMost } from "../../../rig/limits.ts";
import { elapsed } from "../../../rig/quantity.ts";
import { manual, unless } from "../clause.ts";
import { look, outputsFigure, type Pack, packClause, sights } from "../pack/mod.ts";
import { periodOf, waitUntil, whenFirst } from "../wire/mod.ts";
import { judgeCode, judgeDetection } from "./detection.ts";
import { leak, provoke } from "./faults.ts";

const source = manual("Isolation Fault Detection", "Failure Mitigation");
const RENEWAL = 0.4;
const [SOUND_MV, SHORTED_MV] = [4500, 2500];
const TOGGLES = 21;
/** The most that a disconnected circuit may show of its 5 V signal. */
const QUIET_VOLTS = 0.25;

const deadShort = ({ bench }: Pack): number => bench.leak.info.min ?? 0;

export const leakFault = packClause({
  id: "ORI-SAFE-13",
  title: "A leak to ground sets P0AA6",
  requirement:
    "A leak from pack to ground at the set sensitivity (as faint as 250 kohm) sets P0AA6; no leak does not. Disabled, the circuit is disconnected and sets nothing.",
  method:
    "The unit runs with no leak, and then with one just stronger than its sensitivity. Where the circuit is disabled, its signal is sought with a voltmeter and the pack is shorted to ground.",
  source,
  needs: ["leak"],
  async procedure(pack, bench) {
    const { isolation, tolerances } = pack.settings;
    const quiet = { codes: true, after: 1.25 * tolerances.isolation_fault_s };
    if (isolation) {
      await look(pack, "quiet", { detail: "with no leak" }, quiet);
      const fault = leak(pack, 0.97 * isolation.fault_ohm);
      await provoke(pack, fault, "P0AA6", tolerances.isolation_fault_s);
      await fault.remove();
      // The averaged reading must recover, or the code returns as soon as it is cleared.
      return await bench.clock.sleep(tolerances.isolation_fault_s);
    }
    if (bench.has("isolationSignal")) await bench.isolationSignal.read();
    await leak(pack, deadShort(pack)).apply();
    await look(pack, "quiet", { detail: "disabled, with the pack shorted to ground" }, quiet);
  },
  judge(trace, profile, { isolation }) {
    const faults = sights<{ code: string }>(trace, profile, "fault");
    const [quiet] = sights(trace, profile, "quiet");
    const [signal] = trace.samples("isolationSignal");
    return [
      quiet.check("P0AA6 is not set without cause", quiet.hasCode("P0AA6"), false),
      !quiet.hasCode("P0AA6") &&
      faults.map((
        fault,
      ) => [judgeDetection(fault, "P0AA6", "the isolation fault", "isolation_fault_s"), judgeCode(fault)]),
      !isolation &&
      (signal
        ? quiet.check(
          "the disabled circuit sends no signal",
          Math.abs(signal.value - QUIET_VOLTS) < signal.uncertainty ? undefined : signal.value <= QUIET_VOLTS,
        )
        : notRun("the bench lacks isolationSignal, to show that the circuit is disconnected")),
    ];
  },
});

export const isolationReading = packClause({
  id: "ORI-SAFE-14",
  title: "The isolation reading is renewed every 0.4 s",
  requirement: "The isolation reading is renewed every 0.4 s: above 4.5 V when sound, 2.5 V or less when shorted.",
  method:
    "The reading is taken with no leak and with a short. Then the short comes and goes as soon as each change shows, so that the changes mark the renewals.",
  source,
  notApplicable: unless(({ isolation }) => isolation, "isolation is null"),
  needs: ["leak"],
  async procedure(pack, bench) {
    const short = leak(pack, deadShort(pack));
    const options = { signals: ["Isolation_ADC"], after: 4 * RENEWAL } as const;
    await look(pack, "sound", {}, options);
    await short.apply();
    await look(pack, "shorted", {}, options);
    for (let count = 0, shown = true; shown && count < TOGGLES; count++) {
      const sound = count % 2 === 0;
      shown = await bench.step("toggle", { sound }, async () => {
        await (sound ? short.remove() : short.apply());
        return await waitUntil(bench, "Isolation_ADC", (mv) => mv > (SOUND_MV + SHORTED_MV) / 2 === sound, 5 * RENEWAL);
      });
    }
  },
  judge(trace, profile, { tolerances }) {
    const [[sound], [shorted]] = ["sound", "shorted"].map((name) => sights(trace, profile, name));
    const toggles = trace.steps<{ sound: boolean }>("toggle");
    const changes = toggles.flatMap((step) =>
      whenFirst(step, profile, "Isolation_ADC", (mv) => mv > (SOUND_MV + SHORTED_MV) / 2 === step.data.sound) ?? []
    );
    const slowest = Math.max(
      ...toggles.map((step) => step.samples("leak")[0]).map(({ timeUncertainty }) => 2 * timeUncertainty),
    );
    const renewal = (): ReturnType<typeof measure> => {
      const { value, uncertainty } = elapsed(changes[0], changes.at(-1)!);
      const limits = agreed(atMost(RENEWAL * (1 + tolerances.timer_pct / 100), "s"), "tolerances.timer_pct");
      return measure("time between renewals", {
        value: value / (TOGGLES - 1),
        uncertainty: uncertainty / (TOGGLES - 1),
      }, limits);
    };
    return [
      measure("reading when sound", sound.value("Isolation_ADC"), above(SOUND_MV, "mV"), sound.where),
      measure("reading when shorted", shorted.value("Isolation_ADC"), atMost(SHORTED_MV, "mV"), shorted.where),
      slowest + periodOf(profile, "Isolation_ADC") > 0.8 * RENEWAL
        ? inconclusive("the leak is switched, or the reading sent, too slowly to time renewals 0.4 s apart")
        : changes.length === TOGGLES
        ? renewal()
        : shorted.check("the reading follows the leak", false),
      outputsFigure(
        trace,
        profile,
        "The isolation reading as a short comes and goes",
        { Isolation_ADC: "reading" },
        [],
      ),
    ];
  },
});
