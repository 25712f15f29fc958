// The known parts that stand in for the sensor sheets. They do not vary by seed, so a bench file can list them.

const ELEMENTS = 35;
const STEP = 1.08;

/** A place in the matrix; both count from 0, and the reference row is not counted. */
export type Place = { row: number; column: number };

/** Values by row, then column. */
export type Sheet = { ohms: number[][]; picofarads: number[][] };

const TOLERANCES = { ohms_tolerance_percent: 0.1, picofarads_tolerance_percent: 0.2 };

// A stride with no factor in common with 35 visits each value once.
function scrambled(rows: number, least: number, stride: number, shift: number): number[][] {
  const columns = ELEMENTS / rows;
  const value = (index: number): number => +(least * STEP ** ((index * stride + shift) % ELEMENTS)).toPrecision(3);
  return Array.from(
    { length: rows },
    (_, row) => Array.from({ length: columns }, (_, column) => value(row * columns + column)),
  );
}

/** The `facts` of the stand-alone circuit's fixture. */
export function fixtureFacts(
  rows: number,
): Sheet & typeof TOLERANCES & { switched_resistor: Place; switched_capacitor: Place & { picofarads: number } } {
  const [ohms, picofarads] = [scrambled(rows, 2700, 13, 4), scrambled(rows, 47, 11, 17)];
  const placeOf = (grid: number[][], least: number): Place => {
    const wanted = Math.min(...grid.flat().filter((value) => value >= least));
    const row = grid.findIndex((values) => values.includes(wanted));
    return { row, column: grid[row].indexOf(wanted) };
  };
  return {
    ohms,
    picofarads,
    ...TOLERANCES,
    switched_resistor: placeOf(ohms, 25_000),
    switched_capacitor: { ...placeOf(picofarads, 100), picofarads: 470 },
  };
}

/** The `facts` of the module's six fixtures. */
export function moduleFixtureFacts(rows: number): { cells: Sheet[] } & typeof TOLERANCES {
  const cells = [2, 3, 4, 8, 9, 12].map((stride, cell) => (
    {
      ohms: scrambled(rows, 2700, stride, 5 * cell + 1),
      picofarads: scrambled(rows, 47, ELEMENTS - stride, 6 * cell + 2),
    }
  ));
  return { cells, ...TOLERANCES };
}
