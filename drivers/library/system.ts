// The parts of glibc that the child process uses. The rig's own process never imports this file.

const libc = Deno.dlopen("libc.so.6", {
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  dup: { parameters: ["i32"], result: "i32" },
  dup2: { parameters: ["i32", "i32"], result: "i32" },
  poll: { parameters: ["buffer", "u64", "i32"], result: "i32" },
  setsid: { parameters: [], result: "i32" },
  prctl: { parameters: ["i32", "u64"], result: "i32" },
  setrlimit: { parameters: ["i32", "buffer"], result: "i32" },
}).symbols;

const dl = Deno.dlopen("libdl.so.2", {
  dlopen: { parameters: ["buffer", "i32"], result: "pointer" },
  dlclose: { parameters: ["pointer"], result: "i32" },
  dlsym: { parameters: ["pointer", "buffer"], result: "pointer" },
  dlerror: { parameters: [], result: "pointer" },
  dladdr1: { parameters: ["pointer", "buffer", "buffer", "i32"], result: "i32" },
}).symbols;

const [RTLD_NOW, RTLD_NOLOAD, RTLD_DL_SYMENT, STT_OBJECT] = [2, 4, 1, 1];
const [PR_SET_PDEATHSIG, SIGKILL, RLIMIT_CORE, POLLIN, POLLOUT] = [1, 9n, 4, 1, 4];

function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

function view(address: bigint): Deno.UnsafePointerView {
  return new Deno.UnsafePointerView(Deno.UnsafePointer.create(address)!);
}

/** Dies with the rig, takes no Ctrl-C meant for the rig (which would look like a crash), and leaves no core file. */
export function detach(): void {
  libc.prctl(PR_SET_PDEATHSIG, SIGKILL);
  libc.setsid();
  libc.setrlimit(RLIMIT_CORE, new BigUint64Array(2));
}

/** Lines from and to the rig. */
export interface Pipes {
  /** `undefined` once the rig has gone. */
  readLine(): string | undefined;
  writeLine(line: string): void;
}

/** Moves the rig's pipes away from standard input and output, which the library may then use freely. */
export function takePipes(): Pipes {
  const [input, output] = [libc.dup(0), libc.dup(1)];
  libc.dup2(libc.open(cString("/dev/null"), 0), 0);
  libc.dup2(2, 1);
  // A signal of the library's own may interrupt any of these calls.
  const ready = (fd: number, events: number): void => {
    while (libc.poll(Int32Array.of(fd, events), 1n, -1) < 0);
  };
  const [chunk, decoder] = [new Uint8Array(65_536), new TextDecoder()];
  return {
    readLine(): string | undefined {
      let line = "";
      while (!line.endsWith("\n")) {
        ready(input, POLLIN);
        const length = Number(libc.read(input, chunk, BigInt(chunk.length)));
        if (length <= 0) return undefined;
        line += decoder.decode(chunk.subarray(0, length), { stream: true });
      }
      return line;
    },
    writeLine(line): void {
      for (let rest = new TextEncoder().encode(`${line}\n`); rest.length > 0;) {
        ready(output, POLLOUT);
        const length = Number(libc.write(output, rest, BigInt(Math.min(rest.length, 4096))));
        if (length < 0) Deno.exit(1);
        rest = rest.subarray(length);
      }
    },
  };
}

/** Something that a library exports. */
export interface Export {
  pointer: Deno.PointerObject;
  variable: boolean;
  /** In bytes; 0 where the symbol table does not say. */
  size: number;
}

/** A loaded shared library. `Deno.dlopen` gives neither a variable's address and size, nor proof of unloading. */
export class SharedObject {
  readonly #handle: Deno.PointerObject;

  constructor(readonly path: string) {
    const handle = dl.dlopen(cString(path), RTLD_NOW);
    if (!handle) {
      const reason = dl.dlerror();
      throw new Error(reason ? Deno.UnsafePointerView.getCString(reason) : `${path} cannot be loaded`);
    }
    this.#handle = handle;
  }

  /** Only what this file defines, so that a wrong name cannot reach a function of the C library. */
  find(name: string): Export | undefined {
    const pointer = dl.dlsym(this.#handle, cString(name));
    const [info, entry] = [new BigUint64Array(4), new BigUint64Array(1)];
    if (!pointer || !dl.dladdr1(pointer, info, entry, RTLD_DL_SYMENT)) return undefined;
    if (view(info[0]).getCString() !== this.path || entry[0] === 0n) return undefined;
    const symbol = view(entry[0]);
    return { pointer, variable: (symbol.getUint8(4) & 0xF) === STT_OBJECT, size: Number(symbol.getBigUint64(16)) };
  }

  /** False when it stays in memory with its variables, as some C++ libraries do. */
  unload(): boolean {
    dl.dlclose(this.#handle);
    return !dl.dlopen(cString(this.path), RTLD_NOW | RTLD_NOLOAD);
  }
}

/** Whether this process may write at an address. */
export function isWritable(pointer: Deno.PointerObject): boolean {
  const address = Deno.UnsafePointer.value(pointer);
  return [...Deno.readTextFileSync("/proc/self/maps").matchAll(/^(\w+)-(\w+) .w/gm)]
    .some(([, from, to]) => address >= BigInt(`0x${from}`) && address < BigInt(`0x${to}`));
}
