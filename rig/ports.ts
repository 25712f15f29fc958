// The drivers' side of a channel. A port does the work and throws when it cannot; the rig adds limits, the trace and
// the safe state. Anything thrown gives the verdict `error`, but `CannotRun`, which gives `not-run`.
import type { Cancel, Clock } from "./clock.ts";
import type { Frame, OutgoingFrame } from "./frame.ts";
import type { Json } from "./json.ts";

/** A simulated port answers at once, a real one later. */
export type Eventually<T> = T | Promise<T>;

/** What an output holds: a level, a value, one voltage per cell, or `"off"`. */
export type OutputValue = boolean | number | readonly number[] | "off";

/** An expanded uncertainty: `absolute` + `relative` x the value. */
export interface Accuracy {
  /** In the channel's unit. */
  absolute?: number;
  /** As a fraction of the value. */
  relative?: number;
}

/** What the bench says of a channel. It is stored in the trace, where judges read it. */
export interface ChannelInfo {
  /** The name of the instrument that gives it. */
  instrument?: string;
  /** Of the values set or read. */
  accuracy?: Accuracy;
  /** Of the currents that a cell stack reads back. */
  currentAccuracy?: Accuracy;
  /** How far a stamp may lie from the physical event, in seconds. The rig adds the time that a call takes. */
  timeUncertainty?: number;
  /** How far the stamping clock's rate may be off, as a fraction. */
  clockTolerance?: number;
  /** The one value that the output has. */
  fixed?: OutputValue;
  /** A fixed supply or stack that can still be switched off, as by a relay. */
  switched?: boolean;
  /** The lowest value that a procedure may set. */
  min?: number;
  /** The highest value that a procedure may set. */
  max?: number;
  /** Replaces the suite's safe value. */
  safe?: OutputValue;
  /** The operator sets or reads it. */
  manual?: boolean;
  /** It can go open circuit: `Infinity` on a resistor, an open wire on a cell. */
  opens?: boolean;
  /** The number of cells in a stack. */
  count?: number;
  /** The bit rate of a CAN channel, where the driver knows it. */
  bitrate?: number;
  /** Seconds between reads of a digital input that reports no edges. */
  pollInterval?: number;
  /** What a fixture holds, in a shape that its suite defines. */
  facts?: Json;
}

/** What all ports have. */
export interface BasePort {
  /** What the bench says of the channel. */
  info: ChannelInfo;
  /** Reports trouble that no call asked about: dropped frames, an unplugged adapter. */
  onFault?(listener: (error: Error) => void): Cancel;
  /** Resolves once all that has happened so far was delivered to listeners. Called as a clause ends. */
  flush?(): Eventually<void>;
  /** Called before each clause: reconnects or restarts if something broke, and throws if it cannot. */
  recover?(): Eventually<void>;
  /** While on, an output that has taken its command does not wait for its value to settle, as in an emergency. */
  hurry?(on: boolean): void;
  /** Gives up a call that could wait for ever, such as a prompt. */
  cancel?(): void;
}

/** A CAN controller's state. */
export type CanState = "error-active" | "error-warning" | "error-passive" | "bus-off" | "stopped" | "unknown";

/** Hears a bus. Times are on the bench clock. */
export interface CanListener {
  /** A frame from another node; the object and its bytes are only lent. */
  frame(frame: Frame): void;
  /** An error frame. */
  errorFrame(t: number, description: string): void;
}

/** A CAN interface. */
export interface CanPort extends BasePort {
  /** The kind. */
  kind: "can";
  /** Queues a frame. */
  send(frame: OutgoingFrame): Eventually<void>;
  /** Delivers what other nodes send. */
  listen(listener: CanListener): Cancel;
  /** The controller's state. */
  state(): Eventually<CanState>;
}

/** A logic output or a relay. */
export interface DigitalOutPort extends BasePort {
  /** The kind. */
  kind: "digitalOut";
  /** Drives it. */
  set(level: boolean): Eventually<void>;
}

/** A logic input. Without `onEdge` the rig polls it. */
export interface DigitalInPort extends BasePort {
  /** The kind. */
  kind: "digitalIn";
  /** Its level now. */
  read(): Eventually<boolean>;
  /** Delivers each change, with its time on the bench clock. */
  onEdge?(listener: (level: boolean, t: number) => void): Cancel;
}

/** A source of one quantity, in the unit that the suite declares: volts, ohms, degrees, a concentration. */
export interface AnalogOutPort extends BasePort {
  /** The kind. */
  kind: "analogOut";
  /** Resolves once the value is there. */
  set(value: number): Eventually<void>;
}

