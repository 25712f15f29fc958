import type { SerialLink } from "../link.ts";
import { checked, libc } from "../linux/libc.ts";

/** `struct termios2`, which unlike the C library's takes any baud rate. */
export const TERMIOS2 = { size: 44, c_iflag: 0, c_cflag: 8, c_cc: 17, c_ispeed: 36, c_ospeed: 40 } as const;

/** Requests and flags of terminals. */
export const TTY = {
  TCSETS2: 0x402c542b,
  TCFLSH: 0x540b,
  TCIOFLUSH: 2,
  TIOCSPTLCK: 0x40045431,
  TIOCGPTN: 0x80045430,
  VMIN: 6,
  IGNBRK: 1,
  INPCK: 0x10,
  CS8: 0x30,
  CSTOPB: 0x40,
  CREAD: 0x80,
  PARENB: 0x100,
  PARODD: 0x200,
  CLOCAL: 0x800,
  BOTHER: 0x1000,
} as const;

/** The rates that have a code of their own, which every adapter's driver understands. */
export const BAUD_CODES: Readonly<Record<number, number>> = {
  1200: 9,
  2400: 11,
  4800: 12,
  9600: 13,
  19200: 14,
  38400: 15,
  57600: 0x1001,
  115200: 0x1002,
  230400: 0x1003,
  460800: 0x1004,
  921600: 0x1007,
};

/** Makes a terminal a plain pipe for bytes, and drops what an earlier user left in it. */
export function setRaw(fd: number, { path, baud, parity, stopBits }: SerialLink): void {
  const bytes = new Uint8Array(TERMIOS2.size);
  const view = new DataView(bytes.buffer);
  const control = TTY.CREAD | TTY.CLOCAL | (BAUD_CODES[baud] ?? TTY.BOTHER) | TTY.CS8 |
    { none: 0, even: TTY.PARENB, odd: TTY.PARENB | TTY.PARODD }[parity] |
    (stopBits === 2 ? TTY.CSTOPB : 0);
  // With INPCK a byte of wrong parity arrives as NUL, so that the reply is seen to be garbled.
  view.setUint32(TERMIOS2.c_iflag, TTY.IGNBRK | TTY.INPCK, true);
  view.setUint32(TERMIOS2.c_cflag, control, true);
  view.setUint32(TERMIOS2.c_ispeed, baud, true);
  view.setUint32(TERMIOS2.c_ospeed, baud, true);
  bytes[TERMIOS2.c_cc + TTY.VMIN] = 1;
  checked(libc().ioctl(fd, BigInt(TTY.TCSETS2), bytes), `Cannot set ${path} to ${baud} baud`);
  libc().ioctlValue(fd, BigInt(TTY.TCFLSH), BigInt(TTY.TCIOFLUSH));
}
