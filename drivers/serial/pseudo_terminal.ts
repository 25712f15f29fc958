import { InputError } from "../../rig/errors.ts";
import type { ByteStream } from "../link.ts";
import { linkTarget } from "../linux/kernel_files.ts";
import { checked, cString, ERRNO, errno, libc } from "../linux/libc.ts";
import { openDevice, type Remedies } from "../linux/open_device.ts";
import { descriptorStream } from "./descriptor_stream.ts";
import { setRaw, TTY } from "./termios.ts";

function makeLink(target: string, path: string): void {
  // A killed simulator leaves its link behind. Anything else at the path may be a real port, and stays.
  if (linkTarget(path)?.startsWith("/dev/pts/")) libc().remove(cString(path));
  if (libc().symlink(cString(target), cString(path)) === 0) return;
  const why = errno() === ERRNO.EEXIST ? "something else is there" : "its folder is missing or not writable";
  throw new InputError(`Cannot serve a serial port at ${path}: ${why}. Name a new file in a folder of your own.`);
}

/** The instrument's end of a serial port, which clients may open and close as they like through a link at `path`. */
export function openPseudoTerminal(path: string): ByteStream {
  const remedies = (): Remedies => ({ missing: "Mount devpts.", group: "tty" });
  const master = openDevice("/dev/ptmx", remedies);
  const number = new Uint32Array(1);
  checked(libc().ioctl(master, BigInt(TTY.TIOCSPTLCK), number), "Cannot unlock a pseudo-terminal");
  checked(libc().ioctl(master, BigInt(TTY.TIOCGPTN), number), "Cannot name a pseudo-terminal");
  const device = `/dev/pts/${number[0]}`;
  // While the client's end is held open here, a client that leaves is no hang-up.
  const held = openDevice(device, remedies);
  try {
    setRaw(held, { path, baud: 115200, parity: "none", stopBits: 1 });
    makeLink(device, path);
  } catch (thrown) {
    for (const fd of [held, master]) libc().close(fd);
    throw thrown;
  }
  const stream = descriptorStream(master, path);
  let closed = false;
  return {
    ...stream,
    close(): void {
      if (closed) return;
      closed = true;
      if (linkTarget(path) === device) libc().remove(cString(path));
      stream.close();
      libc().close(held);
    },
  };
}
