import { checked, cString, libc } from "../linux/libc.ts";
import { GPIO, GPIO_V2_LINE_REQUEST as REQUEST, GPIO_V2_LINE_VALUES as VALUES } from "./abi.ts";
import { findChip, findLine, withChip } from "./chip.ts";

/** The kernel's flag for each pull resistor. */
export const BIAS = {
  "pull-up": GPIO.GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
  "pull-down": GPIO.GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
  none: GPIO.GPIO_V2_LINE_FLAG_BIAS_DISABLED,
  "as-is": 0,
} as const;

/** The kernel's flag for each kind of output stage. */
export const DRIVE = {
  "push-pull": 0,
  "open-drain": GPIO.GPIO_V2_LINE_FLAG_OPEN_DRAIN,
  "open-source": GPIO.GPIO_V2_LINE_FLAG_OPEN_SOURCE,
} as const;

/** A channel's settings in a bench file. */
export interface LineSettings {
  line: number | string;
  bias?: keyof typeof BIAS;
  drive?: keyof typeof DRIVE;
  debounce?: number;
}

// The most that the kernel grants.
const EVENT_BUFFER = 1024;

/** A line that this process holds. */
export class Line {
  readonly fd: number;
  /** As messages name it. */
  readonly name: string;

  /** An output's first level goes in with the request, as an attribute, so that the line never shows another. */
  constructor(chipName: string, line: number | string, flags: number, attribute?: { id: number; value: number }) {
    const chip = findChip(chipName);
    const { offset, user } = findLine(chip, line);
    this.name = `line ${line} of ${chip.label}`;
    if (user) throw new Error(`${this.name} is in use by ${user}. Stop that, or choose another line.`);
    const bytes = new Uint8Array(REQUEST.size);
    const view = new DataView(bytes.buffer);
    view.setUint32(REQUEST.offsets, offset, true);
    bytes.set(cString("packproof"), REQUEST.consumer);
    view.setUint32(REQUEST["config.flags"], flags, true);
    view.setUint32(REQUEST.num_lines, 1, true);
    view.setUint32(REQUEST.event_buffer_size, EVENT_BUFFER, true);
    if (attribute) {
      view.setUint32(REQUEST["config.num_attrs"], 1, true);
      view.setUint32(REQUEST["config.attrs[0].attr.id"], attribute.id, true);
      view.setUint32(REQUEST["config.attrs[0].attr.values"], attribute.value, true);
      view.setUint32(REQUEST["config.attrs[0].mask"], 1, true);
    }
    const request = BigInt(GPIO.GPIO_V2_GET_LINE_IOCTL);
    withChip(chip.path, (fd) => checked(libc().ioctl(fd, request, bytes), `Cannot take ${this.name}`));
    this.fd = view.getInt32(REQUEST.fd, true);
  }

  get(): boolean {
    return this.#values(GPIO.GPIO_V2_LINE_GET_VALUES_IOCTL, false, "read");
  }

  set(level: boolean): void {
    this.#values(GPIO.GPIO_V2_LINE_SET_VALUES_IOCTL, level, "set");
  }

  release(): void {
    libc().close(this.fd);
  }

  #values(request: number, level: boolean, verb: string): boolean {
    const values = new Uint8Array(VALUES.size);
    values[VALUES.bits] = +level;
    values[VALUES.mask] = 1;
    checked(libc().ioctl(this.fd, BigInt(request), values), `cannot ${verb} ${this.name}`);
    return values[VALUES.bits] === 1;
  }
}
