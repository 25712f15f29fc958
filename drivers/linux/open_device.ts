import { InputError } from "../../rig/errors.ts";
import { cString, ERRNO, errno, FILE, libc, SystemError } from "./libc.ts";

/** What to tell the user when a device file does not open. */
export interface Remedies {
  /** When it does not exist. */
  missing: string;
  /** The group that may use it on Debian and Raspberry Pi OS. */
  group: string;
}

/** Opens a character device for reading and writing, without blocking. */
export function openDevice(path: string, remedies: () => Remedies): number {
  const fd = libc().open(cString(path), FILE.O_RDWR | FILE.O_NOCTTY | FILE.O_NONBLOCK | FILE.O_CLOEXEC);
  const code = errno();
  if (fd >= 0) return fd;
  const { missing, group } = remedies();
  const { message } = new SystemError(`Cannot open ${path}`, code);
  if (code === ERRNO.ENOENT) throw new InputError(`Cannot open ${path}: it does not exist. ${missing}`);
  if (code !== ERRNO.EACCES && code !== ERRNO.EPERM) throw new InputError(message);
  throw new InputError(`${message}. Join its group (usually "sudo usermod -aG ${group} $USER") and log in again.`);
}
