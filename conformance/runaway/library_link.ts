import type {
  CallReply,
  CallRequest,
  FailureReply,
  FieldValues,
  LoadReply,
  LoadRequest,
  Scalar,
} from "../../formats/library_calls.ts";
import type { Outputs, Values } from "./binding.ts";
import type { RunawayBench, RunawayTrace } from "./clause.ts";
import type { Link, Observed } from "./link.ts";
import { INPUTS, keysOf, PARAMETERS } from "./ports.ts";
import { type StructureMap, structureOf } from "./structure_map.ts";
import { settable } from "./trial.ts";

type Exchange = { request: LoadRequest | CallRequest; reply: LoadReply | CallReply | FailureReply };

const scalar = (value: number): Scalar => Number.isFinite(value) ? value : String(value) as Scalar;

/** How a library differs from what the profile says of it. */
function mismatches({ missing, sizes }: LoadReply, { structures }: StructureMap): string[] {
  const resized = Object.entries(sizes).filter(([name, size]) => size !== structures[name]?.size);
  return [
    ...missing.map((name) => `it does not export ${name}`),
    ...resized.map(([name, size]) =>
      `${structures[name]?.symbol} has ${size} bytes, but library.${name} lays out ${structures[name]?.size}`
    ),
  ];
}

/** Compiled code. One call of its step function is one cycle, however little time it takes. */
export class LibraryLink implements Link {
  readonly resets = true;
  running = false;
  outputs: Outputs = {};
  #written: Partial<Values> = {};

  constructor(readonly bench: RunawayBench, readonly map: StructureMap) {}

  async start(values: Values): Promise<void> {
    const { bench: { library, profile: { seconds } }, map } = this;
    const { initialize, step, arguments: passed } = map.library;
    const load: LoadRequest = { action: "load", structures: map.structures, functions: [initialize, step] };
    const reply = await library.call(load) as LoadReply | FailureReply;
    // Writing to a structure of another size would corrupt the code under test.
    this.running = !("failure" in reply) && mismatches(reply, map).length === 0;
    // Parameters are written before initialisation, which may read them, and again after, as it may reset them.
    [this.#written, this.outputs] = [{}, {}];
    await this.#call({
      action: "call",
      write: this.#changes(values),
      function: initialize,
      arguments: passed.initialize,
      times: 1,
    });
    this.#written = {};
    await this.play([values], Math.ceil(seconds.start_up / seconds.cycle));
  }

  async play(wave: Values[], cycles: number): Promise<void> {
    const { step, arguments: passed } = this.map.library;
    const calls: CallRequest[] = [];
    for (const values of wave) {
      const write = this.#changes(values);
      if (calls.length > 0 && Object.keys(write).length === 0) calls[calls.length - 1].times++;
      else calls.push({ action: "call", write, function: step, arguments: passed.step, times: 1, read: "outputs" });
    }
    calls[calls.length - 1].times += cycles;
    for (const call of calls) await this.#call(call);
  }

  #changes(values: Values): Record<string, FieldValues> {
    const write: Record<string, FieldValues> = {};
    for (const port of keysOf({ ...INPUTS, ...PARAMETERS })) {
      // A structure that the driver allocates starts as zeros, so even its fixed parameters have to be filled in.
      const allocated = this.map.usable(port) && !this.map.structures[structureOf(port)].symbol;
      if (!allocated && !settable(port, this.bench.profile, this.map)) continue;
      if (String(values[port]) === String(this.#written[port])) continue;
      this.#written[port] = values[port];
      const scalars = values[port].map((value, element) => scalar(this.map.carried(port, element, value) ?? 0));
      (write[structureOf(port)] ??= {})[port] = scalars.length > 1 ? scalars : scalars[0];
    }
    return write;
  }

  async #call(request: CallRequest): Promise<void> {
    if (!this.running) return;
    const reply = await this.bench.library.call(request) as CallReply | FailureReply;
    if ("failure" in reply) this.running = false;
    else {for (const [output, value] of Object.entries(reply.readings.at(-1)?.values ?? {})) {
        this.outputs[output as keyof Outputs] = Number(value);
      }}
  }
}

function exchangesOf(trace: RunawayTrace): (Exchange & { t: number })[] {
  return trace.events("library", "call").map(({ t, value }) => ({ t, ...value as Exchange }));
}

/** The first crash or hang in a trace. */
export function failureIn(trace: RunawayTrace): (FailureReply & { t: number }) | undefined {
  for (const { t, reply } of exchangesOf(trace)) if ("failure" in reply) return { ...reply, t };
}

/** How the library that was loaded differs from the profile; `undefined` if it never loaded. */
export function mismatchesIn(trace: RunawayTrace, map: StructureMap): string[] | undefined {
  for (const { reply } of exchangesOf(trace)) if ("missing" in reply) return mismatches(reply, map);
}

/** The outputs during a step that holds one `play`. Each call of the step function counts as one cycle. */
export function observeLibrary(step: RunawayTrace, cycle: number): Observed {
  const sightings: Observed["sightings"] = {};
  let cycles = 0;
  for (const { request, reply } of exchangesOf(step)) {
    if (request.action !== "call" || !("readings" in reply) || reply.readings.length === 0) continue;
    const last = { ...reply.readings[reply.readings.length - 1], call: request.times - 1 };
    for (const { call, values } of [...reply.readings, last]) {
      for (const [output, value] of Object.entries(values)) {
        (sightings[output as keyof Outputs] ??= []).push({ age: (cycles + call + 1) * cycle, value: Number(value) });
      }
    }
    cycles += request.times;
  }
  return { t: step.start, seconds: cycles * cycle, uncertainty: 0, sightings };
}
