import type { Bench, Channel } from "./clause.ts";
import { readFixture } from "./fixture.ts";
import { earliestSleep } from "./readings.ts";

/** How to bring the stand-alone circuit up. */
export interface Start {
  external?: boolean;
  autonomous?: boolean;
}

/** What every clocked scan needs. */
export const CLOCKED = ["cell", "clk", "lowerVolts"] as const satisfies Channel[];

/** The stand-alone circuit, as procedures drive it. */
export class Circuit {
  #clk = false;
  #lastEdge = Infinity;

  private constructor(readonly bench: Bench, readonly autonomous: boolean) {}

  /** Sets the jumpers, powers it at the nominal cell voltage, and leaves it awake at an unknown position. */
  static async start(bench: Bench, { external = false, autonomous = false }: Start = {}): Promise<Circuit> {
    const { profile, clock, has } = bench;
    if (has("fixture")) readFixture(bench.fixture.info.facts, profile);
    const circuit = new Circuit(bench, autonomous);
    const fedFromOutside = external || profile.power === "external";
    if (bench.cell.canSet("off")) await clock.sleep(profile.seconds.power_off);
    if (external && profile.power === "selectable") await bench.externalSelect.set(true);
    if (autonomous) await bench.autonomous.set(true);
    await bench.cell.on(circuit.nominalVolts);
    if (fedFromOutside) await bench.external.on(5);
    if (has("enable") && profile.enable.function !== "none") {
      await circuit.enable(autonomous || profile.enable.function !== "runs_scan");
    }
    await clock.sleep(profile.seconds.start_up);
    if (has("clk") && !autonomous) await circuit.wake();
    return circuit;
  }

  /** Takes its signals away, and then its power. */
  async stop(): Promise<void> {
    const { has, clk, enable, cell } = this.bench;
    await clk.set(this.#clk = false);
    if (has("enable") && enable.canSet(false)) await enable.set(false);
    await cell.off();
  }

  /** The profile's, unless the bench has only a real cell or a fixed supply within the range. */
  get nominalVolts(): number {
    const { cell: { info: { fixed } }, profile: { cell_volts: { min, nominal, max } } } = this.bench;
    return typeof fixed === "number" && fixed >= min && fixed <= max ? fixed : nominal;
  }

  async enable(active: boolean): Promise<void> {
    const { enable, clock, profile } = this.bench;
    await enable.set(active === (profile.enable.active === "high"));
    // It does not sleep while it steps by itself.
    if (profile.enable.function === "runs_scan" && !this.autonomous) this.#lastEdge = clock.now();
  }

  /** One CLK edge, and the time to settle. */
  async toggle(seconds: number = this.bench.profile.seconds.settle): Promise<void> {
    await this.bench.clk.set(this.#clk = !this.#clk);
    this.#lastEdge = this.bench.clock.now();
    await this.bench.clock.sleep(seconds);
  }

  /** One step for each of `count`. */
  async advance(count = 1): Promise<void> {
    const edges = this.bench.profile.clock_edge === "both" ? count : 2 * count;
    for (let edge = 0; edge < edges; edge++) await this.toggle();
  }

  async wake(): Promise<void> {
    await this.advance();
    await this.bench.clock.sleep(this.bench.profile.seconds.wake);
  }

  /** Records the cell voltage as well as the bench can, for the readings that `body` takes. */
  record(name: string, data: unknown, body: () => Promise<unknown>): Promise<void> {
    const { step, has, clock, profile, cellVolts, lowerVolts, upperVolts } = this.bench;
    return step(name, data, async () => {
      await step("cell voltage", null, async () => {
        if (has("cellVolts")) await cellVolts.read();
        else if (has("upperVolts") && !this.autonomous) await lowerVolts.read().then(() => upperVolts.read());
      });
      // It may have slept while the operator set or read something.
      if (clock.now() - this.#lastEdge > Math.max(earliestSleep(profile) / 4, 2 * profile.seconds.wake)) {
        await step("waking", null, () => this.wake());
      }
      await step("readings", null, body);
    });
  }

  /** Reads the divider, and `also`, at each position in turn. A whole scan ends where it began. */
  scan(name: string, { count, also }: { count?: number; also?: () => Promise<unknown> } = {}): Promise<void> {
    return this.record(name, null, async () => {
      for (let index = 0; index < (count ?? this.bench.profile.order.length); index++) {
        await this.bench.lowerVolts.read();
        await also?.();
        await this.advance();
      }
    });
  }
}
