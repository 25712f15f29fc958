import type { Cancel } from "../../../rig/clock.ts";
import type { OutgoingFrame } from "../../../rig/frame.ts";
import { Field } from "./field.ts";
import type { Firmware } from "./firmware.ts";
import type { Interfaces, MessageSettings } from "./settings.ts";
import { readerOf, shownOpen } from "./signals.ts";

// Real units send most frames on time, and now and then one up to 4 ms late.
const USUAL_DELAY = 0.0001;
const LONGEST_DELAY = 0.004;
const LATE_SHARE = 0.02;

const CELL_VOLTS = new Field({ byte: 1, factor: 0.0001 });
const CELL_OHMS = new Field({ byte: 3, factor: 0.00001 });
const CELL_OPEN_VOLTS = new Field({ byte: 5, factor: 0.0001 });

function seal(data: Uint8Array, start: number): void {
  let sum = start;
  for (let byte = 0; byte < data.length - 1; byte++) sum += data[byte];
  data[data.length - 1] = sum;
}

function transmit({ pins }: Firmware, interfaces: Interfaces, frame: OutgoingFrame): void {
  if (interfaces !== 2) pins.can1.transmit(frame);
  if (interfaces !== 1) pins.can2.transmit(frame);
}

function repeat(unit: Firmware, milliseconds: number, send: () => void): Cancel {
  const { clock, random, traits } = unit;
  const period = milliseconds / 1000 * traits.clockRate;
  let due = clock.now() + random.between(0, Math.min(period, 0.05));
  let sent = 0;
  const tick = (): void => {
    due += period;
    const draw = random.next();
    const late = draw < LATE_SHARE ? draw / LATE_SHARE * Math.min(LONGEST_DELAY, period / 2) : draw * USUAL_DELAY;
    cancel = clock.at(due + (traits.stall > 0 && ++sent % 20 === 10 ? traits.stall : late), tick);
    send();
  };
  let cancel = clock.at(due, tick);
  return () => cancel();
}

function startMessage(unit: Firmware, message: MessageSettings): Cancel {
  const { id, extended, length, mode, checksum } = message;
  const data = new Uint8Array(length);
  const frame = { id, extended, data };
  const signals = message.signals.map((signal) => ({ field: new Field(signal), read: readerOf(signal.name) }));
  let sent = 0;
  return repeat(unit, message.period_ms, () => {
    if (mode === "charge" && !unit.chargeMode) return;
    if (mode === "ready" && ((unit.chargeMode && unit.bug !== "ready-message-follows-pin") || !unit.inputs.ready)) {
      return;
    }
    for (let byte = 0; byte < length; byte++) data[byte] = 0;
    for (const { field, read } of signals) field.write(data, read(unit));
    if (checksum !== "none") seal(data, checksum === "id_and_length" ? id + length : 0);
    if (unit.bug === "checksum-sometimes-stale" && checksum !== "none" && ++sent % 200 === 0) data[length - 1]++;
    transmit(unit, message.interface, frame);
  });
}

function startCellBroadcast(unit: Firmware): Cancel {
  const { settings, cells, resistances, pins, bug } = unit;
  const { id, period_ms, interface: interfaces } = settings.can.cell_broadcast;
  const data = new Uint8Array(8);
  const frame = { id, extended: false, data };
  const count = bug === "cell-broadcast-skips-last" ? cells.count - 1 : cells.count;
  let cell = 0;
  return repeat(unit, period_ms, () => {
    data[0] = cell;
    CELL_VOLTS.write(data, cells.shown[cell]);
    CELL_OHMS.write(data, Math.min(0.32767, resistances.ohms[cell]));
    data[3] |= pins.shunts[cell] << 7;
    CELL_OPEN_VOLTS.write(data, shownOpen(unit, cell));
    seal(data, bug === "cell-checksum-omits-length" ? id : id + 8);
    transmit(unit, interfaces, frame);
    cell = (cell + 1) % count;
  });
}

/** Starts the programmed messages and the cell broadcast. */
export function startBroadcast(unit: Firmware): Cancel[] {
  const { messages, cell_broadcast } = unit.settings.can;
  const running = messages.map((message) => startMessage(unit, message));
  return cell_broadcast.enabled ? [...running, startCellBroadcast(unit)] : running;
}
