// The procedures' side of a channel. Every call is recorded in the trace.
import type { Cancel } from "./clock.ts";
import type { Frame, OutgoingFrame } from "./frame.ts";
import type { Json } from "./json.ts";
import type { CanState, ChannelInfo, ChannelKind, OutputValue } from "./ports.ts";

/** A channel as a suite declares it. */
export interface ChannelSpec<K extends ChannelKind = ChannelKind> {
  /** What sort of channel it is. */
  kind: K;
  /** What it is wired to, for `doctor` and the manual. */
  description: string;
  /** The unit of an analog channel: `V`, `A`, `ohm`, `Hz`, `degC`, `ug/m3`, `%`. */
  unit?: string;
  /** What an output holds between clauses and after a run. The default is low, 0 or off. */
  safe?: OutputValue;
}

/** A suite's channels by name. Declare them with `satisfies ChannelSpecs`. */
export type ChannelSpecs = Record<string, ChannelSpec>;

/** What every channel has. */
export interface Channel {
  /** What the bench says of it; empty when the bench lacks it. */
  readonly info: ChannelInfo;
}

/** Picks frames by identifier, or by any test. */
export type FrameMatch = number | ((frame: Frame) => boolean);

/** A CAN bus. All its traffic is recorded, asked for or not. */
export interface CanChannel extends Channel {
  /** Sends one frame. */
  send(frame: OutgoingFrame): Promise<void>;
  /** Sends what `make` gives now and then every `period`, without drift, until cancelled or the clause ends. */
  sendEvery(period: number, make: () => OutgoingFrame | readonly OutgoingFrame[]): Cancel;
  /** The next matching frame, or `undefined` after `timeout` seconds. */
  next(match: FrameMatch, timeout: number): Promise<Frame | undefined>;
  /** Lends each received frame to `listener`, until cancelled or the clause ends. */
  listen(listener: (frame: Frame) => void): Cancel;
  /** The controller's state. */
  state(): Promise<CanState>;
}

/** An output. Asking for what the bench cannot give makes the clause `not-run`. */
export interface OutputChannel<T> extends Channel {
  /** Whether the bench can give this value. */
  canSet(value: T): boolean;
  /** Resolves once the output has it. */
  set(value: T): Promise<void>;
}

/** A power supply. */
export interface SupplyChannel extends Channel {
  /** Whether the bench can give this voltage, or switch off. */
  canSet(value: number | "off"): boolean;
  /** Sets the voltage and switches on. */
  on(volts: number): Promise<void>;
  /** Switches off. */
  off(): Promise<void>;
}

/** A logic input. Its edges are recorded when the clause names it in `needs` or `uses`. */
export interface DigitalInChannel extends Channel {
  /** Its level now. */
  read(): Promise<boolean>;
  /** Waits for a level; false when `timeout` seconds pass without it. */
  waitFor(level: boolean, timeout: number): Promise<boolean>;
}

/** A meter. */
export interface AnalogInChannel extends Channel {
  /** One reading. */
  read(): Promise<number>;
  /** A reading about every `interval` for `seconds`; the trace has their times. */
  sample(seconds: number, interval: number): Promise<number[]>;
}

/** A stack of simulated cells, counted from 0. */
export interface CellsChannel extends Channel {
  /** Whether the bench can give these voltages. */
  canSet(volts: readonly number[] | "off"): boolean;
  /** Sets the first cells; any others on the bench go to 0 V. */
  set(volts: readonly number[]): Promise<void>;
  /** Switches every cell off. */
  off(): Promise<void>;
  /** Opens or closes a cell's wire. */
  openWire(cell: number, open: boolean): Promise<void>;
  /** Whether the bench can read this back. */
  canRead(what: "voltages" | "currents"): boolean;
  /** Reads the voltages back. */
  voltages(): Promise<number[]>;
  /** Reads the amperes that each cell gives. */
  currents(): Promise<number[]>;
}

/** An I2C bus. */
export interface I2cChannel extends Channel {
  /** Reads from a register; `undefined` when the device does not acknowledge. */
  read(address: number, register: number, length: number): Promise<Uint8Array | undefined>;
  /** Writes to a register; false when the device does not acknowledge. */
  write(address: number, register: number, data: Uint8Array): Promise<boolean>;
}

/** The person at the bench. `key` names a request in the trace and to a scripted operator. */
export interface OperatorChannel extends Channel {
  /** Has something done. */
  instruct(key: string, text: string, details?: Json): Promise<void>;
  /** Asks yes or no. */
  confirm(key: string, text: string, details?: Json): Promise<boolean>;
  /** Asks for a number. */
  askNumber(key: string, text: string, unit: string, details?: Json): Promise<number>;
  /** Asks for a line of text. */
  askText(key: string, text: string, details?: Json): Promise<string>;
  /** Asks whether a statement holds, with a note and a photo. */
  inspect(key: string, text: string, details?: Json): Promise<boolean>;
}

/** Software under test. */
export interface ComponentChannel extends Channel {
  /** One request and its reply. */
  call(request: Json): Promise<Json>;
}

/** The channel that a procedure gets for each kind. */
export interface ChannelOfKind {
  /** A CAN bus. */
  can: CanChannel;
  /** A logic output or relay. */
  digitalOut: OutputChannel<boolean>;
  /** A logic input. */
  digitalIn: DigitalInChannel;
  /** A source of one quantity. */
  analogOut: OutputChannel<number>;
  /** A meter. */
  analogIn: AnalogInChannel;
  /** A power supply. */
  supply: SupplyChannel;
  /** A cell stack. */
  cells: CellsChannel;
  /** An I2C bus. */
  i2c: I2cChannel;
  /** The person at the bench. */
  operator: OperatorChannel;
  /** Software under test. */
  component: ComponentChannel;
  /** Known passive parts, in `info.facts`. */
  fixture: Channel;
}
