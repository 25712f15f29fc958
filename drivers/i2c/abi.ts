// Numbers and layouts of i2c-dev, the same on x86-64 and arm64. ../linux/abi_test.ts checks each.

export const I2C = {
  I2C_SLAVE: 0x703,
  I2C_FUNCS: 0x705,
  I2C_RDWR: 0x707,
  I2C_SMBUS: 0x720,
  I2C_M_RD: 1,
  I2C_FUNC_I2C: 1,
  I2C_FUNC_SMBUS_I2C_BLOCK: 0x0c000000,
  I2C_SMBUS_WRITE: 0,
  I2C_SMBUS_READ: 1,
  I2C_SMBUS_I2C_BLOCK_DATA: 8,
  I2C_SMBUS_BLOCK_MAX: 32,
} as const;

export const I2C_MSG = { size: 16, addr: 0, flags: 2, len: 4, buf: 8 } as const;
export const I2C_RDWR_IOCTL_DATA = { size: 16, msgs: 0, nmsgs: 8 } as const;
export const I2C_SMBUS_IOCTL_DATA = { size: 16, read_write: 0, command: 1, data: 8 } as const;
/** That struct has a field named `size`, which holds the kind of transfer. */
export const SMBUS_KIND_OFFSET = 4;
