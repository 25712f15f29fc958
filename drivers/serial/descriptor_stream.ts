import type { ByteStream } from "../link.ts";
import { ERRNO, errno, FILE, libc, SystemError } from "../linux/libc.ts";
import { watchReadable } from "../linux/watch_readable.ts";

const RETRY_MS = 5;
const STALL_MS = 2000;
const MOST_UNREAD = 1 << 20;

/** A stream on a non-blocking descriptor, which it comes to own. */
export function descriptorStream(fd: number, name: string): ByteStream {
  const buffer = new Uint8Array(4096);
  const unread: Uint8Array[] = [];
  let unreadBytes = 0;
  let arrived = (): void => {};
  let closed = false;
  let writing: Promise<unknown> = Promise.resolve();

  const close = (): void => {
    if (closed) return;
    closed = true;
    // The descriptor outlives this call by a moment, and must not keep the next user out.
    libc().flock(fd, FILE.LOCK_UN);
    unwatch().then(() => libc().close(fd));
    arrived();
  };
  const unwatch = watchReadable(fd, () => {
    const count = libc().read(fd, buffer, BigInt(buffer.length));
    if (count < 0 && (errno() === ERRNO.EAGAIN || errno() === ERRNO.EINTR)) return;
    if (count <= 0 || unreadBytes > MOST_UNREAD) return close();
    unread.push(buffer.slice(0, count));
    unreadBytes += count;
    arrived();
  });

  const writeAll = async (bytes: Uint8Array<ArrayBuffer>): Promise<void> => {
    let progressed = performance.now();
    while (bytes.length > 0) {
      if (closed) throw new Error(`${name} was unplugged or closed`);
      const count = libc().write(fd, bytes, BigInt(bytes.length));
      const code = errno();
      if (count > 0) [bytes, progressed] = [bytes.subarray(count), performance.now()];
      else if (count < 0 && code !== ERRNO.EAGAIN && code !== ERRNO.EINTR) {
        throw new SystemError(`cannot write to ${name}`, code);
      } else if (performance.now() - progressed > STALL_MS) throw new Error(`${name} takes no more data`);
      else await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  };
  return {
    close,
    async read(): Promise<Uint8Array | undefined> {
      if (unread.length === 0 && !closed) await new Promise<void>((resolve) => arrived = resolve);
      unreadBytes -= unread[0]?.length ?? 0;
      return unread.shift();
    },
    write(bytes): Promise<void> {
      const copy = Uint8Array.from(bytes);
      const written = writing.then(() => writeAll(copy));
      writing = written.catch(() => {});
      return written;
    },
  };
}
