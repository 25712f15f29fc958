import { basename } from "node:path";
import { suggest } from "../../formats/nearest.ts";
import { entriesLike, realPath } from "../linux/kernel_files.ts";
import { checked, libc, textAt } from "../linux/libc.ts";
import { openDevice } from "../linux/open_device.ts";
import { GPIO, GPIO_V2_LINE_INFO as INFO, GPIOCHIP_INFO } from "./abi.ts";

/** A line of a chip. */
export interface LineInfo {
  offset: number;
  name: string;
  /** Who holds it, if anyone does. */
  user?: string;
}

/** A GPIO chip as it was when it was read. */
export interface Chip {
  path: string;
  label: string;
  lines: LineInfo[];
}

/** Calls `use` with a chip's descriptor. */
export function withChip<T>(path: string, use: (fd: number) => T): T {
  const fd = openDevice(path, () => ({ missing: 'List the chips with "gpiodetect".', group: "gpio" }));
  try {
    return use(fd);
  } finally {
    libc().close(fd);
  }
}

function readLine(fd: number, path: string, offset: number): LineInfo {
  const bytes = new Uint8Array(INFO.size);
  const view = new DataView(bytes.buffer);
  view.setUint32(INFO.offset, offset, true);
  const what = `Cannot read line ${offset} of ${path} (Linux 5.10 or later is needed)`;
  checked(libc().ioctl(fd, BigInt(GPIO.GPIO_V2_GET_LINEINFO_IOCTL), bytes), what);
  const used = view.getUint32(INFO.flags, true) & GPIO.GPIO_V2_LINE_FLAG_USED;
  const user = used ? textAt(bytes, INFO.consumer, GPIO.GPIO_MAX_NAME_SIZE) || "the kernel" : undefined;
  return { offset, name: textAt(bytes, INFO.name, GPIO.GPIO_MAX_NAME_SIZE), user };
}

function readChip(path: string): Chip {
  return withChip(path, (fd) => {
    const bytes = new Uint8Array(GPIOCHIP_INFO.size);
    checked(libc().ioctl(fd, BigInt(GPIO.GPIO_GET_CHIPINFO_IOCTL), bytes), `${path} is no GPIO chip`);
    const length = new DataView(bytes.buffer).getUint32(GPIOCHIP_INFO.lines, true);
    const lines = Array.from({ length }, (_, offset) => readLine(fd, path, offset));
    return { path: realPath(path), label: textAt(bytes, GPIOCHIP_INFO.label, GPIO.GPIO_MAX_NAME_SIZE), lines };
  });
}

/** Every chip of this computer. */
export function allChips(): Chip[] {
  // Raspberry Pi OS links gpiochip4 to gpiochip0.
  const paths = new Set(entriesLike(/^gpiochip\d+$/).map(realPath));
  return [...paths].map(readChip);
}

/** Whether a bench file names a chip by its label, and not by its device. */
export function isLabel(name: string): boolean {
  return !/^(\/|gpiochip\d+$)/.test(name);
}

/** The chip with this path, device name or label. */
export function findChip(name: string): Chip {
  if (!isLabel(name)) return readChip(name.startsWith("/") ? name : `/dev/${name}`);
  const chips = allChips();
  const matches = chips.filter(({ label }) => label === name);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new Error(`Several GPIO chips are labelled ${name}. Use ${matches.map(({ path }) => path).join(" or ")}.`);
  }
  const names = chips.flatMap(({ label, path }) => [label, basename(path)]);
  throw new Error(`There is no GPIO chip ${name}. ${chips.length ? suggest(name, names) : "This computer has none."}`);
}

/** The line with this offset or name. */
export function findLine({ label, lines }: Chip, line: number | string): LineInfo {
  const matches = lines.filter(({ offset, name }) => line === offset || line === name);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw new Error(`Several lines of ${label} are named ${line}. Give the line's offset.`);
  const names = lines.map(({ name }) => name).filter((name) => name !== "");
  const byName = typeof line === "string" && names.length > 0;
  throw new Error(`${label} has no line ${line}. ${byName ? suggest(line, names) : `Use 0 to ${lines.length - 1}.`}`);
}
