import { messageOf } from "../rig/errors.ts";
import { stderr } from "./terminal.ts";

const SIGNALS: Deno.Signal[] = Deno.build.os === "windows"
  ? ["SIGINT", "SIGBREAK"]
  : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

/** While it lives, a signal or a stray exception stops the run instead of the process, so the bench is made safe. */
export class Interrupts implements Disposable {
  /** Whether a signal came. */
  interrupted = false;
  readonly #controller = new AbortController();
  readonly #undo = new DisposableStack();

  constructor() {
    for (const name of SIGNALS) {
      const listener = (): void => {
        stderr.line(this.interrupted ? "Still making the bench safe." : `${name}: making the bench safe.`, "bold");
        this.interrupted = true;
        this.#controller.abort(`interrupted by ${name}`);
      };
      Deno.addSignalListener(name, listener);
      this.#undo.defer(() => Deno.removeSignalListener(name, listener));
    }
    const onException = (event: Event): void => {
      event.preventDefault();
      const thrown = event instanceof ErrorEvent ? event.error : (event as PromiseRejectionEvent).reason;
      this.#controller.abort(`an unexpected error: ${messageOf(thrown)}`);
    };
    for (const type of ["error", "unhandledrejection"]) {
      addEventListener(type, onException);
      this.#undo.defer(() => removeEventListener(type, onException));
    }
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  [Symbol.dispose](): void {
    this.#undo.dispose();
  }
}
