import { createHash } from "node:crypto";
import { basename, resolve } from "node:path";
import { z } from "npm:zod@4.6.7";
import { InputError, messageOf } from "../../rig/errors.ts";
import { defineDriver, type Driver } from "../driver.ts";
import { LibraryPort } from "./library_port.ts";

async function digestOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  if (!(await Deno.stat(path)).isFile) throw new Error("it is not a file");
  for await (const chunk of (await Deno.open(path)).readable) hash.update(chunk);
  return hash.digest("hex");
}

/** Compiled code under test: a shared library, loaded in a child process. */
export const driver: Driver = defineDriver({
  settings: z.strictObject({
    file: z.string().min(1).describe("The shared library (.so); a relative path counts from the bench file"),
    hang_seconds: z.number().min(0.1).max(600).default(2)
      .describe("The real time after which a call that has not returned counts as a hang"),
  }),
  channels: { component: z.strictObject({}) },
  check: ({ channels }) =>
    channels.length > 1
      ? { channel: channels[1].name, problem: "a library gives one channel; add another instrument" }
      : undefined,
  claims: () => [],
  async open({ settings, channels }, { folder }) {
    const path = resolve(folder, settings.file);
    if (Deno.build.os !== "linux") {
      throw new InputError(`Cannot load ${settings.file}: compiled code is tested on Linux only`);
    }
    const port = new LibraryPort(path, settings.hang_seconds);
    try {
      const identity = `${basename(path)}, SHA-256 ${await digestOf(path)}`;
      // A crash as it loads is the library's doing, and the clauses will judge it.
      await port.call({ action: "load", structures: {}, functions: [] });
      return {
        identity,
        ports: Object.fromEntries(channels.map(({ name }) => [name, port])),
        close: () => port.close(),
      };
    } catch (thrown) {
      await port.close();
      const reason = thrown instanceof Deno.errors.NotFound
        ? "there is no such file"
        : messageOf(thrown).replace(`${path}: `, "");
      throw new InputError(`Cannot load ${path}: ${reason}. Build it for this machine, as with cc -shared -fPIC.`);
    }
  },
});
