// What the operator does and reads in the vendor's utility, and how a judge finds it again.
import type { Moment } from "../../../rig/quantity.ts";
import type { Trace } from "../clause.ts";
import { type Pack, powerDown, powerUp } from "../pack/mod.ts";
import type { Profile } from "../profile.ts";
import { byteLayout } from "../wire/layout.ts";
import { readParameter, repliesOf, waitAwake } from "../wire/mod.ts";
import { type CounterName, COUNTERS } from "../wire/names.ts";
import { decoderOf } from "../wire/sources.ts";

/** A number, and when it was read. */
export interface Reading extends Moment {
  value: number;
}

/** Reads counters: over OBD2 where the profile gives an identifier, otherwise through the operator. */
export async function readCounters({ bench, settings }: Pack, counters: readonly CounterName[]): Promise<void> {
  for (const counter of counters) {
    const place = settings.obd2.counters[counter];
    if (place) await readParameter(bench, place.id);
    else {await bench.operator.askNumber("read-counter", `Read the ${COUNTERS[counter]} in the utility.`, "", {
        counter,
      });}
  }
}

/** The operator's numbers for one request whose details include these. */
export function numbersOf(trace: Trace, key: string, details: Record<string, unknown>): Reading[] {
  return trace.answers(key)
    .filter((answer) =>
      Object.entries(details).every(([name, value]) => (answer.details as typeof details)[name] === value)
    )
    .map(({ t, timeUncertainty, value }) => ({ t, timeUncertainty, value: Number(value) }));
}

/** Every reading of a counter. */
export function counterReadings(trace: Trace, profile: Profile, counter: CounterName): Reading[] {
  const place = profile.wire.obd2.counters[counter];
  if (!place) return numbersOf(trace, "read-counter", { counter });
  const decode = decoderOf({ layout: byteLayout(place) });
  return repliesOf(trace, profile).flatMap((reply) =>
    reply.kind === "parameter" && reply.id === place.id ? { ...reply, value: decode(reply.data) } : []
  );
}

/** From the first reading to the last; `undefined` unless there are two. */
export function growth(readings: readonly Reading[]): number | undefined {
  return readings.length < 2 ? undefined : readings.at(-1)!.value - readings[0].value;
}

/** A step that reads some counters, does something, and reads them again. */
export function around(
  pack: Pack,
  name: string,
  data: object,
  counters: readonly CounterName[],
  body: () => Promise<unknown>,
): Promise<void> {
  return pack.bench.step(name, data, async () => {
    await readCounters(pack, counters);
    await body();
    await readCounters(pack, counters);
  });
}

export async function cyclePower(pack: Pack): Promise<void> {
  await powerDown(pack);
  await powerUp(pack);
}

function withPassword({ settings }: Pack, password: boolean): string {
  return settings.password ? `, ${password ? "with" : "without"} the password` : "";
}

/** Has the profile uploaded again, and waits for the unit, which may restart. */
export async function upload(pack: Pack, number: 1 | 2 = 1, password: boolean = pack.settings.password): Promise<void> {
  const { bench, settings: { tolerances } } = pack;
  const text = `Upload the same profile on interface ${number}${withPassword(pack, password)}. Did the unit accept it?`;
  await bench.operator.confirm("upload-profile", text, { interface: number, password });
  await bench.clock.sleep(tolerances.response_s);
  await waitAwake(bench, 2 * tolerances.start_up_s);
}

export async function download(pack: Pack, number: 1 | 2, password: boolean): Promise<void> {
  const text = `Download the profile on interface ${number}${withPassword(pack, password)}. ` +
    "Could it be read, and is it the one uploaded?";
  await pack.bench.operator.confirm("download-profile", text, { interface: number, password });
}

export async function resetRecords(pack: Pack, password: boolean = pack.settings.password): Promise<void> {
  const text = `Reset the collected data in the utility${withPassword(pack, password)}. Did the unit accept that?`;
  await pack.bench.operator.confirm("reset-records", text, { password });
}

/** Whether the operator said yes to the first such request of a step. */
export function accepted(step: Trace, key: string): boolean | undefined {
  const [answer] = step.answers(key);
  return answer && answer.value === true;
}
