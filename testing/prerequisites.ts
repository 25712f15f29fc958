import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The checkout's root. */
export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** A path in the public data that lies beside the checkout. */
export function shared(path: string): string {
  return join(ROOT, "..", "shared", path);
}

/** Where `.ci/setup` keeps what the tests need and no package installs. */
export const CACHE: string = join(
  Deno.env.get("XDG_CACHE_HOME") ?? join(Deno.env.get("HOME") ?? "", ".cache"),
  "packproof",
);

/** Where a program is, if it is installed. */
export function which(program: string): string | undefined {
  if (isAbsolute(program)) return existsSync(program) ? program : undefined;
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter), "/usr/sbin", "/sbin"];
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

/** Debian's Python, which sees the modules that apt installs. */
export const PYTHON = "/usr/bin/python3";

/** What a test cannot run without. */
export interface Prerequisites {
  /** Programs on the path, or absolute paths. */
  tools?: string[];
  /** Python modules. */
  python?: string[];
  /** Paths in the public data. */
  data?: string[];
}

function hasPythonModule(name: string): boolean {
  const args = ["-c", "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))", name];
  return existsSync(PYTHON) && new Deno.Command(PYTHON, { args }).outputSync().success;
}

/** A test that is skipped, with the reason in its name, when something is missing. In CI a missing tool fails it. */
export function testWith(
  { tools = [], python = [], data = [] }: Prerequisites,
  name: string,
  fn: (t: Deno.TestContext) => void | Promise<void>,
): void {
  const missingTools = [...tools.filter((tool) => !which(tool)), ...python.filter((name) => !hasPythonModule(name))];
  const missingData = data.filter((path) => !existsSync(shared(path))).map((path) => `../shared/${path}`);
  const missing = [...missingTools, ...missingData].join(", ");
  if (missingTools.length > 0 && Deno.env.get("CI") === "true") {
    Deno.test(name, () => {
      throw new Error(`CI must install ${missingTools.join(", ")}`);
    });
  } else {
    Deno.test({ name: missing ? `${name} (skipped: needs ${missing})` : name, ignore: missing !== "", fn });
  }
}