/** Evenly spaced readings. */
export interface Sampled {
  /** When the first was taken, on the bench clock. */
  start: number;
  /** Seconds between two. */
  interval: number;
  /** The readings. */
  values: number[];
}

/** A meter, in the unit that the suite declares. */
export interface AnalogInPort extends BasePort {
  /** The kind. */
  kind: "analogIn";
  /** One reading. */
  read(): Eventually<number>;
  /** Readings timed by the instrument. Without it the rig calls `read` as evenly as it can. */
  sample?(seconds: number, interval: number): Promise<Sampled>;
}

/** A power supply. */
export interface SupplyPort extends BasePort {
  /** The kind. */
  kind: "supply";
  /** Sets the voltage and switches on. */
  on(volts: number): Eventually<void>;
  /** Switches off. */
  off(): Eventually<void>;
}

/** A stack of `info.count` simulated cells, counted from 0. */
export interface CellsPort extends BasePort {
  /** The kind. */
  kind: "cells";
  /** Sets every cell and switches on. */
  set(volts: readonly number[]): Eventually<void>;
  /** Switches every cell off and closes every open wire. */
  off(): Eventually<void>;
  /** Opens or closes a cell's wire, where `info.opens`. */
  openWire?(cell: number, open: boolean): Eventually<void>;
  /** Reads the voltages back. */
  voltages?(): Eventually<number[]>;
  /** Reads the amperes that each cell gives. */
  currents?(): Eventually<number[]>;
}

/** An I2C master. */
export interface I2cPort extends BasePort {
  /** The kind. */
  kind: "i2c";
  /** Reads from a register; `undefined` when the device does not acknowledge. */
  read(address: number, register: number, length: number): Eventually<Uint8Array | undefined>;
  /** Writes to a register; false when the device does not acknowledge. */
  write(address: number, register: number, data: Uint8Array): Eventually<boolean>;
}

/** A request to the person at the bench. */
export interface OperatorRequest {
  /** Do something; answer yes or no; type a number; type text; or inspect, with a note and a photo. */
  kind: "instruct" | "confirm" | "number" | "text" | "inspect";
  /** A stable name, by which a scripted operator knows the request. */
  key: string;
  /** What a person reads. */
  text: string;
  /** The unit of a number. */
  unit?: string;
  /** The values in the text, for a scripted operator. */
  details?: Json;
}

/** The answer to a request. */
export interface OperatorAnswer {
  /** True for an instruction carried out or an inspection passed. */
  value: boolean | number | string;
  /** The operator's remark. */
  note?: string;
  /** A picture to keep with the run. */
  photo?: { name: string; bytes: Uint8Array };
}

/** The person at the bench, or a script. */
export interface OperatorPort extends BasePort {
  /** The kind. */
  kind: "operator";
  /** Throws `CannotRun` when the operator cannot do it. */
  ask(request: OperatorRequest): Eventually<OperatorAnswer>;
}

/** Software under test. A crash or a hang is the software's doing, so it comes as a reply, not as an exception. */
export interface ComponentPort extends BasePort {
  /** The kind. */
  kind: "component";
  /** One request and its reply. */
  call(request: Json): Eventually<Json>;
}

/** Passive parts of known value, listed in `info.facts`. */
export interface FixturePort extends BasePort {
  /** The kind. */
  kind: "fixture";
}

/** Any port. */
export type Port =
  | CanPort
  | DigitalOutPort
  | DigitalInPort
  | AnalogOutPort
  | AnalogInPort
  | SupplyPort
  | CellsPort
  | I2cPort
  | OperatorPort
  | ComponentPort
  | FixturePort;

/** The kinds of channel. */
export type ChannelKind = Port["kind"];

/** An instrument as a report lists it. It holds no address. */
export interface InstrumentRecord {
  /** Its name in the bench file. */
  name: string;
  /** The driver that reached it. */
  driver: string;
  /** What it says it is. */
  identity?: string;
  /** The last day of its calibration, as YYYY-MM-DD. */
  calibrationDue?: string;
}

/** A bench that is ready for a run. */
export interface OpenBench {
  /** The time base of all its ports. */
  clock: Clock;
  /** Its ports, by channel name. */
  ports: Record<string, Port>;
  /** Why a channel that the bench file names cannot be used now, by channel name. */
  unavailable?: Record<string, string>;
  /** Its instruments. */
  instruments: InstrumentRecord[];
  /** Whether a simulated device or instrument takes part. */
  simulated: boolean;
  /** Channels to make safe first, in this order. */
  safeOrder?: string[];
  /** Aborted, with the reason as text, when an emergency stop is pressed. */
  emergencyStop?: AbortSignal;
  /** Lets go of the instruments. */
  close(): Eventually<void>;
}
