import { basename } from "node:path";
import { CannotRun } from "../../rig/errors.ts";
import type { ChannelInfo, I2cPort } from "../../rig/ports.ts";
import { attribute, entriesLike, exists, realPath } from "../linux/kernel_files.ts";
import { addressOf, checked, ERRNO, errno, libc, SystemError } from "../linux/libc.ts";
import { openDevice, type Remedies } from "../linux/open_device.ts";
import { I2C, I2C_MSG, I2C_RDWR_IOCTL_DATA, I2C_SMBUS_IOCTL_DATA as SMBUS, SMBUS_KIND_OFFSET } from "./abi.ts";

const MOST_BYTES = 8192;
// Adapters' drivers differ in how they say that nobody acknowledged.
const NO_ACKNOWLEDGE: number[] = [ERRNO.ENXIO, ERRNO.EREMOTEIO, ERRNO.ENODEV];

const hex = (value: number): string => `0x${value.toString(16).toUpperCase().padStart(2, "0")}`;

function remedies(): Remedies {
  const present = entriesLike(/^i2c-\d+$/);
  const enable = 'Run "sudo modprobe i2c-dev"; on a Raspberry Pi, also enable I2C in raspi-config.';
  return { missing: present.length > 0 ? `This computer has ${present.join(", ")}.` : enable, group: "i2c" };
}

/** An I2C adapter. A transfer holds up the event loop for its length: about 0.1 ms a byte at 100 kHz. */
export class I2cBus implements I2cPort {
  readonly kind = "i2c";
  readonly info: ChannelInfo = { timeUncertainty: 0.0001, clockTolerance: 0.0005 };
  /** What the kernel calls the adapter. */
  readonly adapter: string;
  readonly #path: string;
  readonly #registerBytes: number;
  readonly #plain: boolean;
  // The kernel is given these by address, so they live as long as the bus does.
  readonly #sent = new Uint8Array(MOST_BYTES);
  readonly #received = new Uint8Array(MOST_BYTES);
  readonly #messages = new DataView(new ArrayBuffer(2 * I2C_MSG.size));
  #fd: number;

  constructor(path: string, registerBytes = 1) {
    [this.#path, this.#registerBytes] = [path, registerBytes];
    this.#fd = openDevice(path, remedies);
    this.adapter = attribute(`/sys/class/i2c-dev/${basename(realPath(path))}/name`) ?? "";
    const abilities = new Uint32Array(2);
    const isBus = libc().ioctl(this.#fd, BigInt(I2C.I2C_FUNCS), abilities) >= 0;
    this.#plain = (abilities[0] & I2C.I2C_FUNC_I2C) !== 0;
    const blocks = (abilities[0] & I2C.I2C_FUNC_SMBUS_I2C_BLOCK) === I2C.I2C_FUNC_SMBUS_I2C_BLOCK;
    if (this.#plain || (blocks && registerBytes === 1)) return;
    this.close();
    throw new Error(
      isBus
        ? `${path} is an SMBus adapter that cannot make these transfers. Use a full I2C adapter.`
        : `${path} is no I2C bus. ${remedies().missing}`,
    );
  }

  read(address: number, register: number, length: number): Uint8Array | undefined {
    const start = this.#begin(address, register, length);
    if (this.#plain) return this.#transfer(address, start, length) ? this.#received.slice(0, length) : undefined;
    return this.#block(register, I2C.I2C_SMBUS_READ, length) ? this.#sent.slice(1, 1 + length) : undefined;
  }

  write(address: number, register: number, data: Uint8Array): boolean {
    const start = this.#begin(address, register, data.length);
    this.#sent.set(data, start);
    if (this.#plain) return this.#transfer(address, start + data.length, 0);
    return this.#block(register, I2C.I2C_SMBUS_WRITE, data.length);
  }

  recover(): void {
    this.close();
    this.#fd = openDevice(this.#path, remedies);
  }

  close(): void {
    if (this.#fd >= 0) libc().close(this.#fd);
    this.#fd = -1;
  }

  /** Chooses the device, puts the register's number into the outgoing bytes, and says how many it took. */
  #begin(address: number, register: number, length: number): number {
    const [path, width] = [this.#path, this.#registerBytes];
    const most = this.#plain ? MOST_BYTES - width : I2C.I2C_SMBUS_BLOCK_MAX;
    if (length > most) throw new CannotRun(`${path} moves at most ${most} bytes at a time, not ${length}`);
    if (register >= 256 ** width) throw new CannotRun(`register ${hex(register)} needs "register_bytes: 2"`);
    // The reserved addresses reach every device at once, or change the bus's mode.
    if (address < 0x08 || address > 0x77) throw new CannotRun(`${hex(address)} is no I2C device's address`);
    const chosen = libc().ioctlValue(this.#fd, BigInt(I2C.I2C_SLAVE), BigInt(address));
    if (chosen < 0 && errno() === ERRNO.EBUSY) {
      throw new Error(`a kernel driver has address ${hex(address)} on ${path}`);
    }
    checked(chosen, `cannot address ${hex(address)} on ${path}`);
    this.#sent.set(width === 2 ? [register >> 8, register] : [register]);
    return width;
  }

  // One transfer with a repeated start, so that nothing comes between the register's number and its value.
  #transfer(address: number, sent: number, received: number): boolean {
    const parts = [[0, sent, this.#sent], [I2C.I2C_M_RD, received, this.#received]] as const;
    for (const [index, [flags, length, buffer]] of parts.entries()) {
      const at = index * I2C_MSG.size;
      this.#messages.setUint16(at + I2C_MSG.addr, address, true);
      this.#messages.setUint16(at + I2C_MSG.flags, flags, true);
      this.#messages.setUint16(at + I2C_MSG.len, length, true);
      this.#messages.setBigUint64(at + I2C_MSG.buf, addressOf(buffer), true);
    }
    const request = new DataView(new ArrayBuffer(I2C_RDWR_IOCTL_DATA.size));
    const count = received > 0 ? 2 : 1;
    request.setBigUint64(I2C_RDWR_IOCTL_DATA.msgs, addressOf(this.#messages), true);
    request.setUint32(I2C_RDWR_IOCTL_DATA.nmsgs, count, true);
    return this.#call(I2C.I2C_RDWR, request) === count;
  }

  #block(register: number, direction: number, length: number): boolean {
    const request = new DataView(new ArrayBuffer(SMBUS.size));
    request.setUint8(SMBUS.read_write, direction);
    request.setUint8(SMBUS.command, register);
    request.setUint32(SMBUS_KIND_OFFSET, I2C.I2C_SMBUS_I2C_BLOCK_DATA, true);
    request.setBigUint64(SMBUS.data, addressOf(this.#sent), true);
    this.#sent[0] = length;
    if (this.#call(I2C.I2C_SMBUS, request) < 0) return false;
    if (this.#sent[0] !== length) throw new Error(`${this.#path} moved ${this.#sent[0]} of ${length} bytes`);
    return true;
  }

  #call(code: number, request: DataView<ArrayBuffer>): number {
    const result = libc().ioctl(this.#fd, BigInt(code), new Uint8Array(request.buffer));
    const why = errno();
    if (result >= 0) return result;
    if (!exists(this.#path)) throw new Error(`${this.#path} was unplugged`);
    if (!NO_ACKNOWLEDGE.includes(why)) throw new SystemError(`a transfer on ${this.#path} failed`, why);
    return result;
  }
}
