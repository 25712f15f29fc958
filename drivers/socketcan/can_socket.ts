import type { Clock } from "../../rig/clock.ts";
import type { Frame, OutgoingFrame } from "../../rig/frame.ts";
import { CLOCKS, KernelClock } from "../linux/kernel_clock.ts";
import { addressOf, checked, cString, ERRNO, errno, FILE, libc, SystemError } from "../linux/libc.ts";
import { CAN, CANFD_FRAME, CMSGHDR, IOVEC, MMSGHDR, SOCKADDR_CAN, SOCKET, TIMESPEC } from "./abi.ts";

/** Passes the frames whose identifier equals `id` in the bits of `mask`. */
export interface CanFilter {
  id: number;
  mask?: number;
  extended?: boolean;
}

/** Takes what a socket reads. The frame and its bytes are only lent. */
export interface Receiver {
  frame(frame: Frame): void;
  /** One of the socket's own frames has reached the bus. */
  confirmed(): void;
  errorFrame(t: number, classes: number, data: Uint8Array): void;
}

const BATCH = 128;
const CONTROL = CMSGHDR.size + TIMESPEC.size;
// The kernel doubles this and counts about 800 bytes a frame: two seconds of a saturated bus.
const RECEIVE_BUFFER = 8 << 20;

/** The bytes of a frame as the kernel takes them. */
export function packFrame({ id, data, extended, fd, remote }: OutgoingFrame): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(fd ? CAN.CANFD_MTU : CAN.CAN_MTU);
  const word = id | (extended ? CAN.CAN_EFF_FLAG : 0) | (remote ? CAN.CAN_RTR_FLAG : 0);
  for (let index = 0; index < 4; index++) bytes[CANFD_FRAME.can_id + index] = word >>> 8 * index;
  bytes[CANFD_FRAME.len] = data.length;
  bytes.set(data, CANFD_FRAME.data);
  return bytes;
}

/** A raw, non-blocking CAN socket. */
export class CanSocket {
  readonly fd: number;
  readonly #name: string;
  readonly #stamps: KernelClock;
  readonly #headers = new Uint8Array(BATCH * MMSGHDR.size);
  readonly #header = new DataView(this.#headers.buffer);
  readonly #vectors = new DataView(new ArrayBuffer(BATCH * IOVEC.size));
  readonly #controls = new DataView(new ArrayBuffer(BATCH * CONTROL));
  readonly #frames = new Uint8Array(BATCH * CANFD_FRAME.size);
  readonly #words = new DataView(this.#frames.buffer);
  readonly #payloads = Array.from({ length: 65 }, (_, length) => new Uint8Array(length));
  readonly #lent: Frame = { t: 0, id: 0, extended: false, fd: false, remote: false, data: this.#payloads[0] };

