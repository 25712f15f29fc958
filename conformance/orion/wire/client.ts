import { IsoTpLink } from "../../../formats/isotp_link.ts";
import type { CanChannel } from "../../../rig/channels.ts";
import type { Clock } from "../../../rig/clock.ts";
import type { Wired } from "./layout.ts";
import type { CellValueName } from "./names.ts";
import { CELLS_PER_GROUP, type CodeList, firstGroupId, groupValues, parseReply, type Reply, SERVICES } from "./obd2.ts";

/** What it takes to talk to the unit. A procedure's bench is one. */
export interface Talker {
  readonly can: CanChannel;
  readonly clock: Clock;
  readonly profile: Wired;
}

/** Seconds to wait for a reply; the unit itself waits about as long for a flow control. */
const PATIENCE = 1;
/** As the vendor's utility asks for. */
const BLOCK_SIZE = 7;
const RESPONSE_PENDING = 0x78;
const LONGEST_PENDING = 5;

async function askOnce<R extends Reply>(
  { can, clock, profile }: Talker,
  request: number[],
  answers: (reply: Reply) => reply is R,
  patience: number,
): Promise<R | "refused" | undefined> {
  const { request_id: sendId, reply_id: receiveId } = profile.wire.obd2;
  using link = new IsoTpLink(can, clock, { sendId, receiveId, blockSize: BLOCK_SIZE });
  await link.send(Uint8Array.from(request));
  const sent = clock.now();
  for (let deadline = sent + patience; clock.now() < deadline;) {
    const message = await link.receive(deadline - clock.now());
    if (!message) break;
    const reply = parseReply(message);
    if (reply && answers(reply)) return reply;
    if (reply?.kind !== "refusal" || reply.service !== request[0]) continue;
    if (reply.reason !== RESPONSE_PENDING) return "refused";
    deadline = sent + LONGEST_PENDING;
  }
  return undefined;
}

/** One lost frame is no fault of the unit, so silence is met with a second request, unless the caller sets the wait. */
async function ask<R extends Reply>(
  talker: Talker,
  request: number[],
  answers: (reply: Reply) => reply is R,
  patience?: number,
): Promise<R | undefined> {
  let reply = await askOnce(talker, request, answers, patience ?? PATIENCE);
  if (patience === undefined) reply ??= await askOnce(talker, request, answers, PATIENCE);
  return reply === "refused" ? undefined : reply;
}

type ReplyOf<K extends Reply["kind"]> = Extract<Reply, { kind: K }>;

/** The bytes of a service 0x22 identifier; `undefined` when the unit refuses or is silent. */
export async function readParameter(talker: Talker, id: number, patience?: number): Promise<Uint8Array | undefined> {
  const answers = (reply: Reply): reply is ReplyOf<"parameter"> => reply.kind === "parameter" && reply.id === id;
  return (await ask(talker, [SERVICES.parameter, id >> 8, id & 0xFF], answers, patience))?.data;
}

/** The trouble codes, such as `P0A06`; `undefined` when the unit refuses or is silent. */
export async function readCodes(talker: Talker, list: CodeList = "stored"): Promise<string[] | undefined> {
  const answers = (reply: Reply): reply is ReplyOf<"codes"> => reply.kind === "codes" && reply.list === list;
  return (await ask(talker, [SERVICES[list]], answers))?.codes;
}

/** Clears the trouble codes; whether the unit confirmed it. */
export async function clearCodes(talker: Talker): Promise<boolean> {
  return !!await ask(talker, [SERVICES.clear], (reply): reply is ReplyOf<"cleared"> => reply.kind === "cleared");
}

/** A value for each of the first `count` cell positions, in volts or milliohms; `undefined` unless all came. */
export async function readCells(talker: Talker, name: CellValueName, count: number): Promise<number[] | undefined> {
  const values: number[] = [];
  for (let group = 0; group * CELLS_PER_GROUP < count; group++) {
    const data = await readParameter(talker, firstGroupId(talker.profile.wire.obd2, name) + group);
    if (!data) return undefined;
    values.push(...groupValues(name, data));
    if (values.length < Math.min(count, (group + 1) * CELLS_PER_GROUP)) return undefined;
  }
  return values.slice(0, count);
}
