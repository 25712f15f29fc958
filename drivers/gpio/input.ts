import type { Cancel, Clock } from "../../rig/clock.ts";
import type { ChannelInfo, DigitalInPort } from "../../rig/ports.ts";
import { CLOCKS, KernelClock } from "../linux/kernel_clock.ts";
import { ERRNO, errno, FILE, libc, SystemError } from "../linux/libc.ts";
import { Listeners } from "../linux/listeners.ts";
import { watchReadable } from "../linux/watch_readable.ts";
import { GPIO, GPIO_V2_LINE_EVENT as EVENT } from "./abi.ts";
import { BIAS, Line, type LineSettings } from "./line.ts";

type EdgeListener = (level: boolean, t: number) => void;

const BOTH_EDGES = GPIO.GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO.GPIO_V2_LINE_FLAG_EDGE_FALLING;
const POLL_INTERVAL = 0.005;

/** A GPIO line that the rig reads, with the kernel's stamp on each edge. It is taken by the first `recover`. */
export class GpioInput implements DigitalInPort {
  readonly kind = "digitalIn";
  readonly info: ChannelInfo;
  /** Absent on a chip that has no interrupt for the line; the rig then polls. */
  onEdge?: (listener: EdgeListener) => Cancel = (listener) => this.#edgeListeners.add(listener);
  readonly #chip: string;
  readonly #settings: LineSettings;
  readonly #stamps: KernelClock;
  readonly #edgeListeners = new Listeners<EdgeListener>();
  readonly #faultListeners = new Listeners<(error: Error) => void>();
  readonly #events = new Uint8Array(1024 * EVENT.size);
  #line?: Line;
  #unwatch?: () => Promise<void>;
  #last: { number: number; level?: boolean } = { number: 0 };

  constructor(chip: string, settings: LineSettings, clock: Clock) {
    this.#chip = chip;
    this.#settings = settings;
    this.#stamps = new KernelClock(CLOCKS.CLOCK_MONOTONIC, clock);
    // The kernel stamps a debounced edge once it has settled, up to two ticks late.
    const late = settings.debounce ? settings.debounce + 0.02 : 0;
    this.info = { timeUncertainty: 0.0005 + late, clockTolerance: 0.0005 };
  }

  read(): boolean {
    // Older edges must not arrive after this newer level.
    this.flush();
    if (!this.#line) throw new Error(`line ${this.#settings.line} of ${this.#chip} is gone`);
    return this.#line.get();
  }

  onFault(listener: (error: Error) => void): Cancel {
    return this.#faultListeners.add(listener);
  }

  flush(): void {
    const line = this.#line;
    if (!line || !this.onEdge) return;
    const bytes = libc().read(line.fd, this.#events, BigInt(this.#events.length));
    if (bytes < 0 && errno() !== ERRNO.EAGAIN && errno() !== ERRNO.EINTR) {
      const error = new SystemError(`cannot watch ${line.name}`);
      void this.close();
      return this.#fault(error);
    }
    const view = new DataView(this.#events.buffer);
    for (let at = 0; at < bytes; at += EVENT.size) {
      const stamp = view.getBigUint64(at + EVENT.timestamp_ns, true);
      const t = this.#stamps.toBench(Number(stamp / 1_000_000_000n), Number(stamp % 1_000_000_000n));
      const level = view.getUint32(at + EVENT.id, true) === GPIO.GPIO_V2_LINE_EVENT_RISING_EDGE;
      const number = view.getUint32(at + EVENT.line_seqno, true);
      const [missed, repeated] = [(number - this.#last.number - 1) >>> 0, level === this.#last.level];
      this.#last = { number, level };
      if (missed > 0) this.#fault(new Error(`the kernel dropped ${missed} edges of ${line.name}`));
      for (const listener of this.#edgeListeners.all) {
        // The same level twice is a pulse that was over before the kernel looked.
        if (repeated && missed === 0) listener(!level, t);
        listener(level, t);
      }
    }
  }

  async recover(): Promise<void> {
    try {
      this.read();
    } catch {
      await this.close();
      this.#take();
    }
  }

  async close(): Promise<void> {
    const line = this.#line;
    this.#line = undefined;
    await this.#unwatch?.();
    line?.release();
  }

  #take(): void {
    const { line, bias = "as-is", debounce } = this.#settings;
    const flags = GPIO.GPIO_V2_LINE_FLAG_INPUT | BIAS[bias];
    const attribute = debounce ? { id: GPIO.GPIO_V2_LINE_ATTR_ID_DEBOUNCE, value: debounce * 1e6 } : undefined;
    try {
      this.#line = new Line(this.#chip, line, flags | BOTH_EDGES, attribute);
    } catch (thrown) {
      const noInterrupt = thrown instanceof SystemError &&
        (thrown.code === ERRNO.ENXIO || thrown.code === ERRNO.ENODEV);
      if (!noInterrupt) throw thrown;
      this.#line = new Line(this.#chip, line, flags, attribute);
      this.onEdge = undefined;
      this.info.pollInterval ??= POLL_INTERVAL;
      return;
    }
    this.#last = { number: 0 };
    libc().fcntl(this.#line.fd, FILE.F_SETFL, FILE.O_NONBLOCK);
    this.#unwatch = watchReadable(this.#line.fd, () => this.flush());
  }

  #fault(error: Error): void {
    for (const listener of this.#faultListeners.all) listener(error);
  }
}
