import type { Place, Sheet } from "./fixtures.ts";
import { type Solution, solve } from "./network.ts";
import type { Settings } from "./settings.ts";
import type { Traits } from "./traits.ts";

const siemens = (ohms: number): number => 1 / Math.min(1e12, Math.max(1e-3, ohms));
const inSeries = (a: number, b: number): number => a * b / (a + b);

/** What a counter value selects: a sensor, a column's reference resistor, or nothing. */
export function selection({ matrix }: Settings, position: number): Place | { reference: number } | undefined {
  const [input, column] = [position & 7, position >> 3];
  if (input > matrix.rows || column >= matrix.reference_ohms.length) return undefined;
  const row = matrix.reference_row === "first" ? input - 1 : input;
  return row < 0 || row === matrix.rows ? { reference: column } : { row, column };
}

/** The analogue half of a read-out circuit, with the sheet that is plugged into it. */
export class Matrices {
  readonly #solved = new Map<number, Solution>();
  readonly #sheet: Sheet;

  constructor(readonly settings: Settings, readonly traits: Traits, sheet: Sheet) {
    this.#sheet = { ohms: structuredClone(sheet.ohms), picofarads: structuredClone(sheet.picofarads) };
  }

  /** Changes one element of the sheet. */
  fit(kind: keyof Sheet, { row, column }: Place, value: number): void {
    this.#sheet[kind][row][column] = value;
    this.#solved.clear();
  }

  /** The divider at a position; `undefined` where nothing is connected. */
  divider(position: number): Solution | undefined {
    const { settings, traits } = this;
    const selected = selection(settings, position);
    if (!selected) return undefined;
    if (this.#solved.has(position)) return this.#solved.get(position);
    const [row, column] = "reference" in selected
      ? [settings.matrix.rows, selected.reference]
      : [selected.row, selected.column];
    const lumped = traits.lumpedMultiplexers ? 2 * settings.temperature.multiplexer_ohms : 0;
    const solution = solve({
      elements: this.#resistors().map((line) => line.map((ohms) => siemens(ohms + lumped))),
      row: traits.quirk === "doubled-resistor" && row === 3 && column === 2 ? 2 : row,
      column,
      multiplexer: siemens(settings.temperature.multiplexer_ohms - lumped / 2),
      divider: siemens(settings.temperature.divider_ohms * traits.dividerGain),
      buffer: traits.quirk === "no-buffer" ? undefined : { gain: traits.bufferGain, offset: traits.bufferOffsetVolts },
    });
    this.#solved.set(position, solution);
    return solution;
  }

  /** The timer's frequency with a position's switch on; with no position, all are off. */
  hertz(position?: number): number {
    const { settings, traits } = this;
    const { ra_ohms, rb_ohms, calibration_picofarads, calibration_column } = settings.pressure;
    const selected = position === undefined ? undefined : selection(settings, position);
    const on = selected && "row" in selected ? this.#switchOf(selected) : undefined;
    const calibrating = selected && "reference" in selected && selected.reference === calibration_column;
    const adds = (picofarads: number, closed?: boolean): number =>
      closed ? picofarads : inSeries(picofarads, traits.switchPicofarads);
    let total = traits.strayPicofarads + adds(calibration_picofarads * traits.calibrationGain, calibrating);
    this.#sheet.picofarads.forEach((line, row) =>
      line.forEach((picofarads, column) => {
        const gain = this.#flawed(row, column) ? traits.capacitorGain : 1;
        total += adds(picofarads * gain, on?.row === row && on.column === column);
      })
    );
    const period = Math.LN2 * (ra_ohms + 2 * rb_ohms) * total * 1e-12;
    return 1 / (period * traits.timerGain * (1 + traits.timerBend * total / 1000));
  }

  #switchOf({ row, column }: Place): Place {
    const crossed = this.traits.quirk === "crossed-switches" && column === 4 && (row === 1 || row === 2);
    return { row: crossed ? 3 - row : row, column };
  }

  #flawed(row: number, column: number): boolean {
    return this.traits.element?.row === row && this.traits.element.column === column;
  }

  #resistors(): number[][] {
    const { elementOhms, elementGain, referenceGain, quirk } = this.traits;
    const series = quirk === "open-element" ? Infinity : elementOhms;
    const references = this.settings.matrix.reference_ohms
      .map((ohms, column) => quirk === "no-references" ? Infinity : column === 0 ? ohms * referenceGain : ohms);
    const sensors = this.#sheet.ohms
      .map((line, row) => line.map((ohms, column) => this.#flawed(row, column) ? ohms * elementGain + series : ohms));
    return [...sensors, references];
  }
}
