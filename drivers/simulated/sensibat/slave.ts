import type { Cancel } from "../../../rig/clock.ts";
import type { Frame } from "../../../rig/frame.ts";
import type { SimulatedCanBus } from "../can_bus.ts";
import { type Board, Circuit } from "./circuit.ts";
import type { Sheet } from "./fixtures.ts";
import { selection } from "./matrices.ts";

const ID = { switches: 0x500, scanRequest: 0x501, cellReport: 0x510, elementReport: 0x520 };
const AFE_STEP_VOLTS = 5 / 2 ** 15;
const LEAST_STACK_VOLTS = 10;
const ELEMENTS = 35;
const KELVIN = 273.15;

function word(value: number, least: number): [low: number, high: number] {
  const clamped = Math.max(least, Math.min(least + 0xFFFF, Math.round(value) || 0));
  return [clamped & 0xFF, clamped >> 8 & 0xFF];
}

/** The module: six read-out circuits, the AFE that clocks and reads them, and its gateway to CAN. */
export class Slave {
  readonly circuits: Circuit[];
  readonly #board: Board;
  readonly #bus: SimulatedCanBus;
  readonly #spare: boolean[];
  #balance = 0;
  #everBalanced = 0;
  #stopReports?: Cancel;
  #stopScan?: Cancel;

