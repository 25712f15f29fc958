/** The resistor matrix with all that is connected to it at one position. Conductances are in siemens. */
export interface Network {
  /** By row, then column, the reference row included. */
  elements: number[][];
  /** Fed from the cell through its multiplexer. */
  column: number;
  /** Led to the divider's output through its multiplexer. The other rows float. */
  row: number;
  multiplexer: number;
  divider: number;
  /** It drives the other columns at `gain` x the output + `offset`. Without it they float. */
  buffer?: { gain: number; offset: number };
}

/** Both follow the cell's voltage in a straight line, so one solution serves every voltage. */
export interface Solution {
  outputVolts(cellVolts: number): number;
  cellAmps(cellVolts: number): number;
}

const BUFFER_SIEMENS = 200;

// Gauss-Jordan elimination. Each node's own conductance outweighs its couplings, so no pivoting is needed.
function reduce(equations: number[][]): void {
  equations.forEach((pivot, node) => {
    const scale = pivot[node];
    for (let i = node; i < pivot.length; i++) pivot[i] /= scale;
    for (const other of equations) {
      const share = other[node];
      if (other !== pivot && share !== 0) { for (let i = node; i < pivot.length; i++) other[i] -= share * pivot[i]; }
    }
  });
}

/** Nodal analysis: Kirchhoff's current law at each row, each column and the output. */
export function solve({ elements, column, row, multiplexer, divider, buffer }: Network): Solution {
  const [rows, columns] = [elements.length, elements[0].length];
  const output = rows + columns;
  const [perVolt, constant] = [output + 1, output + 2];
  const equations = Array.from({ length: output + 1 }, () => Array<number>(output + 3).fill(0));
  const connect = (a: number, b: number, siemens: number): void => {
    equations[a][a] += siemens;
    equations[b][b] += siemens;
    equations[a][b] -= siemens;
    equations[b][a] -= siemens;
  };
  elements.forEach((line, r) => line.forEach((siemens, c) => connect(r, rows + c, siemens)));
  connect(row, output, multiplexer);
  equations[output][output] += divider;
  for (let c = 0; c < columns; c++) {
    const equation = equations[rows + c];
    if (c === column) {
      equation[rows + c] += multiplexer;
      equation[perVolt] += multiplexer;
    } else if (buffer) {
      equation[rows + c] += BUFFER_SIEMENS;
      equation[output] -= BUFFER_SIEMENS * buffer.gain;
      equation[constant] += BUFFER_SIEMENS * buffer.offset;
    }
  }
  reduce(equations);
  const volts = (node: number, cell: number): number => equations[node][perVolt] * cell + equations[node][constant];
  return {
    outputVolts: (cell) => volts(output, cell),
    cellAmps: (cell) => (cell - volts(rows + column, cell)) * multiplexer,
  };
}
