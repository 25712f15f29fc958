// The system calls that the drivers need. Nothing is loaded before the first call, so importing works anywhere.
import { InputError } from "../../rig/errors.ts";

const SYMBOLS = {
  __errno_location: { parameters: [], result: "pointer" },
  access: { parameters: ["buffer", "i32"], result: "i32" },
  bind: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  clock_gettime: { parameters: ["i32", "buffer"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  closedir: { parameters: ["pointer"], result: "i32" },
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  flock: { parameters: ["i32", "i32"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  if_nametoindex: { parameters: ["buffer"], result: "u32" },
  ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" },
  ioctlValue: { name: "ioctl", parameters: ["i32", "usize", "usize"], result: "i32" },
  mkdir: { parameters: ["buffer", "u32"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  opendir: { parameters: ["buffer"], result: "pointer" },
  pollInThread: { name: "poll", parameters: ["buffer", "usize", "i32"], result: "i32", nonblocking: true },
  // These three return ssize_t. No count here nears 2^31, and the low half spares a BigInt per call.
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  readlink: { parameters: ["buffer", "buffer", "usize"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  readdir: { parameters: ["pointer"], result: "pointer" },
  realpath: { parameters: ["buffer", "buffer"], result: "pointer" },
  recvmmsg: { parameters: ["i32", "buffer", "u32", "i32", "pointer"], result: "i32" },
  remove: { parameters: ["buffer"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  strerror: { parameters: ["i32"], result: "pointer" },
  symlink: { parameters: ["buffer", "buffer"], result: "i32" },
} as const;

/** Error numbers, by their names in the kernel's headers. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  EINTR: 4,
  ENXIO: 6,
  EAGAIN: 11,
  EACCES: 13,
  EBUSY: 16,
  EEXIST: 17,
  ENODEV: 19,
  ENOTTY: 25,
  EPROTONOSUPPORT: 93,
  EAFNOSUPPORT: 97,
  ENETDOWN: 100,
  ENOBUFS: 105,
  EREMOTEIO: 121,
} as const;

/** Flags of `open`, which `socket` and `eventfd` share, and of `fcntl` and `flock`. */
export const FILE = {
  O_RDONLY: 0,
  O_WRONLY: 1,
  O_RDWR: 2,
  O_NOCTTY: 0x100,
  O_NONBLOCK: 0x800,
  O_CLOEXEC: 0x80000,
  F_SETFL: 4,
  LOCK_EX: 2,
  LOCK_NB: 4,
  LOCK_UN: 8,
} as const;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
let loaded: Libc | undefined;
let errnoCell: Int32Array;

/** The C library. */
export function libc(): Libc {
  if (loaded) return loaded;
  const { os, arch } = Deno.build;
  if (os !== "linux") {
    throw new InputError(
      `This driver needs Linux on x86-64 or arm64, and this is ${os} on ${arch}. ` +
        "Use a Linux bench computer, or reach the instrument over TCP.",
    );
  }
  loaded = Deno.dlopen("libc.so.6", SYMBOLS).symbols;
  errnoCell = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(loaded.__errno_location()!, 4));
  return loaded;
}

/** Why the last call failed. Read it before any other call. */
export function errno(): number {
  return errnoCell[0];
}

/** A failed system call. */
export class SystemError extends Error {
  override name = "SystemError";

  constructor(what: string, readonly code: number = errno()) {
    super(`${what}: ${Deno.UnsafePointerView.getCString(libc().strerror(code)!).toLowerCase()}`);
  }
}

/** A call's result; a negative one is thrown as `what` and the system's reason. */
export function checked(result: number, what: string): number {
  if (result < 0) throw new SystemError(what, errno());
  return result;
}

/** Text as C takes it. */
export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

/** The text in a fixed-size C field. */
export function textAt(bytes: Uint8Array, offset: number, size: number): string {
  return new TextDecoder().decode(bytes.subarray(offset, offset + size)).split("\0")[0];
}

/** A buffer's address, for a struct that points to it. The caller keeps the buffer alive. */
export function addressOf(buffer: BufferSource): bigint {
  return Deno.UnsafePointer.value(Deno.UnsafePointer.of(buffer));
}
