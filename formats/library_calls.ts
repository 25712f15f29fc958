// The requests and replies of a `component` channel that runs compiled code. Layouts travel in the request, so the
// driver knows no device.

/** The bytes of each C type, which is also its alignment. `boolean` is one byte, read back as the number that it holds. */
export const C_TYPE_BYTES = {
  boolean: 1,
  int8: 1,
  uint8: 1,
  int16: 2,
  uint16: 2,
  int32: 4,
  uint32: 4,
  single: 4,
  double: 8,
} as const;

/** A scalar type. */
export type CType = keyof typeof C_TYPE_BYTES;

/** A value; JSON has no words for the floats that are not finite, so they travel as text. */
export type Scalar = number | "NaN" | "Infinity" | "-Infinity";

/** Values by field; a field with a `count` above 1 has a list. */
export type FieldValues = Record<string, Scalar | Scalar[]>;

/** A C structure, in the machine's byte order. */
export type Structure = {
  /** The exported variable. Without one the driver allocates it, zeroed, to be passed as an argument. */
  symbol?: string;
  /** In bytes, with padding. */
  size: number;
  fields: Record<string, { type: CType; offset: number; count: number }>;
};

/** Loads the library afresh, with its variables as they are in the file. It also recovers from a crash or a hang. */
export type LoadRequest = { action: "load"; structures: Record<string, Structure>; functions: string[] };

/** What the library has. */
export type LoadReply = {
  /** The functions and variables that it does not export. */
  missing: string[];
  /** By structure: the size of its variable in the symbol table, where that is known. */
  sizes: Record<string, number>;
};

/** Writes fields, which then keep their values, and calls a `void` function some times. */
export type CallRequest = {
  action: "call";
  /** By structure. */
  write?: Record<string, FieldValues>;
  function: string;
  /** The structures whose addresses are its arguments. */
  arguments: string[];
  times: number;
  /** The structure to read after each call. */
  read?: string;
};

/** All fields of the structure read: after the first call (`call` 0), and after each later one that changed any. */
export type CallReply = { readings: { call: number; values: FieldValues }[] };

/** The reply to either request when the code under test crashed, ended the process, or did not return in time. */
export type FailureReply = { failure: "crash" | "hang"; detail: string };
