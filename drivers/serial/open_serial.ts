import { InputError, messageOf } from "../../rig/errors.ts";
import type { ByteStream, SerialLink } from "../link.ts";
import { ERRNO, FILE, libc, SystemError } from "../linux/libc.ts";
import { entriesLike } from "../linux/kernel_files.ts";
import { openDevice, type Remedies } from "../linux/open_device.ts";
import { descriptorStream } from "./descriptor_stream.ts";
import { setRaw } from "./termios.ts";

function remedies(): Remedies {
  const present = [...entriesLike(/./, "/dev/serial/by-id"), ...entriesLike(/^tty(USB|ACM|AMA)\d+$/)];
  const missing = present.length > 0 ? `These ports are present: ${present.join(", ")}.` : "Plug the adapter in.";
  return { missing, group: "dialout" };
}

/** Opens a serial port for this process alone. */
export function openSerial(link: SerialLink): ByteStream {
  const { path } = link;
  const fd = openDevice(path, remedies);
  try {
    if (libc().flock(fd, FILE.LOCK_EX | FILE.LOCK_NB) < 0) {
      throw new Error(`Cannot open ${path}: another program or instrument is using it. Close that first.`);
    }
    setRaw(fd, link);
  } catch (thrown) {
    libc().close(fd);
    const notSerial = thrown instanceof SystemError && thrown.code === ERRNO.ENOTTY;
    throw new InputError(notSerial ? `${path} is not a serial port. ${remedies().missing}` : messageOf(thrown));
  }
  return descriptorStream(fd, path);
}
