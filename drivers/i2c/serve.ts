import type { Clock } from "../../rig/clock.ts";
import { messageOf } from "../../rig/errors.ts";
import type { I2cPort } from "../../rig/ports.ts";
import { I2C } from "./abi.ts";
import type { I2cBus } from "./i2c_bus.ts";

/** The name of the kernel's i2c-stub adapter, whose chips are plain memory. */
export const STUB = "SMBus stub driver";

const PERIOD = 0.01;
const BLOCK = I2C.I2C_SMBUS_BLOCK_MAX;

/** Keeps the chips of i2c-stub filled with a simulated unit's registers. The rig's writes do not reach the unit. */
export function mirrorRegisters(stub: I2cBus, unit: I2cPort, clock: Clock, warn: (text: string) => void): () => void {
  if (stub.adapter !== STUB) {
    throw new Error('Cannot simulate on a real I2C bus. Make one with "sudo modprobe i2c-stub chip_addr=0x28,0x29".');
  }
  const addresses = Array.from({ length: 0x70 }, (_, index) => 8 + index).filter((address) => stub.read(address, 0, 1));
  const copy = async (): Promise<void> => {
    for (const address of addresses) {
      const bytes = await unit.read(address, 0, BLOCK);
      // A stub chip cannot fall silent; all ones is what an idle bus reads as.
      stub.write(address, 0, bytes ?? new Uint8Array(BLOCK).fill(0xff));
    }
  };
  return clock.every(PERIOD, () => void copy().catch((thrown) => warn(messageOf(thrown))), 0);
}
