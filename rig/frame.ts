/** A CAN data or remote frame, as seen on a bus or read from a log. */
export interface Frame {
  /** Seconds on the trace's time base; `NaN` where a log gives the frame no time. */
  t: number;
  /** The identifier, without flag bits. */
  id: number;
  /** Whether the identifier has 29 bits. */
  extended: boolean;
  /** Whether this is a CAN FD frame. */
  fd: boolean;
  /** Whether this is a remote frame; its `data` is empty. */
  remote: boolean;
  /** The payload. */
  data: Uint8Array;
}

/** A frame to send; the flags default to false. */
export interface OutgoingFrame {
  /** The identifier, without flag bits. */
  id: number;
  /** The payload. */
  data: Uint8Array;
  /** Whether the identifier has 29 bits. */
  extended?: boolean;
  /** Whether to send it as CAN FD. */
  fd?: boolean;
  /** Whether it is a remote frame. */
  remote?: boolean;
}

/** Readers lend one frame object again and again; this makes one that can be kept. */
export function copyFrame({ t, id, extended, fd, remote, data }: Frame): Frame {
  return { t, id, extended, fd, remote, data: data.slice() };
}

/** Completes an outgoing frame with its time. The payload is shared, not copied. */
export function stamped(frame: OutgoingFrame, t: number): Frame {
  const { id, data, extended = false, fd = false, remote = false } = frame;
  return { t, id, extended, fd, remote, data };
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, "0"));

/** Upper-case hex with no separator. */
export function hexBytes(data: Uint8Array): string {
  let text = "";
  for (let i = 0; i < data.length; i++) text += HEX[data[i]];
  return text;
}

/** An identifier as people write it: `0x3C4`. */
export function hexId(id: number): string {
  return `0x${id.toString(16).toUpperCase().padStart(3, "0")}`;
}

/** The notation of can-utils: `3C4#0011`, `18EEFF80#R`, `123##0AABB`. */
export function frameText({ id, extended, fd, remote, data }: OutgoingFrame): string {
  const name = id.toString(16).toUpperCase().padStart(extended ? 8 : 3, "0");
  return name + (remote ? "#R" : (fd ? "##0" : "#") + hexBytes(data));
}
