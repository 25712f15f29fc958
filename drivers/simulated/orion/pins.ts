import type { SimulatedCanBus } from "../can_bus.ts";

/** The unit's open-drain outputs, in the order of `Pins.lines`. */
export const LINES = [
  "dischargeEnable",
  "chargeEnable",
  "chargerSafety",
  "output1",
  "output2",
  "output3",
  "output4",
  "multiPurposeEnable",
  "fanEnable",
] as const;

/** One output transistor. */
export class OpenDrain {
  on = false;
  onChange: (on: boolean) => void = () => {};

  set(on: boolean): void {
    if (on === this.on) return;
    this.on = on;
    this.onChange(on);
  }
}

/** The true state of the unit's connectors: instruments write the inputs, and the firmware the outputs. */
export class Pins {
  alwaysOn = 0;
  ready = 0;
  charge = 0;
  readonly cells: Float64Array;
  readonly openTaps: Uint8Array;
  firstTapOhms = 0;
  /** The low and the high range of the first sensor, then of the second. */
  readonly sensorVolts = new Float64Array(4).fill(2.5);
  /** The unit's own eight, then one of a remote module. */
  readonly thermistorOhms = new Float64Array(9).fill(10_000);
  remoteLinkCut = false;
  heatSink = 25;
  leakOhms = Infinity;
  readonly inputs = [false, false, false];
  fanFeedback = 0;
  pilotDuty = 0;
  proximityOhms = Infinity;
  /** The cell whose balancing circuit draws nothing. */
  brokenShunt = -1;

  readonly lines = Object.fromEntries(LINES.map((name) => [name, new OpenDrain()])) as Record<
    typeof LINES[number],
    OpenDrain
  >;
  readonly stationRequest = new OpenDrain();
  /** 1 where a cell's balancing resistor is switched in. */
  readonly shunts: Uint8Array;
  dischargeLimitVolts = 0;
  chargeLimitVolts = 0;
  thirdAnalogVolts = 0;
  fanDuty = 0;
  isolationDriven = false;

  constructor(taps: number, readonly can1: SimulatedCanBus, readonly can2: SimulatedCanBus) {
    this.cells = new Float64Array(taps);
    this.openTaps = new Uint8Array(taps);
    this.shunts = new Uint8Array(taps);
  }

  /** The three power inputs are joined by diodes. */
  get supply(): number {
    return Math.max(this.alwaysOn, this.ready, this.charge);
  }

  /** Lets go of every output, as when the processor stops. */
  release(): void {
    for (const name of LINES) this.lines[name].set(false);
    this.stationRequest.set(false);
    this.shunts.fill(0);
    this.dischargeLimitVolts =
      this.chargeLimitVolts =
      this.thirdAnalogVolts =
      this.fanDuty =
        0;
    this.isolationDriven = false;
  }
}
