// The child process. It loads the library given as its argument, and answers one request a line.
import type { CallReply, CallRequest, LoadReply, LoadRequest } from "../../formats/library_calls.ts";
import { messageOf } from "../../rig/errors.ts";
import { Memory } from "./memory.ts";
import type { HostReply, HostRequest } from "./messages.ts";
import { detach, isWritable, SharedObject, takePipes } from "./system.ts";

const HEARTBEAT_MS = 10;

detach();
const pipes = takePipes();
const structures = new Map<string, { memory: Memory; pointer: Deno.PointerValue; writable: boolean }>();
const functions = new Map<string, Deno.PointerObject>();
const callers = new Map<string, (...pointers: Deno.PointerValue[]) => void>();
let library: SharedObject | undefined;

function load(request: LoadRequest): LoadReply {
  library = new SharedObject(Deno.args[0]);
  const reply: LoadReply = { missing: [], sizes: {} };
  for (const name of request.functions) {
    const found = library.find(name);
    if (found && !found.variable) functions.set(name, found.pointer);
    else reply.missing.push(name);
  }
  for (const [name, layout] of Object.entries(request.structures)) {
    if (layout.symbol === undefined) {
      const buffer = new ArrayBuffer(layout.size);
      structures.set(name, {
        memory: new Memory(layout, buffer),
        pointer: Deno.UnsafePointer.of(buffer),
        writable: true,
      });
      continue;
    }
    const found = library.find(layout.symbol);
    if (!found?.variable) {
      reply.missing.push(layout.symbol);
      continue;
    }
    if (found.size > 0) reply.sizes[name] = found.size;
    const buffer = Deno.UnsafePointerView.getArrayBuffer(found.pointer, Math.min(layout.size, found.size || Infinity));
    structures.set(name, {
      memory: new Memory(layout, buffer),
      pointer: found.pointer,
      writable: isWritable(found.pointer),
    });
  }
  return reply;
}

function loaded<T>(among: Map<string, T>, name: string): T {
  const found = among.get(name);
  if (!found) throw new Error(`${name} is not loaded`);
  return found;
}

function callerOf(name: string, count: number): (...pointers: Deno.PointerValue[]) => void {
  const key = `${name}/${count}`;
  if (!callers.has(key)) {
    const definition = { parameters: Array<"pointer">(count).fill("pointer"), result: "void" } as const;
    const pointer = new Deno.UnsafeFnPointer(
      loaded(functions, name) as Deno.PointerObject<typeof definition>,
      definition,
    );
    callers.set(key, (...pointers) => pointer.call(...pointers));
  }
  return callers.get(key)!;
}

function call(request: CallRequest): CallReply {
  for (const [name, values] of Object.entries(request.write ?? {})) {
    const { memory, writable } = loaded(structures, name);
    if (!writable && Object.keys(values).length > 0) {
      throw new Error(
        `${memory.layout.symbol} is constant, so the rig cannot set it; build the library with it tunable`,
      );
    }
    memory.write(values);
  }
  const run = callerOf(request.function, request.arguments.length);
  const pointers = request.arguments.map((name) => loaded(structures, name).pointer);
  const watched = request.read === undefined ? undefined : loaded(structures, request.read).memory;
  const readings: CallReply["readings"] = [];
  let [last, beat] = ["", performance.now()];
  for (let index = 0; index < request.times; index++) {
    run(...pointers);
    if (performance.now() - beat > HEARTBEAT_MS) {
      pipes.writeLine("");
      beat = performance.now();
    }
    const values = watched?.read();
    const text = JSON.stringify(values);
    if (values && text !== last) readings.push({ call: index, values });
    last = text;
  }
  return { readings };
}

function unload(): boolean {
  for (const table of [structures, functions, callers]) table.clear();
  const gone = library?.unload() ?? true;
  library = undefined;
  return gone;
}

function answer(request: HostRequest): HostReply {
  try {
    return { reply: request.action === "load" ? load(request) : request.action === "call" ? call(request) : unload() };
  } catch (thrown) {
    return { error: messageOf(thrown) };
  }
}

pipes.writeLine(JSON.stringify({ reply: true }));
for (let line = pipes.readLine(); line !== undefined; line = pipes.readLine()) {
  pipes.writeLine(JSON.stringify(answer(JSON.parse(line))));
}
