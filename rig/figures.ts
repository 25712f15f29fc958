// Evidence as data that a report can draw. Figures are stored in the result, so keep them to a few hundred points.

/** One signal of a timing diagram. Times are seconds on the trace's time base. */
export type Lane =
  | { label: string; kind: "level" | "value"; unit?: string; points: [t: number, value: number][] }
  | { label: string; kind: "events"; times: number[] };

/** Signals against time. */
export interface TimingFigure {
  /** The kind. */
  kind: "timing";
  /** The caption. */
  title: string;
  /** The first time shown. */
  from: number;
  /** The last time shown. */
  to: number;
  /** The signals; each point holds until the next. */
  lanes: Lane[];
  /** Spans to mark, such as the time allowed. */
  spans?: { label: string; from: number; to: number }[];
}

/** One line or set of points of a curve. */
export interface Series {
  /** Its name in the legend. */
  label: string;
  /** Whether the device gave it, the profile expects it, or it bounds what is allowed. */
  role: "measured" | "expected" | "limit";
  /** How to join the points; by default measured ones are dots and others a line. */
  style?: "points" | "line" | "steps";
  /** The points. */
  points: [x: number, y: number][];
}

/** One quantity against another. */
export interface CurveFigure {
  /** The kind. */
  kind: "curve";
  /** The caption. */
  title: string;
  /** The horizontal axis. */
  x: { label: string; unit: string };
  /** The vertical axis. */
  y: { label: string; unit: string };
  /** What is drawn. */
  series: Series[];
}

/** A value for each element of a matrix. */
export interface HeatMapFigure {
  /** The kind. */
  kind: "heatMap";
  /** The caption. */
  title: string;
  /** The unit of the values. */
  unit: string;
  /** By row, then column; `null` where there is none. */
  values: (number | null)[][];
  /** What a row is, and the number of the first; "row" from 0 if left out. */
  rows?: { label: string; first: number };
  /** The same for columns. */
  columns?: { label: string; first: number };
  /** The lowest value allowed. */
  low?: number;
  /** The highest value allowed. */
  high?: number;
}

/** How often values fell in each of some equal bins. */
export interface HistogramFigure {
  /** The kind. */
  kind: "histogram";
  /** The caption. */
  title: string;
  /** The unit of the values. */
  unit: string;
  /** Where the first bin begins. */
  start: number;
  /** The width of a bin. */
  width: number;
  /** The count in each bin. */
  counts: number[];
  /** The lowest value allowed. */
  low?: number;
  /** The highest value allowed. */
  high?: number;
}

/** One frame with its bytes explained. */
export interface FrameFigure {
  /** The kind. */
  kind: "frame";
  /** The caption. */
  title: string;
  /** Its time; `null` where it has none. */
  t: number | null;
  /** Its identifier. */
  id: number;
  /** Its bytes, in hex. */
  data: string;
  /** What the bytes mean; `expected` marks a field as wrong. */
  fields: { label: string; firstByte: number; lastByte: number; value: string; expected?: string }[];
}

/** Rows of text. */
export interface TableFigure {
  /** The kind. */
  kind: "table";
  /** The caption. */
  title: string;
  /** The column headings. */
  columns: string[];
  /** The cells. */
  rows: (string | number | null)[][];
}

/** Any figure. */
export type Figure = TimingFigure | CurveFigure | HeatMapFigure | HistogramFigure | FrameFigure | TableFigure;
