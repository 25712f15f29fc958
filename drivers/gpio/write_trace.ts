import { basename } from "node:path";
import { attribute, entriesLike, exists, setAttribute } from "../linux/kernel_files.ts";
import { checked, cString, FILE, libc } from "../linux/libc.ts";
import { watchReadable } from "../linux/watch_readable.ts";
import type { Chip } from "./chip.ts";

const TRACING = "/sys/kernel/tracing";

/**
 * Reports each write to a chip's lines, until the function returned is called. gpio-sim gives no notice of a change,
 * and polling would miss a short pulse, so this reads the kernel's trace.
 */
export function traceWrites(chip: Chip, written: (offset: number, level: boolean) => void): () => Promise<void> {
  const numbered = entriesLike(/^gpiochip/, "/sys/class/gpio").find((path) =>
    attribute(`${path}/label`) === chip.label
  );
  const base = Number(attribute(`${numbered}/base`));
  const instance = `${TRACING}/instances/packproof-${basename(chip.path)}`;
  libc().mkdir(cString(instance), 0o700);
  if (!numbered || !exists(instance)) {
    throw new Error(
      `Cannot follow ${chip.label}'s lines. That needs root, CONFIG_GPIO_SYSFS and tracefs on ${TRACING}.`,
    );
  }
  setAttribute(`${instance}/buffer_size_kb`, "256");
  setAttribute(`${instance}/buffer_percent`, "0");
  setAttribute(`${instance}/events/gpio/gpio_value/filter`, "get == 0");
  setAttribute(`${instance}/events/gpio/gpio_value/enable`, "1");
  const flags = FILE.O_RDONLY | FILE.O_NONBLOCK | FILE.O_CLOEXEC;
  const fd = checked(libc().open(cString(`${instance}/trace_pipe`), flags), `Cannot read ${instance}`);
  const bytes = new Uint8Array(16384);
  const drain = (): void => {
    for (let length; (length = libc().read(fd, bytes, BigInt(bytes.length))) > 0;) {
      for (const [, line, level] of new TextDecoder().decode(bytes.subarray(0, length)).matchAll(/(\d+) set (\d)/g)) {
        written(+line - base, level === "1");
      }
    }
  };
  const unwatch = watchReadable(fd, drain);
  return async () => {
    await unwatch();
    libc().close(fd);
    libc().remove(cString(instance));
  };
}
