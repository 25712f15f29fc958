import type { Clock } from "../../rig/clock.ts";
import { messageOf } from "../../rig/errors.ts";
import type { I2cPort } from "../../rig/ports.ts";
import { I2C } from "./abi.ts";
import type { I2cBus } from "./i2c_bus.ts";

/** The name of the kernel's i2c-stub adapter, whose chips are plain memory. */
export const STUB = "SMBus stub driver";

const PERIOD = 0.02;
const [REGISTERS, WIDEST, BLOCK] = [256, 4, I2C.I2C_SMBUS_BLOCK_MAX];

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);

/** Copies one chip's registers. Which there are shows once the unit first answers. */
function copier(stub: I2cBus, unit: I2cPort, address: number): () => Promise<void> {
  let registers = range(0, REGISTERS);
  let written = new Uint8Array(REGISTERS);
  return async () => {
    // A stub chip cannot fall silent; all ones is what an idle bus reads as.
    const memory = new Uint8Array(REGISTERS).fill(0xff);
    const answering: number[] = [];
    for (const register of registers) {
      const read = unit.read(address, register, Math.min(WIDEST, REGISTERS - register));
      const bytes = read instanceof Promise ? await read : read;
      if (bytes) answering.push(register);
      if (bytes) memory.set(bytes, register);
    }
    if (answering.length > 0 && registers.length === REGISTERS) registers = answering;
    for (let start = 0; start < REGISTERS; start += BLOCK) {
      const block = memory.subarray(start, start + BLOCK);
      if (block.some((byte, index) => byte !== written[start + index])) stub.write(address, start, block);
    }
    written = memory;
  };
}

/** Keeps the chips of i2c-stub filled with a simulated unit's registers. The rig's writes do not reach the unit. */
export function mirrorRegisters(stub: I2cBus, unit: I2cPort, clock: Clock, warn: (text: string) => void): () => void {
  if (stub.adapter !== STUB) {
    throw new Error('Cannot simulate on a real I2C bus. Make one with "sudo modprobe i2c-stub chip_addr=0x28".');
  }
  const copiers = range(0x08, 0x78).filter((address) => stub.read(address, 0, 1))
    .map((address) => copier(stub, unit, address));
  return clock.every(PERIOD, () => copiers.forEach((copy) => copy().catch((thrown) => warn(messageOf(thrown)))), 0);
}
