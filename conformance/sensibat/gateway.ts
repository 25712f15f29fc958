import {
  bytesNeeded,
  type Message,
  messageEncoder,
  parseDbc,
  type Signal,
  signalReader,
  signalSelector,
} from "../../formats/dbc/mod.ts";
import { selectorsOf } from "../../formats/dbc/message.ts";
import { suggest } from "../../formats/nearest.ts";
import { InputError, messageOf } from "../../rig/errors.ts";
import type { Frame, OutgoingFrame } from "../../rig/frame.ts";
import type { InputFile } from "../../rig/suite.ts";
import { gatewayDbc } from "./gateway_dbc.ts";
import type { CellReport, ElementReport, ModuleLink } from "./module_link.ts";
import type { Settings } from "./settings.ts";

type Signals = Exclude<Settings["module"], false>["signals"];
type Role = keyof Signals;

interface Bound {
  role: Role;
  message: Message;
  signal: Signal;
}

function refuse(role: Role, problem: string): never {
  throw new InputError(`Cannot use the profile's module.signals.${role}: ${problem}`);
}

function bind(role: Role, path: string, messages: Message[], file: string): Bound {
  const [messageName, signalName] = path.split(".");
  const message = messages.find(({ name }) => name === messageName) ??
    refuse(role, `${file} has no message ${messageName}. ${suggest(messageName, messages.map(({ name }) => name))}`);
  const names = message.signals.map(({ name }) => name);
  const signal = message.signals[names.indexOf(signalName)] ??
    refuse(role, `${messageName} in ${file} has no signal ${signalName}. ${suggest(signalName, names)}`);
  return { role, message, signal };
}

/** Gives the values of signals that travel together, from a frame that carries them all. */
function reader(bound: Bound[]): (frame: Frame) => number[] | undefined {
  const [{ message, role }] = bound;
  const stray = bound.find((other) => other.message !== message);
  if (stray) refuse(stray.role, `it must be in ${message.name}, as ${role} is`);
  const length = Math.max(...bound.map(({ signal }) => bytesNeeded(signal)));
  const selectors = bound.map(({ signal }) => signalSelector(message, signal));
  const readers = bound.map(({ signal }) => signalReader(signal));
  return ({ id, extended, data }) => {
    if (id !== message.id || extended !== message.extended || data.length < length) return undefined;
    return selectors.every((selected) => selected(data)) ? readers.map((read) => read(data)) : undefined;
  };
}

/** Signals that share a message and its multiplexers' values go in one frame. */
function frames(commands: [Bound, number][]): OutgoingFrame[] {
  const groups = new Map<string, { bound: Bound; values: Record<string, number> }>();
  for (const [bound, value] of commands) {
    const selectors = (selectorsOf(bound.message, bound.signal) ?? [])
      .map(([{ name, factor, offset }, [[raw]]]) => [name, raw * factor + offset]);
    const key = JSON.stringify([bound.message.name, selectors]);
    const values = { ...groups.get(key)?.values, ...Object.fromEntries(selectors), [bound.signal.name]: value };
    groups.set(key, { bound, values });
  }
  return [...groups.values()].map(({ bound: { message, role }, values }) => {
    try {
      return { id: message.id, extended: message.extended, fd: message.fd, data: messageEncoder(message)(values) };
    } catch (thrown) {
      return refuse(role, messageOf(thrown));
    }
  });
}

/** The link to a module through a CAN gateway, whose messages a DBC file gives. */
export function gateway(signals: Signals, dbc?: InputFile): ModuleLink {
  const file = dbc?.name ?? "the built-in DBC";
  const { messages } = parseDbc(dbc?.bytes ?? gatewayDbc, file);
  const bound = (role: Role): Bound => bind(role, signals[role], messages, file);
  const [balance, spare] = [bound("balance"), bound("spare")];
  const readCell = reader((["report_cell", "cell_volts", "lower_volts"] as const).map(bound));
  const readElement = reader((["element_cell", "row", "column", "celsius", "picofarads"] as const).map(bound));
  const scanRequest = frames([[bound("scan"), 1]]);
  const allOn = [balance, spare].flatMap((mask) => frames([[mask, 0b111111]]));
  if (scanRequest.some((request) => allOn.some(({ id }) => id === request.id)) && !bound("scan").signal.multiplexed) {
    refuse("scan", "it needs a message, or a multiplexer value, apart from balance and spare");
  }
  return {
    async setSwitches({ can }, masks): Promise<void> {
      for (const frame of frames([[balance, masks.balance ?? 0], [spare, masks.spare ?? 0]])) await can.send(frame);
    },
    async scan({ can, clock }, count, timeout): Promise<void> {
      let seen = 0;
      const stop = can.listen((frame) => readElement(frame) && seen++);
      const end = clock.now() + timeout;
      await can.send(scanRequest[0]);
      while (seen < count && clock.now() < end) await clock.sleep(0.1);
      stop();
    },
    cellReports(trace): CellReport[] {
      const reports: CellReport[] = [];
      trace.eachFrame("can", {}, (frame) => {
        const values = readCell(frame);
        if (values) reports.push({ t: frame.t, cell: values[0], cellVolts: values[1], lowerVolts: values[2] });
      });
      return reports;
    },
    elementReports: (trace): ElementReport[] =>
      trace.frames("can").flatMap((frame) => {
        const values = readElement(frame);
        if (!values) return [];
        const [cell, row, column, celsius, picofarads] = values;
        return [{ ...trace.moment("can", frame.t), cell, row, column, celsius, picofarads }];
      }),
  };
}
