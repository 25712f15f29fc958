import type { Clock } from "../../rig/clock.ts";
import type { BasePort, ChannelKind, Port } from "../../rig/ports.ts";
import type { OpenInstrument } from "../driver.ts";
import { Access } from "./access.ts";
import { type ClientOptions, ModbusClient, NoReply } from "./client.ts";
import { FUNCTION, wordBytes } from "./framing.ts";
import { type Point, READS } from "./point.ts";

/** A channel, and where its value lies. */
export interface ModbusChannel {
  name: string;
  kind: ChannelKind;
  point: Point;
}

// Servers drop a connection that is idle for a minute or so.
const KEEP_ALIVE = 10;
const IDENTIFY = Uint8Array.of(FUNCTION.reportServerId);

function portOf(kind: ChannelKind, access: Access): Port {
  const { client, point } = access;
  const base: BasePort = {
    // A relay's contact follows its command, and an input module filters, by some milliseconds.
    info: { timeUncertainty: 0.02, clockTolerance: 0.0005 },
    onFault: (listener) => client.onFault(listener),
  };
  if (!point.isBit && point.isWhole) base.info.accuracy = { absolute: 0.5 };
  if (kind === "digitalIn") return { ...base, kind, read: async () => await access.read() === 1 };
  if (kind === "analogIn") return { ...base, kind, read: () => access.read() };
  if (kind === "analogOut") return { ...base, kind, set: (value) => access.write(value) };
  // On a serial line nothing else shows that a board restarted, and let go of its relays, in the middle of a clause.
  let held: boolean | undefined;
  let sets = 0;
  return {
    ...base,
    kind: "digitalOut",
    async set(level): Promise<void> {
      held = undefined;
      sets++;
      await access.write(+level);
      held = level;
    },
    async flush(): Promise<void> {
      const before = sets;
      if (!held || await access.read() === 1 || sets !== before) return;
      held = undefined;
      throw new Error(`${point} went off by itself: the instrument restarted, or something else controls it`);
    },
  };
}

async function tryRequest(client: ModbusClient, unit: number, pdu: Uint8Array): Promise<Uint8Array | undefined> {
  try {
    return await client.request(unit, pdu);
  } catch (thrown) {
    if (!(thrown instanceof NoReply)) throw thrown;
  }
}

/** Asks a unit who it is, and finds it a fence (see ModbusClient). Gives `undefined` if it answers nothing. */
async function identify(client: ModbusClient, unit: number, points: Point[]): Promise<string | undefined> {
  const used: number[] = points.filter((point) => point.unit === unit).map(({ table }) => READS[table]);
  const reads = Object.values(READS).filter((code) => !used.includes(code));
  for (const pdu of [IDENTIFY, ...reads.map((code) => Uint8Array.of(code, ...wordBytes(0, 1)))]) {
    const reply = await tryRequest(client, unit, pdu);
    if (!reply) continue;
    client.fences.set(unit, pdu);
    const text = reply[0] === FUNCTION.reportServerId ? String.fromCharCode(...reply.subarray(2)) : "";
    return text.match(/[ -~]{4,}/g)?.join(" ") ?? "";
  }
}

/** Reaches a Modbus instrument, and reads each point once, so that a wrong address shows before a run. */
export async function openModbus(
  options: ClientOptions & { unit: number },
  channels: ModbusChannel[],
  clock: Clock,
): Promise<OpenInstrument> {
  const client = new ModbusClient(options, clock);
  const points = channels.map(({ point }) => point);
  const accesses = points.map((point) => new Access(client, point));
  const names: (string | undefined)[] = [];
  try {
    for (const access of accesses) await access.probe();
    for (const unit of new Set(points.length > 0 ? points.map(({ unit }) => unit) : [options.unit])) {
      names.push(await identify(client, unit, points));
    }
    if (points.length === 0 && names[0] === undefined) throw new NoReply(`Modbus unit ${options.unit} gave no reply`);
  } catch (thrown) {
    client.close();
    if (!(thrown instanceof NoReply)) throw thrown;
    const settings = "baud" in options.link ? "baud, parity" : "framing";
    throw new Error(`${thrown.message}. Check its power, its unit_id, ${settings} and address.`);
  }
  let busy = false;
  const stop = clock.every(KEEP_ALIVE, () => {
    if (busy || accesses.length === 0) return;
    busy = true;
    accesses[0].read().catch((error) => client.fault(error)).finally(() => busy = false);
  });
  return {
    identity: names.filter(Boolean).join(", ") || `Modbus ${options.framing.toUpperCase()} server`,
    ports: Object.fromEntries(channels.map(({ name, kind }, index) => [name, portOf(kind, accesses[index])])),
    close(): void {
      stop();
      client.close();
    },
  };
}
