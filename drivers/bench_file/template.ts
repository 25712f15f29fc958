import type { ChannelSpec } from "../../rig/channels.ts";
import type { ChannelKind } from "../../rig/ports.ts";
import type { Suite } from "../../rig/suite.ts";
import { BENCH_FORMAT, BENCH_VERSION } from "./schema.ts";

// Not a number, so that no made-up accuracy is ever used by mistake.
const ACCURACY = "accuracy: { absolute: FILL_IN, percent: FILL_IN }";

const INSTRUMENTS: Record<string, string> = {
  adapter: "{ driver: socketcan, interface: can0, bitrate: 500000 }",
  gpio: "{ driver: gpio, chip: gpiochip0 }",
  psu: `{ driver: scpi, model: rigol-dp800, address: 192.0.2.10, ${ACCURACY} }`,
  meter: "{ driver: scpi, model: keysight-34461a, address: 192.0.2.11 }",
  stack: `{ driver: scpi, model: bloomy-abs, address: 192.0.2.12, ${ACCURACY} }`,
  bus: "{ driver: i2c, bus: 1 }",
};

const USUAL: Record<ChannelKind, string> = {
  can: "instrument: adapter",
  digitalOut: "instrument: gpio, line: FILL_IN",
  digitalIn: "instrument: gpio, line: FILL_IN",
  analogOut: `manual: true, ${ACCURACY}`,
  analogIn: `manual: true, ${ACCURACY}`,
  supply: "instrument: psu, output: FILL_IN, current_limit: 0.5, max: 16",
  cells: "instrument: stack, current_limit: 0.5, max: 4.5",
  i2c: "instrument: bus",
  operator: "manual: true",
  component: "instrument: library",
  fixture: "facts: {}",
};

function suggestion(name: string, { kind, unit, description }: ChannelSpec): string {
  const usual = kind === "analogIn" && ["V", "A", "ohm"].includes(unit ?? "")
    ? `instrument: meter, range: ${{ V: 10, A: 0.1 }[unit!] ?? 10000}, ${ACCURACY}`
    : USUAL[kind];
  const lines = `${description}${unit ? ` (${unit})` : ""}.`.match(/\S.{0,110}(?=\s|$)|\S+/g)!;
  return [...lines, `${name}: { ${usual} }`].map((line) => `  # ${line}\n`).join("");
}

/**
 * A commented bench file for a suite. `example` is its minimal example, whose stand-in addresses are replaced by the
 * real ones that its comments name; the channels that it lacks follow as comments.
 */
export function benchTemplate(suite: Suite, example?: string): string {
  const start = example?.replace(/^simulated: .*\n/m, "").replace(/address: \S+ # really: /g, "address: ") ??
    `format: ${BENCH_FORMAT}\nversion: ${BENCH_VERSION}\ndevice: ${suite.device}\n\ninstruments:\n\nchannels:\n`;
  const others = Object.entries(suite.channels).filter(([name]) => !new RegExp(`^  ${name}:`, "m").test(start))
    .map(([name, spec]) => `\n${suggestion(name, spec)}`).join("");
  const instruments = Object.entries(INSTRUMENTS)
    .filter(([name]) => others.includes(`instrument: ${name}`) && !start.includes(`\n  ${name}:`))
    .map(([name, settings]) => `  # ${name}: ${settings}\n`).join("");
  return "# Check it with: packproof doctor --bench FILE. Take each accuracy from your instrument's data sheet.\n" +
    start.replace(/\nchannels:\n/, `${instruments}\nchannels:\n`) + others;
}
