// Each way of installing, outside the checkout and with no network: npm packages come from Deno's cache.
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { RELEASE } from "../../reports/release.ts";
import { scratchFolder } from "../packproof.ts";
import { ROOT, testWith } from "../prerequisites.ts";

const PATH = dirname(Deno.execPath()) + delimiter + Deno.env.get("PATH");

function succeeds(cwd, program, ...args) {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd, env: { PATH } }).outputSync();
  const decoder = new TextDecoder();
  assert(success, `${program} ${args.join(" ")}\n${decoder.decode(stdout)}${decoder.decode(stderr)}`);
  return decoder.decode(stdout);
}

function doesItsJob(project, command, library) {
  assert.equal(succeeds(project, command, "--version").trim(), RELEASE);
  const { runs } = JSON.parse(succeeds(project, command, "run", "--device", "bas", "--json"));
  assert.equal(runs[0].counts.pass, 43);
  assert(existsSync(join(project, "out/site/index.html")));
  succeeds(project, command, "verify", runs[0].directory);
  succeeds(project, command, "init", "bench", "--device", "bas");

  cpSync(join(ROOT, "examples/leak-sensor"), join(project, "leak"), { recursive: true });
  succeeds(project, command, "run", "--suite", "leak/simulated.ts", "--no-site");
  const program = `import { builtInSuite } from "${
    pathToFileURL(library)
  }";\nconsole.log((await builtInSuite("orion")).device);`;
  Deno.writeTextFileSync(join(project, "program.ts"), program);
  assert.equal(
    succeeds(project, Deno.execPath(), "run", "--no-config", "--allow-read", "--node-modules-dir=none", "program.ts")
      .trim(),
    "orion",
  );
}

function installsWithNpm(folder, source) {
  const project = join(folder, "project");
  Deno.mkdirSync(project);
  Deno.writeTextFileSync(join(project, "package.json"), "{}");
  succeeds(project, "npm", "install", "--offline", "--legacy-peer-deps", source);
  doesItsJob(project, join(project, "node_modules/.bin/packproof"), join(project, "node_modules/packproof/mod.ts"));
}

testWith({ tools: ["npm"] }, "it installs from an npm tarball", () => {
  using scratch = scratchFolder();
  const tarball = succeeds(ROOT, "npm", "pack", "--silent", "--offline", "--pack-destination", scratch.path).trim();
  installsWithNpm(scratch.path, join(scratch.path, tarball));
});

testWith({ tools: ["npm", "git", join(ROOT, ".git")] }, "it installs from a git URL", () => {
  using scratch = scratchFolder();
  installsWithNpm(scratch.path, `git+${pathToFileURL(ROOT)}`);
});

Deno.test("it installs with deno install", () => {
  using scratch = scratchFolder();
  succeeds(ROOT, Deno.execPath(), "task", "--quiet", "install", "--root", scratch.path);
  doesItsJob(scratch.path, join(scratch.path, "bin/packproof"), join(ROOT, "mod.ts"));
});

Deno.test("the package can be published, its public API is documented, and the examples there run", () => {
  succeeds(ROOT, Deno.execPath(), "publish", "--dry-run", "--allow-dirty", "--quiet");
  succeeds(ROOT, Deno.execPath(), "doc", "--lint", "--quiet", "mod.ts");
  const documented = ["rig/findings.ts", "rig/clause.ts", "api/run_simulated.ts"];
  assert.match(
    succeeds(ROOT, Deno.execPath(), "test", "--doc", "--allow-all", "--no-check", ...documented),
    /3 passed/,
  );
});
