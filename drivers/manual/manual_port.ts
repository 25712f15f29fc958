import type { ChannelSpec } from "../../rig/channels.ts";
import { describeValue } from "../../rig/outputs.ts";
import type { ChannelInfo, OperatorPort, OperatorRequest, OutputValue, Port } from "../../rig/ports.ts";

/**
 * A channel that the operator sets or reads. The change lies somewhere between the question and its answer, and the
 * rig records that whole span as the uncertainty in time.
 */
export function manualPort(name: string, spec: ChannelSpec, declared: ChannelInfo, operator: OperatorPort): Port {
  const { kind, unit } = spec;
  const base = { info: {}, cancel: () => operator.cancel?.() };
  const ask = async (kind: OperatorRequest["kind"], text: string): Promise<boolean | number | string> =>
    (await operator.ask({ kind, key: name, text: `${text}\n(${spec.description})`, unit })).value;
  const instruct = async (text: string): Promise<void> => void await ask("instruct", text);
  const set = (value: OutputValue): Promise<void> => instruct(`Set ${name} to ${describeValue(value, spec)}.`);
  const off = (): Promise<void> => instruct(`Switch ${name} off.`);

  switch (kind) {
    case "operator":
      return { ...base, kind, ask: (request) => operator.ask(request) };
    case "digitalOut":
    case "analogOut":
      return { ...base, kind, set };
    case "supply":
      return {
        ...base,
        kind,
        off,
        on: (volts) => instruct(`Set ${name} to ${describeValue(volts, spec)}, and on.`),
      };
    case "digitalIn":
      return { ...base, kind, read: async () => await ask("confirm", `Is ${name} high (active)?`) === true };
    case "analogIn":
      return { ...base, kind, read: async () => Number(await ask("number", `Type the reading of ${name}.`)) };
    case "cells":
      return {
        ...base,
        kind,
        info: { count: declared.count, opens: true },
        set: (volts) => instruct(`Set ${name}: ${describeCells(volts)}.`),
        off: () => instruct(`Switch ${name} off, and close any open wire.`),
        openWire: (cell, open) => instruct(`${open ? "Open" : "Close"} the wire of cell ${cell + 1} of ${name}.`),
      };
    default:
      throw new TypeError(`A ${kind} channel is too fast for an operator`);
  }
}

/** Such as "cells 1-4 to 3.7 V, cell 5 to 2.5 V". */
function describeCells(volts: readonly number[]): string {
  const starts = [...volts.keys()].filter((cell) => volts[cell] !== volts[cell - 1]);
  return starts.map((start, index) => {
    const end = starts[index + 1] ?? volts.length;
    const cells = end === start + 1 ? `cell ${end}` : `cells ${start + 1}-${end}`;
    return `${cells} to ${+volts[start].toPrecision(6)} V`;
  }).join(", ");
}
