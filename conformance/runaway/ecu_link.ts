import type { OutgoingFrame } from "../../rig/frame.ts";
import type { Outputs, Values } from "./binding.ts";
import type { RunawayBench, RunawayTrace } from "./clause.ts";
import type { Link, Observed } from "./link.ts";
import { protector } from "./protection.ts";
import type { SignalMap } from "./signal_map.ts";

/** Cycles for which an output is still watched once it is as expected. */
const KEPT_CYCLES = 3;
/** A stuffed classic frame with a long identifier, at most. */
const FRAME_BITS = 160;

/** An ECU on a bus. All inputs go out once a cycle, on a fixed grid; a move only changes what the next cycle carries. */
export class EcuLink implements Link {
  readonly running = true;
  outputs: Outputs = {};
  readonly #bench: RunawayBench;
  readonly #encode: (values: Values) => OutgoingFrame[];
  readonly #protect: ReturnType<typeof protector>;
  #frames: OutgoingFrame[] = [];
  #stopSending?: () => void;
  #beforeCycle?: () => void;

  constructor(bench: RunawayBench, signals: SignalMap) {
    this.#bench = bench;
    this.#encode = signals.encoder();
    this.#protect = protector(signals.guards);
    bench.can.listen((frame) => signals.decode(frame, (output, value) => this.outputs[output] = value));
  }

  get resets(): boolean {
    return this.#bench.supply.canSet("off");
  }

  async start(values: Values): Promise<void> {
    const { can, supply, clock, has, profile: { seconds, ecu } } = this.#bench;
    // Frames that no node acknowledges would be repeated until the adapter gives up.
    this.#stopSending?.();
    if (this.resets) {
      await supply.off();
      await clock.sleep(seconds.power_off);
    }
    if (has("supply")) await supply.on(typeof supply.info.fixed === "number" ? supply.info.fixed : ecu!.volts);
    if (this.resets) await can.next(() => true, seconds.start_up);
    this.outputs = {};
    this.#frames = this.#encode(values);
    this.#stopSending = can.sendEvery(seconds.cycle, () => {
      this.#beforeCycle?.();
      return this.#protect(this.#frames);
    });
    await clock.sleep(Math.max(seconds.start_up, seconds.reaction));
  }

  async play(wave: Values[], cycles: number, enough?: (outputs: Outputs) => boolean): Promise<void> {
    const { clock, mark, profile } = this.#bench;
    let [cycle, last] = [0, wave.length + cycles];
    await clock.wait((last + 10) * profile.seconds.cycle + 10, (deliver) => {
      this.#beforeCycle = () => {
        if (cycle === 0) mark("sent");
        if (cycle < wave.length) this.#frames = this.#encode(wave[cycle]);
        else if (enough?.(this.outputs)) last = Math.min(last, cycle + KEPT_CYCLES);
        if (++cycle > last) deliver(true);
      };
      return () => this.#beforeCycle = undefined;
    });
  }
}

/** The outputs during a step that holds one `play`. Ages count from the frames that first carried the change. */
export function observeEcu(step: RunawayTrace, signals: SignalMap, cycle: number): Observed {
  const sent = step.marks("sent")[0]?.t ?? step.start;
  const burst = step.frames("can", { sent: true, from: sent, to: sent + cycle / 2 });
  const { bitrate = 500_000, timeUncertainty = 0 } = step.channel("can") ?? {};
  const left = (burst.at(-1)?.t ?? sent) + burst.length * FRAME_BITS / bitrate;
  const t = (sent + left) / 2;
  const sightings: Observed["sightings"] = {};
  step.eachFrame(
    "can",
    {},
    (frame) => signals.decode(frame, (output, value) => (sightings[output] ??= []).push({ age: frame.t - t, value })),
  );
  return { t, seconds: step.end - t, uncertainty: (left - sent) / 2 + 2 * timeUncertainty, sightings };
}
