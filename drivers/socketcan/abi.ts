// Numbers and layouts of the kernel's headers, the same on x86-64 and arm64. ../linux/abi_test.ts checks each.

export const SOCKET = {
  AF_CAN: 29,
  SOCK_RAW: 3,
  CAN_RAW: 1,
  SOL_SOCKET: 1,
  SO_RCVBUF: 8,
  SO_RCVBUFFORCE: 33,
  SO_TIMESTAMPNS: 35,
  SO_MEMINFO: 55,
  SK_MEMINFO_DROPS: 8,
  SOL_CAN_RAW: 101,
  CAN_RAW_FILTER: 1,
  CAN_RAW_ERR_FILTER: 2,
  CAN_RAW_RECV_OWN_MSGS: 4,
  CAN_RAW_FD_FRAMES: 5,
  MSG_CONFIRM: 0x800,
  ARPHRD_CAN: 280,
  IFF_UP: 1,
  CAP_NET_ADMIN: 12,
} as const;

export const CAN = {
  CAN_MTU: 16,
  CANFD_MTU: 72,
  CAN_EFF_FLAG: 0x80000000,
  CAN_RTR_FLAG: 0x40000000,
  CAN_ERR_FLAG: 0x20000000,
  CAN_EFF_MASK: 0x1fffffff,
  CAN_ERR_MASK: 0x1fffffff,
  CAN_CTRLMODE_LOOPBACK: 1,
  CAN_CTRLMODE_LISTENONLY: 2,
} as const;

export const CAN_ERROR = {
  CAN_ERR_TX_TIMEOUT: 0x1,
  CAN_ERR_LOSTARB: 0x2,
  CAN_ERR_CRTL: 0x4,
  CAN_ERR_PROT: 0x8,
  CAN_ERR_TRX: 0x10,
  CAN_ERR_ACK: 0x20,
  CAN_ERR_BUSOFF: 0x40,
  CAN_ERR_BUSERROR: 0x80,
  CAN_ERR_CRTL_RX_OVERFLOW: 0x1,
  CAN_ERR_CRTL_TX_OVERFLOW: 0x2,
  CAN_ERR_CRTL_RX_WARNING: 0x4,
  CAN_ERR_CRTL_TX_WARNING: 0x8,
  CAN_ERR_CRTL_RX_PASSIVE: 0x10,
  CAN_ERR_CRTL_TX_PASSIVE: 0x20,
} as const;

export const CANFD_FRAME = { size: 72, can_id: 0, len: 4, data: 8 } as const;
export const SOCKADDR_CAN = { size: 24, can_family: 0, can_ifindex: 4 } as const;
export const IOVEC = { size: 16, iov_base: 0, iov_len: 8 } as const;
export const CMSGHDR = { size: 16 } as const;
export const TIMESPEC = { size: 16, tv_sec: 0, tv_nsec: 8 } as const;
export const CAN_BITTIMING = { size: 32, bitrate: 0 } as const;
export const CAN_CTRLMODE = { size: 8, flags: 4 } as const;
export const MMSGHDR = {
  size: 64,
  "msg_hdr.msg_iov": 16,
  "msg_hdr.msg_iovlen": 24,
  "msg_hdr.msg_control": 32,
  "msg_hdr.msg_controllen": 40,
  "msg_hdr.msg_flags": 48,
  msg_len: 56,
} as const;