  constructor(board: Board, bus: SimulatedCanBus, sheets: Sheet[]) {
    [this.#board, this.#bus] = [board, bus];
    this.circuits = sheets.map((sheet) => new Circuit(board, sheet));
    this.#spare = sheets.map(() => false);
    // On the module ENABLE is strapped so that CLK steps the counter.
    const { function: role, active } = board.settings.enable;
    for (const { controller } of this.circuits) controller.enable((active === "high") !== (role === "runs_scan"));
    bus.onReceive = (frame) => this.#receive(frame);
  }

  /** Sets the cells' true voltages. */
  feed(volts: readonly number[]): void {
    const { clock, settings: { module, seconds }, dead } = this.#board;
    this.circuits.forEach((circuit, cell) => circuit.feed({ cell: volts[cell] ?? 0 }));
    if (module && !dead && volts.reduce((sum, cell) => sum + cell, 0) >= LEAST_STACK_VOLTS) {
      this.#stopReports ??= clock.every(module.report_seconds, () => this.#report(), seconds.start_up / 2);
      return;
    }
    this.#stopReports?.();
    this.#stopScan?.();
    this.#stopReports = this.#stopScan = undefined;
    this.#balance = this.#everBalanced = 0;
    this.circuits.forEach((_, cell) => this.#clk(cell, false));
  }

  /** What each cell gives. */
  amps(): number[] {
    const { balanceOhms, balanceLeakAmps, balanceResidueAmps } = this.#board.traits;
    const loaded = (cell: number): number => cell < 0 ? 0 : this.#balance >> cell & 1;
    return this.circuits.map((circuit, cell) =>
      circuit.cellAmps + loaded(cell) * circuit.cellVolts / balanceOhms + loaded(cell - 1) * balanceLeakAmps +
      (this.#everBalanced >> cell & 1) * balanceResidueAmps
    );
  }

  /** A read on the shared I2C bus. Circuits that answer together pull its lines low together. */
  read(address: number, register: number, length: number): Uint8Array | undefined {
    const { settings, traits } = this.#board;
    const answers = this.circuits
      .filter((_, cell) =>
        settings.i2c.module_addresses[traits.quirk === "shared-address" && cell === 5 ? 4 : cell] === address
      )
      .flatMap((circuit) => circuit.read(register, length) ?? []);
    return answers[0]?.map((_, index) => answers.reduce((bits, answer) => bits & answer[index], 0xFF));
  }

  #receive({ id, extended, data }: Frame): void {
    const { clock, traits } = this.#board;
    if (!this.#stopReports || extended) return;
    if (id === ID.scanRequest && data[0] & 1) this.#scan();
    if (id !== ID.switches || data.length < 2) return;
    const [balance, spare] = data;
    clock.after(traits.commandSeconds, () => {
      if (!this.#stopReports) return;
      if (traits.quirk === "balance-sticks") this.#balance |= balance;
      else this.#balance = traits.quirk === "balances-neighbour" ? balance | (balance & 4) << 1 : balance;
      this.#everBalanced |= balance;
      this.circuits.forEach((_, cell) => {
        if (traits.quirk !== "dead-spare-channel" || cell !== 3) this.#clk(cell, !!(spare >> cell & 1));
      });
    });
  }

  #clk(cell: number, level: boolean): void {
    this.#spare[cell] = level;
    this.circuits[cell].controller.clk(level);
  }

  /** The cell's two AFE channels. */
  #convert(cell: number): { lower: number; total: number } {
    const { random, traits } = this.#board;
    const quantised = (volts: number): number =>
      Math.max(0, Math.round(volts / AFE_STEP_VOLTS + random.noise(1))) * AFE_STEP_VOLTS;
    const { lowerVolts, upperVolts } = this.circuits[cell];
    const lower = quantised(lowerVolts);
    return { lower, total: lower + quantised(upperVolts + (cell === 5 ? traits.afeErrorVolts : 0)) };
  }

  #report(): void {
    this.circuits.forEach((_, cell) => {
      const crossed = this.#board.traits.quirk === "crossed-voltages" && (cell === 2 || cell === 3);
      const { lower } = this.#convert(cell);
      const { total } = this.#convert(crossed ? 5 - cell : cell);
      this.#bus.transmit({
        id: ID.cellReport,
        data: Uint8Array.of(cell, ...word(total * 1e4, 0), ...word(lower * 1e4, 0)),
      });
    });
  }

  // The position is taken from each circuit's counter, which stands in for the firmware's search of the reference row.
  #scan(): void {
    const { clock, settings, traits } = this.#board;
    const sent = this.circuits.map(() => new Set<number>());
    const pulse = (): void =>
      this.circuits.forEach((_, cell) => {
        const level = this.#spare[cell];
        this.#clk(cell, !level);
        if (settings.clock_edge !== "both" && traits.quirk !== "steps-on-both-edges") this.#clk(cell, level);
      });
    let steps = 0;
    this.#stopScan?.();
    pulse();
    this.#stopScan = clock.every(traits.scanStepSeconds, () => {
      this.circuits.forEach(({ controller: { counter, working } }, cell) => {
        const place = selection(settings, counter);
        if (!working || !place || "reference" in place || sent[cell].has(counter)) return;
        sent[cell].add(counter);
        this.#sendElement(cell, place.row, place.column);
      });
      if (++steps > 128 || sent.every(({ size }) => size === ELEMENTS)) this.#stopScan?.();
      else pulse();
    }, settings.seconds.wake);
  }

  #sendElement(cell: number, row: number, column: number): void {
    const { settings: { temperature, pressure, i2c, matrix }, traits: { quirk, kelvinOffset } } = this.#board;
    if (quirk === "drops-last-column" && cell === 5 && column === matrix.reference_ohms.length - 1) return;
    const { lower, total } = this.#convert(cell);
    const ohms = temperature.divider_ohms * (total / lower - 1) - 2 * temperature.multiplexer_ohms;
    const { ohms_at_25, beta, percent_per_kelvin = NaN } = temperature.curve;
    const celsius = beta
      ? 1 / (1 / (25 + KELVIN) + Math.log(ohms / ohms_at_25) / beta) - KELVIN
      : 25 + 100 * (ohms / ohms_at_25 - 1) / percent_per_kelvin;
    const [on, off] = [true, false].map((switchOn) =>
      1e12 /
      (Math.LN2 * (pressure.ra_ohms + 2 * pressure.rb_ohms) * this.circuits[cell].counts(switchOn) *
        i2c.hertz_per_count)
    );
    // With its switch off the element was in series with the switch: on - off = C x C / (C + switch).
    const picofarads = (on - off + Math.sqrt((on - off) * (on - off + 4 * pressure.switch_picofarads))) / 2;
    const label = quirk === "crossed-cells" && cell < 2 ? 1 - cell : cell;
    const data = Uint8Array.of(
      label,
      row,
      column,
      ...word((celsius + kelvinOffset) * 100, -0x8000),
      ...word(picofarads * 50, 0),
    );
    this.#bus.transmit({ id: ID.elementReport, data });
  }
}
