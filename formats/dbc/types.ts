/** Where a value lies in a payload and how it is scaled: all that reading or writing it takes. */
export interface SignalLayout {
  /** As in a DBC: the least significant bit if little-endian, the most significant if big-endian. */
  start: number;
  /** In bits, 1 to 512. */
  length: number;
  /** `little` is Intel (`@1`), `big` is Motorola (`@0`). */
  byteOrder: "little" | "big";
  /** Two's complement; false if left out. */
  signed?: boolean;
  /** IEEE 754, of 32 or 64 bits; false if left out. */
  float?: boolean;
  /** Physical value = raw * factor + offset; 1 if left out. */
  factor?: number;
  /** 0 if left out. */
  offset?: number;
}

/** One `SG_` line with all that other statements say of it. Plain data, free to edit. */
export interface Signal extends Required<SignalLayout> {
  /** The long name where there is one. It may repeat within a message. */
  name: string;
  /** As declared; `[0|0]` means that no range is given. Decoding never clamps. */
  minimum: number;
  /** As declared. */
  maximum: number;
  /** As declared. */
  unit: string;
  /** Nodes that read it. */
  receivers: string[];
  /** Empty where there is none. */
  comment: string;
  /** Names of raw values. */
  values: Record<string, string>;
  /** Whether other signals depend on its value. */
  multiplexer: boolean;
  /** Present only while the named multiplexer's raw value is in one of these inclusive ranges. */
  multiplexed?: { by: string; ranges: [number, number][] };
  /** Its line in the file. */
  line: number;
}

/** One `BO_` statement. Plain data, free to edit. */
export interface Message {
  /** Without flag bits. It may repeat within a file. */
  id: number;
  /** Whether the identifier has 29 bits. */
  extended: boolean;
  /** Whether it is sent as CAN FD. */
  fd: boolean;
  /** In bytes. */
  length: number;
  /** The long name where there is one. */
  name: string;
  /** The node that sends it. */
  sender: string;
  /** Empty where there is none. */
  comment: string;
  /** In seconds, from `GenMsgCycleTime`; absent where that is missing or 0. */
  cycleTime?: number;
  /** Its line in the file. */
  line: number;
  /** In the file's order. */
  signals: Signal[];
}

/** Something odd in a DBC that did not stop it from loading. */
export interface DbcWarning {
  /** The line of the file. */
  line: number;
  /** What is odd and what was done about it. */
  message: string;
}

/** A parsed DBC file. */
export interface Dbc {
  /** In the file's order, repeats included. */
  messages: Message[];
  /** In order of line. */
  warnings: DbcWarning[];
}

/** Takes a warning. */
export type Warn = (line: number, message: string) => void;
