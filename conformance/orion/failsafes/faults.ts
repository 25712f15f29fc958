// Faults that the rig can provoke, for the clauses that need one.
import { CannotRun } from "../../../rig/errors.ts";
import {
  cellOutOfRange,
  look,
  type Pack,
  ratedAmps,
  type Relay,
  sensorVolts,
  thermistorOhms,
  waitOutput,
} from "../pack/mod.ts";
import { directionOf } from "../relays/trips.ts";
import { type FlagName, observe, waitUntil } from "../wire/mod.ts";

/** A fault, the code that it sets, and how to take it away. */
export interface Fault {
  detail: string;
  code: string;
  apply(): Promise<void>;
  remove(): Promise<void>;
}

/** How long a current may flow after its output went off. */
export const ENFORCEMENT_TIME = 0.5;
/** A look that takes in the failsafes and the codes. */
export const WITH_FAULTS = { signals: ["Failsafe_Statuses"], codes: true } as const;

export function openWire({ bench }: Pack, cell: number): Fault {
  const set = (open: boolean) => (): Promise<void> => bench.cells.openWire(cell, open);
  return { detail: `the tap of cell ${cell + 1} open`, code: "P0A04", apply: set(true), remove: set(false) };
}

export function resistiveTap({ bench, settings }: Pack): Fault {
  const set = (ohms: number) => (): Promise<void> => bench.tapResistance.set(ohms);
  const ohms = settings.test.high_tap_ohm;
  return { detail: `${ohms} ohm in the tap of cell 1`, code: "P0A04", apply: set(ohms), remove: set(0) };
}

export function cellAt(pack: Pack, volts: number, code: string): Fault {
  const set = (volts: number) => (): Promise<void> => pack.setCell(pack.settings.cells.count - 1, volts);
  return {
    detail: `a cell at ${+volts.toFixed(3)} V`,
    code,
    apply: set(volts),
    remove: set(pack.settings.test.cell_v),
  };
}

export function cutLink({ bench }: Pack): Fault {
  const set = (cut: boolean) => (): Promise<void> => bench.remoteLinkCut.set(cut);
  return { detail: "the remote module's link cut", code: "P0A1F", apply: set(true), remove: set(false) };
}

/** The low and the high range each stand for a current of their own, given as shares of one sensor's rating. */
export function sensorAt(pack: Pack, detail: string, low: number, high: number): Fault {
  const sensor = pack.settings.current_sensor!;
  const volts = (share: number): ReturnType<typeof sensorVolts> => sensorVolts(sensor, share * sensor.rating_a);
  const apply = (): Promise<void> => pack.setSensorVolts({ low: volts(low).low, high: volts(high).high });
  return { detail, code: "P0AC0", apply, remove: () => pack.setCurrent(0) };
}

export function unpluggedSensor(pack: Pack, second = false): Fault {
  const [gone, sound] = [{ low: 0, high: 0 }, sensorVolts(pack.settings.current_sensor!, 0)];
  const apply = (): Promise<void> => second ? pack.setSensorVolts(sound, gone) : pack.setSensorVolts(gone, sound);
  return {
    detail: `the ${second ? "second " : ""}sensor unplugged`,
    code: "P0AC0",
    apply,
    remove: () => pack.setCurrent(0),
  };
}

export function leak({ bench }: Pack, ohms: number): Fault {
  const set = (ohms: number) => (): Promise<void> => bench.leak.set(ohms);
  return { detail: `a leak of ${Math.round(ohms)} ohm`, code: "P0AA6", apply: set(ohms), remove: set(Infinity) };
}

/** A fault that sets a code and disturbs as little else as the bench allows. */
export function mildFault(pack: Pack): Fault {
  const { bench, settings, thermistors } = pack;
  const source = thermistors.find((source) => typeof source === "string");
  const shorted = thermistorOhms(settings, 150);
  if (source && thermistors.length > 1 && bench[source].canSet(shorted)) {
    const remove = (): Promise<void> => pack.setThermistor(source, settings.test.temperature_c);
    return { detail: `${source} shorted`, code: "P0A9C", apply: () => bench[source].set(shorted), remove };
  }
  if (pack.canSetCurrent) return sensorAt(pack, "the sensor's ranges at odds", 0, 0.25);
  if (bench.cells.info.opens) return openWire(pack, 0);
  throw new CannotRun(
    "the bench can provoke no fault: that takes a thermistor resistor, the sensor's signals or an open wire",
  );
}

/** Applies a fault as the step `fault`, waits for a flag, and looks at what followed. */
export function provoke(
  pack: Pack,
  fault: Fault,
  flag: FlagName,
  seconds: number = pack.settings.tolerances.fault_s,
): Promise<void> {
  const { bench } = pack;
  return bench.step("fault", { detail: fault.detail, code: fault.code }, async () => {
    await look(pack, "before", {}, { signals: [flag], after: 0 });
    await fault.apply();
    await bench.step("wait", null, () => waitUntil(bench, flag, (set) => set === 1, 1.25 * seconds));
    await look(pack, "after", {}, WITH_FAULTS);
  });
}

/** Lets a current flow, and turns its relay off by a cell out of range. False if the relay stays on. */
export async function flowPastTrip(pack: Pack, relay: Relay): Promise<boolean> {
  const { settings, bench } = pack;
  const direction = directionOf(relay);
  await pack.setCurrent(direction.sign * Math.min(settings.test.enforcement_a, ratedAmps(settings)));
  await observe(bench, ["Relay_State"], settings.tolerances.response_s);
  await cellOutOfRange(pack, direction);
  return await waitOutput(bench, relay, false, 2 * (settings.tolerances.cut_off_s + settings.tolerances.response_s));
}

/** Provokes an enforcement fault. The current still flows afterwards. */
export async function defy(pack: Pack, relay: Relay): Promise<void> {
  if (!await flowPastTrip(pack, relay)) return;
  await waitUntil(pack.bench, "Relay_Failsafe", (set) => set === 1, 3 * ENFORCEMENT_TIME);
}
