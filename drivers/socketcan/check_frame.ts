import { hexId, type OutgoingFrame } from "../../rig/frame.ts";

/** Refuses a frame that an adapter would cut short or send under another identifier. */
export function checkFrame({ id, data, extended, fd, remote }: OutgoingFrame): void {
  const [bits, bytes] = [extended ? 29 : 11, fd ? 64 : 8];
  if (!Number.isInteger(id) || id < 0 || id >= 2 ** bits) {
    throw new Error(`cannot send ${hexId(id)}: it is no ${bits}-bit identifier`);
  }
  if (data.length > bytes) throw new Error(`cannot send ${data.length} bytes in ${hexId(id)}: ${bytes} is the most`);
  if (fd && remote) throw new Error(`cannot send ${hexId(id)}: CAN FD has no remote frames`);
}
