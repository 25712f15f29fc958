// SPDX-License-Identifier: MIT
// A full I2C adapter for the guest, since i2c-stub makes SMBus transfers only. It has two memories: at 0x50 one with
// one-byte register numbers, and at 0x51 one with two-byte numbers. Address 0x52 jams the bus.
#include <linux/i2c.h>
#include <linux/module.h>

static u8 memory[2][65536];

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
	u16 cursor = 0;
	int m, i;

	for (m = 0; m < count; m++) {
		struct i2c_msg *message = &messages[m];
		int chip = message->addr - 0x50;

		if (chip == 2)
			return -ETIMEDOUT;
		if (chip != 0 && chip != 1)
			return -ENXIO;
		for (i = 0; i < message->len; i++) {
			if (message->flags & I2C_M_RD)
				message->buf[i] = memory[chip][cursor++];
			else if (i <= chip)
				cursor = cursor << 8 | message->buf[i];
			else
				memory[chip][cursor++] = message->buf[i];
		}
	}
	return count;
}

static u32 abilities(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = { .master_xfer = transfer, .functionality = abilities };
static struct i2c_adapter adapter = { .owner = THIS_MODULE, .algo = &algorithm, .name = "test memory" };

module_driver(adapter, i2c_add_adapter, i2c_del_adapter);
MODULE_LICENSE("Dual MIT/GPL");
