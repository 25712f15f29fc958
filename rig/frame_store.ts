import type { Frame } from "./frame.ts";

/** Which frames to read. With no field: every data frame received. */
export interface FrameFilter {
  /** One identifier, or several. */
  id?: number | readonly number[];
  /** Only 29-bit, or only 11-bit, identifiers. */
  extended?: boolean;
  /** Not before this time. */
  from?: number;
  /** Not after this time. */
  to?: number;
  /** The frames that the rig sent, in place of those that it received. */
  sent?: boolean;
  /** Remote frames too. */
  withRemote?: boolean;
}

interface Page {
  earliest: number;
  latest: number;
  used: number;
  /** The bytes, or where they lie in the spill file. */
  at: Uint8Array | number;
}

const PAGE_BYTES = 16 * 1024;
const PAGES_IN_MEMORY = 2048;
const HEADER_BYTES = 14;
const [EXTENDED, FD, REMOTE, SENT] = [1, 2, 4, 8];

/** One channel's frames, packed. Past 32 MB they go to a temporary file, so a saturated bus needs no more memory. */
export class FrameStore {
  readonly #pages: Page[] = [];
  #bytes: Uint8Array = new Uint8Array(0);
  #view: DataView = new DataView(this.#bytes.buffer);
  #page: Page = { earliest: 0, latest: 0, used: PAGE_BYTES, at: 0 };
  #spill?: { path: string; file: Deno.FsFile; size: number };

  add(frame: Frame, t: number, sent: boolean): void {
    const { data } = frame;
    if (this.#page.used + HEADER_BYTES + data.length > PAGE_BYTES) this.#turnPage();
    const [page, bytes, at] = [this.#page, this.#bytes, this.#page.used];
    this.#view.setFloat64(at, t, true);
    this.#view.setUint32(at + 8, frame.id, true);
    bytes[at + 12] = (frame.extended ? EXTENDED : 0) | (frame.fd ? FD : 0) | (frame.remote ? REMOTE : 0) |
      (sent ? SENT : 0);
    bytes[at + 13] = data.length;
    for (let i = 0; i < data.length; i++) bytes[at + HEADER_BYTES + i] = data[i];
    page.used += HEADER_BYTES + data.length;
    if (t < page.earliest) page.earliest = t;
    if (t > page.latest) page.latest = t;
  }

  /** Lends each matching frame to `visit`, in the order recorded. */
  scan(filter: FrameFilter, visit: (frame: Frame) => void): void {
    const { id, extended, from = -Infinity, to = Infinity } = filter;
    const mask = SENT | (filter.withRemote ? 0 : REMOTE) | (extended === undefined ? 0 : EXTENDED);
    const wanted = (filter.sent ? SENT : 0) | (extended ? EXTENDED : 0);
    const payloads: Uint8Array[] = [];
    const frame: Frame = { t: 0, id: 0, extended: false, fd: false, remote: false, data: this.#bytes };
    for (const page of this.#pages) {
      if (page.latest < from || page.earliest > to) continue;
      const bytes = this.#load(page);
      const view = new DataView(bytes.buffer);
      for (let at = 0; at < page.used; at += HEADER_BYTES + bytes[at + 13]) {
        const flags = bytes[at + 12];
        frame.id = view.getUint32(at + 8, true);
        if (id !== undefined && (typeof id === "number" ? id !== frame.id : !id.includes(frame.id))) continue;
        frame.t = view.getFloat64(at, true);
        if ((flags & mask) !== wanted || frame.t < from || frame.t > to) continue;
        const length = bytes[at + 13];
        const data = frame.data = payloads[length] ??= new Uint8Array(length);
        for (let i = 0; i < length; i++) data[i] = bytes[at + HEADER_BYTES + i];
        frame.extended = (flags & EXTENDED) !== 0;
        frame.fd = (flags & FD) !== 0;
        frame.remote = (flags & REMOTE) !== 0;
        visit(frame);
      }
    }
  }

  /** Removes the temporary file. */
  dispose(): void {
    if (!this.#spill) return;
    this.#spill.file.close();
    Deno.removeSync(this.#spill.path);
    this.#spill = undefined;
  }

  #turnPage(): void {
    if (this.#pages.length > PAGES_IN_MEMORY) {
      const path = this.#spill?.path ?? Deno.makeTempFileSync({ prefix: "packproof-frames-" });
      const spill = this.#spill ??= { path, file: Deno.openSync(path, { read: true, write: true }), size: 0 };
      spill.file.seekSync(spill.size, Deno.SeekMode.Start);
      for (let done = 0; done < PAGE_BYTES;) done += spill.file.writeSync(this.#bytes.subarray(done));
      this.#page.at = spill.size;
      spill.size += PAGE_BYTES;
    } else {
      this.#bytes = new Uint8Array(PAGE_BYTES);
      this.#view = new DataView(this.#bytes.buffer);
    }
    this.#page = { earliest: Infinity, latest: -Infinity, used: 0, at: this.#bytes };
    this.#pages.push(this.#page);
  }

  #load(page: Page): Uint8Array {
    if (typeof page.at !== "number") return page.at;
    const bytes = new Uint8Array(PAGE_BYTES);
    const { file } = this.#spill!;
    file.seekSync(page.at, Deno.SeekMode.Start);
    for (let done = 0; done < PAGE_BYTES;) {
      const read = file.readSync(bytes.subarray(done));
      if (read === null) throw new Error("Cannot read back recorded frames: the temporary file was cut short");
      done += read;
    }
    return bytes;
  }
}