  constructor(name: string, clock: Clock) {
    this.#name = name;
    this.#stamps = new KernelClock(CLOCKS.CLOCK_REALTIME, clock);
    const type = SOCKET.SOCK_RAW | FILE.O_NONBLOCK | FILE.O_CLOEXEC;
    this.fd = libc().socket(SOCKET.AF_CAN, type, SOCKET.CAN_RAW);
    if (this.fd < 0 && (errno() === ERRNO.EAFNOSUPPORT || errno() === ERRNO.EPROTONOSUPPORT)) {
      throw new Error('The kernel has no raw CAN sockets. Load them with "sudo modprobe can_raw".');
    }
    checked(this.fd, `Cannot open a socket for ${name}`);
    try {
      this.#bind();
    } catch (thrown) {
      this.close();
      throw thrown;
    }
    const [vectors, controls, frames] = [this.#vectors, this.#controls, this.#frames].map(addressOf);
    for (let slot = 0; slot < BATCH; slot++) {
      const [at, vector] = [slot * MMSGHDR.size, slot * IOVEC.size];
      this.#vectors.setBigUint64(vector + IOVEC.iov_base, frames + BigInt(slot * CANFD_FRAME.size), true);
      this.#vectors.setUint32(vector + IOVEC.iov_len, CANFD_FRAME.size, true);
      this.#header.setBigUint64(at + MMSGHDR["msg_hdr.msg_iov"], vectors + BigInt(vector), true);
      this.#header.setUint32(at + MMSGHDR["msg_hdr.msg_iovlen"], 1, true);
      this.#header.setBigUint64(at + MMSGHDR["msg_hdr.msg_control"], controls + BigInt(slot * CONTROL), true);
      this.#header.setUint32(at + MMSGHDR["msg_hdr.msg_controllen"], CONTROL, true);
    }
  }

  /** From now on only these frames are read. */
  filter(filters: readonly CanFilter[]): void {
    const words = filters.flatMap(({ id, mask = CAN.CAN_EFF_MASK, extended }) => [
      id | (extended ? CAN.CAN_EFF_FLAG : 0),
      mask | CAN.CAN_EFF_FLAG,
    ]);
    checked(this.#option(SOCKET.SOL_CAN_RAW, SOCKET.CAN_RAW_FILTER, ...words), `Cannot filter ${this.#name}`);
  }

  /** Reads one batch, and says whether more may wait. */
  read(receiver: Receiver): boolean {
    const count = libc().recvmmsg(this.fd, this.#headers, BATCH, 0, null);
    if (count < 0 && (errno() === ERRNO.EAGAIN || errno() === ERRNO.EINTR)) return false;
    if (count < 0) throw this.#failure();
    const step = this.#stamps.compare();
    if (step !== 0) {
      throw new Error(`the computer's date was stepped by ${step.toFixed(3)} s, which spoils ${this.#name}'s stamps`);
    }
    for (let slot = 0; slot < count; slot++) this.#deliver(slot, receiver);
    return count === BATCH;
  }

  /** Hands a packed frame to the kernel; false when its queue is full. */
  write(packed: Uint8Array<ArrayBuffer>): boolean {
    if (libc().write(this.fd, packed, BigInt(packed.length)) >= 0) return true;
    if (errno() === ERRNO.ENOBUFS || errno() === ERRNO.EAGAIN || errno() === ERRNO.EINTR) return false;
    throw this.#failure();
  }

  /** How many frames the kernel has dropped because they were not read in time. Known at once, unlike SO_RXQ_OVFL. */
  drops(): number {
    const counters = new Uint32Array(SOCKET.SK_MEMINFO_DROPS + 1);
    const size = Uint32Array.of(counters.byteLength);
    const result = libc().getsockopt(this.fd, SOCKET.SOL_SOCKET, SOCKET.SO_MEMINFO, counters, size);
    checked(result, `Cannot read ${this.#name}'s drop counter`);
    return counters[SOCKET.SK_MEMINFO_DROPS];
  }

  close(): void {
    libc().close(this.fd);
  }

  #option(level: number, name: number, ...words: number[]): number {
    return libc().setsockopt(this.fd, level, name, Uint32Array.from(words), 4 * words.length);
  }

  #bind(): void {
    const { SOL_SOCKET, SOL_CAN_RAW } = SOCKET;
    const what = `Cannot open ${this.#name}`;
    checked(this.#option(SOL_SOCKET, SOCKET.SO_TIMESTAMPNS, 1), what);
    checked(this.#option(SOL_CAN_RAW, SOCKET.CAN_RAW_FD_FRAMES, 1), what);
    checked(this.#option(SOL_CAN_RAW, SOCKET.CAN_RAW_RECV_OWN_MSGS, 1), what);
    checked(this.#option(SOL_CAN_RAW, SOCKET.CAN_RAW_ERR_FILTER, CAN.CAN_ERR_MASK), what);
    // Without privileges the buffer is held to net.core.rmem_max.
    if (this.#option(SOL_SOCKET, SOCKET.SO_RCVBUFFORCE, RECEIVE_BUFFER) < 0) {
      checked(this.#option(SOL_SOCKET, SOCKET.SO_RCVBUF, RECEIVE_BUFFER), what);
    }
    // Index 0 would bind to every interface.
    const index = libc().if_nametoindex(cString(this.#name));
    if (index === 0) throw new SystemError(what, ERRNO.ENODEV);
    const address = new DataView(new ArrayBuffer(SOCKADDR_CAN.size));
    address.setUint16(SOCKADDR_CAN.can_family, SOCKET.AF_CAN, true);
    address.setUint32(SOCKADDR_CAN.can_ifindex, index, true);
    checked(libc().bind(this.fd, new Uint8Array(address.buffer), SOCKADDR_CAN.size), what);
  }

  #failure(): Error {
    const code = errno();
    if (code === ERRNO.ENETDOWN) return new Error(`${this.#name} went down`);
    if (code === ERRNO.ENODEV || code === ERRNO.ENXIO) return new Error(`${this.#name} was unplugged`);
    return new SystemError(`cannot use ${this.#name}`, code);
  }

  #deliver(slot: number, receiver: Receiver): void {
    const [header, at, stamp] = [slot * MMSGHDR.size, slot * CANFD_FRAME.size, slot * CONTROL + CMSGHDR.size];
    if (this.#header.getUint32(header + MMSGHDR["msg_hdr.msg_controllen"], true) !== CONTROL) {
      throw new Error(`a frame from ${this.#name} has no time stamp`);
    }
    if (this.#header.getUint32(header + MMSGHDR["msg_hdr.msg_flags"], true) & SOCKET.MSG_CONFIRM) {
      return receiver.confirmed();
    }
    const frame = this.#lent;
    const word = this.#words.getInt32(at + CANFD_FRAME.can_id, true);
    frame.t = this.#stamps.toBench(
      this.#controls.getUint32(stamp + TIMESPEC.tv_sec, true),
      this.#controls.getUint32(stamp + TIMESPEC.tv_nsec, true),
    );
    frame.id = word & CAN.CAN_EFF_MASK;
    frame.extended = (word & CAN.CAN_EFF_FLAG) !== 0;
    frame.remote = (word & CAN.CAN_RTR_FLAG) !== 0;
    frame.fd = this.#header.getUint32(header + MMSGHDR.msg_len, true) === CAN.CANFD_MTU;
    const data = frame.data = this.#payloads[frame.remote ? 0 : this.#frames[at + CANFD_FRAME.len]];
    for (let index = 0; index < data.length; index++) data[index] = this.#frames[at + CANFD_FRAME.data + index];
    if (word & CAN.CAN_ERR_FLAG) receiver.errorFrame(frame.t, frame.id, data);
    else receiver.frame(frame);
  }
}
