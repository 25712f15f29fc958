import type { CallRequest, FailureReply, LoadRequest } from "../../formats/library_calls.ts";
import type { Json } from "../../rig/json.ts";
import type { ChannelInfo, ComponentPort } from "../../rig/ports.ts";
import { Child } from "./child.ts";

/** Loading maps files and runs constructors, which may take longer than a step. */
const LEAST_LOAD_SECONDS = 10;

/** A shared library in a child process, reached by the requests of `formats/library_calls.ts`. */
export class LibraryPort implements ComponentPort {
  readonly kind = "component";
  readonly info: ChannelInfo = {};
  #child?: Child;
  #failure?: FailureReply;
  #queue: Promise<unknown> = Promise.resolve();

  /** `path` is absolute. One call into the library may take `hangSeconds` of real time. */
  constructor(readonly path: string, readonly hangSeconds: number) {}

  call(request: Json): Promise<Json> {
    // A procedure that was stopped may have left a request under way.
    const reply = this.#queue.then(() => this.#serve(request as LoadRequest | CallRequest));
    this.#queue = reply.catch(() => {});
    return reply;
  }

  async close(): Promise<void> {
    await this.#child?.kill();
    await this.#queue;
    await this.#child?.kill();
    this.#child = undefined;
  }

  async #serve(request: LoadRequest | CallRequest): Promise<Json> {
    if (request.action === "load") await this.#startAfresh();
    if (this.#failure) return this.#failure;
    if (!this.#child) throw new Error("the library was called before it was loaded");
    const seconds = Math.max(this.hangSeconds, request.action === "load" ? LEAST_LOAD_SECONDS : 0);
    const answer = await this.#child.ask(request, seconds);
    if ("error" in answer) throw new Error(answer.error);
    if ("reply" in answer) return answer.reply;
    this.#child = undefined;
    return this.#failure = answer;
  }

  /** A process is kept only if the library has really left it. */
  async #startAfresh(): Promise<void> {
    this.#failure = undefined;
    const answer = await this.#child?.ask({ action: "unload" }, this.hangSeconds);
    if (answer && "reply" in answer && answer.reply === true) return;
    await this.#child?.kill();
    this.#child = undefined;
    this.#child = await Child.start(this.path);
  }
}
