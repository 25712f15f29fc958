// Deno's event loop cannot wait on a foreign descriptor, so one thread waits in poll() for all of them.
import { checked, FILE, libc } from "./libc.ts";

/** The size and fields of `struct pollfd`, and the event waited for. */
export const POLL = { size: 8, fd: 0, events: 4, revents: 6, POLLIN: 1 } as const;

interface Watch {
  fd: number;
  ready(): void;
}

// On a busy bus, waking for each frame would cost more than the frames. After a run of quick wakes, let them gather.
const [QUICK_MS, QUICK_WAKES, GATHER_MS] = [1, 16, 2];

const watches = new Set<Watch>();
const counter = new BigUint64Array(1);
let doorbell: number | undefined;
let waiting: Promise<unknown> | undefined;

async function serve(bell: number): Promise<void> {
  let quickWakes = 0;
  while (watches.size > 0) {
    const began = performance.now();
    const polled = [{ fd: bell, ready: (): void => void libc().read(bell, counter, 8n) }, ...watches];
    const table = new DataView(new ArrayBuffer(POLL.size * polled.length));
    for (const [index, { fd }] of polled.entries()) {
      table.setInt32(index * POLL.size + POLL.fd, fd, true);
      table.setInt16(index * POLL.size + POLL.events, POLL.POLLIN, true);
    }
    await (waiting = libc().pollInThread(new Uint8Array(table.buffer), BigInt(polled.length), -1));
    quickWakes = performance.now() - began < QUICK_MS ? quickWakes + 1 : 0;
    if (quickWakes > QUICK_WAKES) await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
    for (const [index, watch] of polled.entries()) {
      if (table.getInt16(index * POLL.size + POLL.revents, true) === 0) continue;
      try {
        if (index === 0 || watches.has(watch)) watch.ready();
      } catch (thrown) {
        reportError(thrown);
      }
    }
  }
  waiting = undefined;
}

function ring(): void {
  libc().write(doorbell!, BigUint64Array.of(1n), 8n);
}

/**
 * Calls `ready` whenever `fd` has data, an error or a hang-up. The function returned ends that at once, and resolves
 * when the thread has let go of the descriptor, so that closing it then frees the device.
 */
export function watchReadable(fd: number, ready: () => void): () => Promise<void> {
  doorbell ??= checked(libc().eventfd(0, FILE.O_NONBLOCK | FILE.O_CLOEXEC), "Cannot create an event descriptor");
  const watch = { fd, ready };
  watches.add(watch);
  if (waiting) ring();
  else void serve(doorbell);
  return async () => {
    if (watches.delete(watch)) ring();
    await waiting;
  };
}
