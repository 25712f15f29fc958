import type { Input, Output, Parameter, PortKey } from "./ports.ts";

/** What the rig sets. */
export type Settable = Input | Parameter;

/** Every input and parameter, each as the list of its elements. */
export type Values = Record<Settable, number[]>;

/** What a controller shows. */
export type Outputs = Partial<Record<Output, number>>;

/** How the ports are bound to a DBC file or to C structures, as far as the profile tells. */
export interface Binding {
  /** Why a port is not bound as the source lists it; `undefined` when it is. */
  problem(port: PortKey): string | undefined;
  /** Whether the profile binds it at all. */
  mentions(port: PortKey): boolean;
  /** Whether it can be written or read, even if its type is not quite the listed one. */
  usable(port: PortKey): boolean;
  /** Where it is bound, in words. */
  place(port: PortKey): string;
  /** What the controller gets when the rig sets an element to a value; `undefined` when that is out of range. */
  carried(port: PortKey, element: number, value: number): number | undefined;
}
