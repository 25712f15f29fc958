// A stream of bytes to an instrument, over TCP or a serial port.
import { lookup } from "node:dns/promises";
import { resolve } from "node:path";
import { z } from "npm:zod@4.6.7";
import { messageOf } from "../rig/errors.ts";

const CONNECT_SECONDS = 4;

/** An open connection. */
export interface ByteStream {
  /** The next bytes, which the caller may keep; `undefined` once either side has closed. One call at a time. */
  read(): Promise<Uint8Array | undefined>;
  /** Writes all the bytes, after those of earlier calls. */
  write(bytes: Uint8Array): Promise<void>;
  /** Ends a pending `read`. It may be called twice. */
  close(): void;
}

/** A serial port, with 8 data bits and no flow control. */
export interface SerialLink {
  /** The device, such as `/dev/ttyUSB0`. */
  path: string;
  /** Bits a second. */
  baud: number;
  /** The parity bit. */
  parity: "none" | "even" | "odd";
  /** The number of stop bits. */
  stopBits: 1 | 2;
}

/** A TCP server. */
export interface TcpLink {
  /** Its name or address. */
  host: string;
  /** Its port. */
  port: number;
}

/** Where an instrument is. */
export type Link = TcpLink | SerialLink;

const HOST_AND_PORT = /^(?:tcp:\/\/)?(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i;

function isAddress(address: string): boolean {
  // Without this, a serial port's short name would be looked up as a host.
  if (/^(COM|ttyUSB|ttyACM|ttyS)\d+$/i.test(address)) return false;
  const match = HOST_AND_PORT.exec(address);
  return address.startsWith("/") || (match !== null && +(match[3] ?? 1) >= 1 && +(match[3] ?? 1) <= 65535);
}

/** The settings of a link. Spread them into a driver's `z.strictObject`. */
export const linkShape = {
  address: z.string().refine(isAddress, "write HOST, HOST:PORT, or a serial port's full path such as /dev/ttyUSB0")
    .describe("HOST or HOST:PORT for TCP, or the full path of a serial port"),
  baud: z.int().positive().optional().describe("A serial port's speed"),
  parity: z.enum(["none", "even", "odd"]).optional().describe("A serial port's parity; none by default"),
  stop_bits: z.literal([1, 2]).optional().describe("A serial port's stop bits; 1 by default"),
};

/** What `linkShape` accepts. */
export type LinkSettings = z.infer<z.ZodObject<typeof linkShape>>;

/** The link that settings name, with the instrument's usual port and speed where they name none. */
export function linkOf(settings: LinkSettings, usual: { port: number; baud: number }): Link {
  const { address, baud = usual.baud, parity = "none", stop_bits: stopBits = 1 } = settings;
  if (address.startsWith("/")) return { path: resolve(address), baud, parity, stopBits };
  const [, ipv6, host, port] = HOST_AND_PORT.exec(address)!;
  return { host: ipv6 ?? host, port: port ? +port : usual.port };
}

/** A link as messages name it. */
export function describeLink(link: Link): string {
  return "path" in link ? link.path : `${link.host.includes(":") ? `[${link.host}]` : link.host}:${link.port}`;
}

/** What a link occupies, whichever of its names the bench file uses. */
export async function linkClaim(link: Link): Promise<string> {
  if ("path" in link) {
    const kernel = Deno.build.os === "linux" ? await import("./linux/kernel_files.ts") : undefined;
    return `serial:${kernel?.realPath(link.path) ?? link.path}`;
  }
  const { address } = await lookup(link.host, { family: 4 }).catch(() => ({ address: link.host.toLowerCase() }));
  return `tcp:${address}:${link.port}`;
}

/** A TCP connection as a stream. */
export function tcpStream(connection: Deno.TcpConn): ByteStream {
  connection.setNoDelay(true);
  const buffer = new Uint8Array(65536);
  let closed = false;
  let written: Promise<unknown> = Promise.resolve();
  return {
    async read(): Promise<Uint8Array | undefined> {
      const count = await connection.read(buffer).catch(() => null);
      return count === null ? undefined : buffer.slice(0, count);
    },
    write(bytes): Promise<void> {
      const done = written.then(async () => {
        for (let at = 0; at < bytes.length;) at += await connection.write(bytes.subarray(at));
      }).catch(() => Promise.reject(new Error("the connection was dropped")));
      written = done.catch(() => {});
      return done;
    },
    close(): void {
      if (!closed) connection.close();
      closed = true;
    },
  };
}

/** Opens a link, or throws with the remedy. */
export async function connect(link: Link): Promise<ByteStream> {
  if ("path" in link) return await (await import("./serial/mod.ts")).openSerial(link);
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), CONNECT_SECONDS * 1000);
  try {
    return tcpStream(await Deno.connect({ hostname: link.host, port: link.port, signal: giveUp.signal }));
  } catch (thrown) {
    const why = giveUp.signal.aborted ? `no answer in ${CONNECT_SECONDS} s` : messageOf(thrown);
    throw new Error(`cannot connect to ${describeLink(link)} (${why}). Check its power, its cable and its address.`);
  } finally {
    clearTimeout(timer);
  }
}
