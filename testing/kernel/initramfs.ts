import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, which } from "../prerequisites.ts";

/** The independent peers and other programs that the guest gets from the host. */
export const GUEST_TOOLS = [
  "candump",
  "cangen",
  "cansend",
  "chrt",
  "gpioinfo",
  "gpiomon",
  "gpioset",
  "i2cget",
  "i2cset",
  "i2ctransfer",
  "ip",
  "isotprecv",
  "isotpsend",
  "setpriv",
  "slcand",
  "tc",
];

async function output(program: string, args: string[], cwd = ROOT, input = ""): Promise<string> {
  const child = new Deno.Command(program, { args, cwd, stdin: "piped", stdout: "piped", stderr: "piped" }).spawn();
  const fed = new Blob([input]).stream().pipeTo(child.stdin).catch(() => {});
  const { success, stdout, stderr } = await child.output();
  await fed;
  if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

function* filesIn(folder: string): Generator<string> {
  for (const { name, isDirectory } of existsSync(folder) ? Deno.readDirSync(folder) : []) {
    if ([".git", "out", "node_modules"].includes(name)) continue;
    if (isDirectory) yield* filesIn(join(folder, name));
    else yield join(folder, name);
  }
}

const importsOf = (files: string[]): string => files.map((file) => `import "${pathToFileURL(file)}";\n`).join("");
const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** The npm packages and transpiled modules of Deno's cache that the entry files need. */
async function cachedFiles(denoDir: string, entries: string[], scratch: string): Promise<string[]> {
  const all = join(scratch, "entries.ts");
  Deno.writeTextFileSync(all, importsOf(entries));
  const config = ["--config", join(ROOT, "deno.json")];
  await output(Deno.execPath(), ["cache", ...config, all]);
  const { npmPackages } = JSON.parse(await output(Deno.execPath(), ["info", "--json", ...config, all]));
  const packages = Object.values<{ localPath: string }>(npmPackages)
    .flatMap(({ localPath }) => [...filesIn(localPath), join(dirname(localPath), "registry.json")]);
  const analysed = ["", "-wal"].map((end) => join(denoDir, `dep_analysis_cache_v2${end}`));
  return [...packages, ...analysed, ...filesIn(join(denoDir, "gen/file", ROOT))];
}

/**
 * Packs all that the guest needs, each file at its path on the host: the checkout, Deno, the peers and their
 * libraries. With no disk to wait for, nothing on the host can disturb the guest's timing.
 */
export async function packInitramfs(scratch: string, modules: string, tests: string[]): Promise<string> {
  const { denoDir } = JSON.parse(await output(Deno.execPath(), ["info", "--json"]));
  const programs = [Deno.execPath(), ...GUEST_TOOLS.map((tool) => which(tool)!)];
  const libraries = (await output("ldd", programs)).match(/\/\S+(?= \(0x)/g) ?? [];
  const files = [
    ...programs,
    ...libraries,
    "/lib/x86_64-linux-gnu/libsocketcan.so.2",
    "/bin/busybox",
    ...filesIn(modules),
    ...filesIn(ROOT),
    ...await cachedFiles(denoDir, [join(ROOT, "cli/main.ts"), ...tests], scratch),
  ].filter(existsSync);
  const paths = new Set<string>();
  for (let path of files) for (; path !== "/"; path = dirname(path)) paths.add(path);

  const init = Deno.readTextFileSync(join(ROOT, "testing/kernel/init.sh"));
  Deno.writeTextFileSync(join(scratch, "init"), init, { mode: 0o755 });
  // One module for all the tests, as each costs seconds to start under emulation.
  Deno.writeTextFileSync(join(scratch, "tests.ts"), importsOf(tests));
  const deno = `DENO_DIR=${quoted(denoDir)} ${quoted(Deno.execPath())}`;
  const job = `cd ${quoted(ROOT)} && ${deno} test -A --no-check --cached-only --config deno.json /tests.ts\n`;
  Deno.writeTextFileSync(join(scratch, "job"), job);
  const archive = join(scratch, "initramfs");
  const cpio = ["--create", "--format=newc", "--dereference", "--quiet", "-O", archive];
  await output("cpio", cpio, scratch, ["init", "job", "tests.ts", ...[...paths].sort()].join("\n"));
  return archive;
}
