// Version 2 of the GPIO character device, the same on x86-64 and arm64. ../linux/abi_test.ts checks each number.

export const GPIO = {
  GPIO_GET_CHIPINFO_IOCTL: 0x8044b401,
  GPIO_V2_GET_LINEINFO_IOCTL: 0xc100b405,
  GPIO_V2_GET_LINE_IOCTL: 0xc250b407,
  GPIO_V2_LINE_GET_VALUES_IOCTL: 0xc010b40e,
  GPIO_V2_LINE_SET_VALUES_IOCTL: 0xc010b40f,
  GPIO_MAX_NAME_SIZE: 32,
  GPIO_V2_LINE_FLAG_USED: 0x1,
  GPIO_V2_LINE_FLAG_INPUT: 0x4,
  GPIO_V2_LINE_FLAG_OUTPUT: 0x8,
  GPIO_V2_LINE_FLAG_EDGE_RISING: 0x10,
  GPIO_V2_LINE_FLAG_EDGE_FALLING: 0x20,
  GPIO_V2_LINE_FLAG_OPEN_DRAIN: 0x40,
  GPIO_V2_LINE_FLAG_OPEN_SOURCE: 0x80,
  GPIO_V2_LINE_FLAG_BIAS_PULL_UP: 0x100,
  GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN: 0x200,
  GPIO_V2_LINE_FLAG_BIAS_DISABLED: 0x400,
  GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES: 2,
  GPIO_V2_LINE_ATTR_ID_DEBOUNCE: 3,
  GPIO_V2_LINE_EVENT_RISING_EDGE: 1,
} as const;

export const GPIOCHIP_INFO = { size: 68, label: 32, lines: 64 } as const;
export const GPIO_V2_LINE_INFO = { size: 256, name: 0, consumer: 32, offset: 64, flags: 72 } as const;
export const GPIO_V2_LINE_VALUES = { size: 16, bits: 0, mask: 8 } as const;
export const GPIO_V2_LINE_EVENT = { size: 48, timestamp_ns: 0, id: 8, line_seqno: 20 } as const;
export const GPIO_V2_LINE_REQUEST = {
  size: 592,
  offsets: 0,
  consumer: 256,
  "config.flags": 288,
  "config.num_attrs": 296,
  "config.attrs[0].attr.id": 320,
  "config.attrs[0].attr.values": 328,
  "config.attrs[0].mask": 336,
  num_lines: 560,
  event_buffer_size: 564,
  fd: 588,
} as const;
