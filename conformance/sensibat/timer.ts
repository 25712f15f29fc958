// The timer's frequencies, from a counter or from the I2C registers.
import { required } from "../../rig/findings.ts";
import type { Quantity } from "../../rig/quantity.ts";
import type { I2cTransfer } from "../../rig/trace.ts";
import { median } from "../quantities.ts";
import type { Bench, Trace } from "./clause.ts";
import { fixtureIn } from "./fixture.ts";
import type { Position } from "./layout.ts";
import { located, type Placed } from "./position.ts";
import type { Profile } from "./profile.ts";
import { bodyOf, readingsIn } from "./readings.ts";

/** The timer at one position; a frequency is absent when it stood still or could not be read. */
export interface Timed extends Placed {
  on?: Quantity;
  off?: Quantity;
}

export async function readRegisters(bus: Bench["i2c"], address: number, { i2c }: Profile): Promise<void> {
  await bus.read(address, i2c.on_register, i2c.bytes);
  await bus.read(address, i2c.off_register, i2c.bytes);
}

/** By the counter where there is one, so that a fault in the I2C registers stays with its own clause. */
export async function readTimer({ has, frequency, i2c, profile }: Bench): Promise<void> {
  if (has("frequency")) await frequency.read();
  else if (has("i2c")) await readRegisters(i2c, profile.i2c.address, profile);
}

export function hertzOf({ acknowledged, data }: I2cTransfer, { i2c }: Profile): Quantity | undefined {
  if (!acknowledged || data.length !== i2c.bytes) return undefined;
  const count = (i2c.byte_order === "low_first" ? data.toReversed() : data).reduce((sum, byte) => sum * 256 + byte);
  return { value: count * i2c.hertz_per_count, uncertainty: i2c.hertz_per_count / 2 };
}

function running(frequency: Quantity | undefined): Quantity | undefined {
  return frequency && frequency.value > 2 * frequency.uncertainty + 1 ? frequency : undefined;
}

function fromRegister(body: Trace, register: number, profile: Profile): (Quantity | undefined)[] {
  return body.transfers("i2c").filter((transfer) => transfer.register === register)
    .map((transfer) => running(hertzOf(transfer, profile)));
}

/** What `readTimer` read for each position in turn. */
export function frequenciesIn(body: Trace, profile: Profile): (Quantity | undefined)[] {
  if (body.has("frequency")) return body.samples("frequency").map(running);
  return fromRegister(body, profile.i2c.on_register, profile);
}

export function isCalibration({ kind, column }: Position, { pressure }: Profile): boolean {
  return kind === "reference" && column === pressure.calibration_column;
}

/** A scan that called `readTimer` at each position. A counter sees all switches off in the reference row. */
export function timerScan(record: Trace, profile: Profile): Timed[] {
  const placed = located(readingsIn(record, profile), profile, fixtureIn(record, profile));
  const body = bodyOf(record);
  const on = frequenciesIn(body, profile);
  const idle = placed.filter((position) => position.kind === "reference" && !isCalibration(position, profile));
  const counted = median(idle.flatMap(({ step }) => on[step] ?? []));
  const off = body.has("frequency") ? on.map(() => counted) : fromRegister(body, profile.i2c.off_register, profile);
  return placed.map((position, step) => ({ ...position, on: on[step], off: off[step] }));
}

/** Ends a judge as inconclusive unless the timer gave frequencies. */
export function requireTimer(scan: Timed[]): Timed[] {
  required(scan.find(({ on, off }) => on && off), "the timer gives no frequency");
  return scan;
}
