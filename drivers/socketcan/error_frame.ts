import { CAN_ERROR as E } from "./abi.ts";

/** What an error frame tells. With neither field it is news of no error, such as a restart or a lost arbitration. */
export interface ErrorReport {
  /** What went wrong on the bus. */
  description?: string;
  /** Why the recording can no longer be trusted. */
  fault?: string;
}

/** Reads one of the kernel's error frames. */
export function readErrorFrame(classes: number, data: Uint8Array): ErrorReport {
  const controller = classes & E.CAN_ERR_CRTL ? data[1] : 0;
  const found: [number, string][] = [
    [classes & E.CAN_ERR_PROT, "protocol violation"],
    [classes & E.CAN_ERR_ACK, "no acknowledgement"],
    [classes & E.CAN_ERR_TRX, "transceiver fault"],
    [classes & E.CAN_ERR_TX_TIMEOUT, "transmit time-out"],
    [controller & (E.CAN_ERR_CRTL_RX_WARNING | E.CAN_ERR_CRTL_TX_WARNING), "error-warning"],
    [controller & (E.CAN_ERR_CRTL_RX_PASSIVE | E.CAN_ERR_CRTL_TX_PASSIVE), "error-passive"],
    [classes & E.CAN_ERR_BUSOFF, "bus-off"],
  ];
  const words = found.filter(([bits]) => bits).map(([, text]) => text).join(", ");
  const description = words || (classes & E.CAN_ERR_BUSERROR ? "bus error" : undefined);
  if (classes & E.CAN_ERR_BUSOFF) {
    return { description, fault: "went bus-off and hears nothing. Check the wiring, termination and bit rate." };
  }
  const overflowed = controller & (E.CAN_ERR_CRTL_RX_OVERFLOW | E.CAN_ERR_CRTL_TX_OVERFLOW);
  return { description, fault: overflowed ? "lost frames: its controller overflowed" : undefined };
}
