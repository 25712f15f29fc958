import { SimulatedCanBus } from "../can_bus.ts";
import { SimulatedInstruments } from "../instruments.ts";
import type { Build, SimulatedUnit, Simulator } from "../simulator.ts";
import { defects } from "./defects.ts";
import { dials } from "./dials.ts";
import { Firmware } from "./firmware.ts";
import { Optics } from "./optics.ts";
import { Reporter } from "./reporter.ts";
import { RequestInput } from "./request_input.ts";
import type { Settings } from "./settings.ts";
import { soundTraits, type Traits } from "./traits.ts";

// With the transceiver off, the ECO pulse draws less than continuous mode does.
const PULSE_AMPERES = 15e-3;

function supplyAmperes(state: Firmware["state"], traits: Traits): number {
  if (state === "off") return 0;
  if (state === "sampling") return PULSE_AMPERES;
  if (state !== "asleep") return traits.continuousCurrent;
  const duty = traits.ecoAwake / traits.ecoCycle;
  return Math.max(0, (traits.ecoCurrent - duty * PULSE_AMPERES) / (1 - duty));
}

function build({ clock, random, flaws, dead, ...rest }: Build<Traits>): SimulatedUnit {
  const settings = rest.settings as Settings;
  const traits = { ...soundTraits(settings, random), ...flaws };
  const make = new SimulatedInstruments(clock, random);
  const can = new SimulatedCanBus(clock, 500_000);
  can.unitBitrate = traits.bitrate;
  const wake = make.digitalIn();
  const optics = new Optics(clock, random, traits);
  const reporter = new Reporter(can, settings, traits, random);
  const firmware = new Firmware({ clock, random, settings, traits, optics, reporter, driveWake: wake.drive });
  const request = new RequestInput(clock, traits, (high) => firmware.request(high));

  const bench = { volts: 0, celsius: 23, wakeLoaded: false };
  const change = (changed: Partial<typeof bench>): void => {
    const { volts, celsius } = Object.assign(bench, changed);
    firmware.power(
      volts,
      !dead && volts >= traits.resetVolts && celsius >= traits.coldest && celsius <= traits.hottest,
    );
  };
  const block = (blocked: boolean): void => {
    optics.blocked = blocked;
    firmware.diagnose();
  };
  const wakeVolts = (): number => {
    if (bench.wakeLoaded || firmware.state === "off") return 0;
    return wake.read() ? bench.volts - traits.wakeDrop : traits.wakeLowVolts;
  };
  const wakeAmperes = (): number => bench.wakeLoaded && wake.read() ? traits.wakeCurrent * bench.volts / 12 : 0;
  const voltmeter = { accuracy: { absolute: 0.002, relative: 0.001 } };
  const ammeter = { accuracy: { absolute: 2e-6, relative: 0.005 } };
  return {
    ports: {
      can,
      wake,
      supply: make.supply((volts) => change({ volts }), { accuracy: { absolute: 0.01, relative: 0.001 } }),
      climate: make.analogOut((celsius) => change({ celsius }), { accuracy: { absolute: 1 } }),
      request: make.digitalOut((driven) => request.change({ driven })),
      requestOpen: make.digitalOut((open) => request.change({ open })),
      requestSelect: make.digitalOut((fromSource) => request.change({ fromSource })),
      requestVoltage: make.analogOut((sourceVolts) => request.change({ sourceVolts }), {
        accuracy: { absolute: 0.005, relative: 0.001 },
        min: -14,
        max: 24,
      }),
      aerosol: make.analogOut((value) => optics.aerosol = value, { accuracy: { relative: 0.03 }, min: 0, max: 15_000 }),
      aerosolReference: make.analogIn(() => optics.aerosol, { accuracy: { absolute: 2, relative: 0.02 } }),
      target: make.digitalOut((inPath) => optics.target = inPath),
      supplyCurrent: make.analogIn(() => supplyAmperes(firmware.state, traits) + wakeAmperes(), ammeter),
      wakeVoltage: make.analogIn(wakeVolts, voltmeter),
      wakeLoad: make.digitalOut((wakeLoaded) => bench.wakeLoaded = wakeLoaded),
      wakeCurrent: make.analogIn(wakeAmperes, ammeter),
      operator: make.operator({
        "cause-photoelectric-fault": () => block(true),
        "clear-photoelectric-fault": () => block(false),
        "inspect-connector": () => traits.quirk !== "other-connector",
        "inspect-mounting": () => traits.quirk !== "small-holes",
        "inspect-clearance": () => traits.quirk !== "vent-blocked",
      }),
    },
    stop(): void {
      change({ volts: 0 });
      request.stop();
    },
  };
}

/** A BAS aerosol sensor in a smoke chamber. */
export const basSimulator: Simulator<Traits> = { device: "bas", defects, dials, build };
