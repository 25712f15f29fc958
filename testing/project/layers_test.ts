import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import deno from "../../deno.json" with { type: "json" };
import npm from "../../package.json" with { type: "json" };
import { RELEASE } from "../../reports/release.ts";
import { ROOT } from "../prerequisites.ts";

// The table of docs/architecture.md.
const MAY_IMPORT = {
  rig: [],
  formats: ["rig"],
  drivers: ["rig", "formats"],
  conformance: ["rig", "formats"],
  reports: ["rig", "formats"],
  site: ["reports", "rig", "formats"],
  selftest: ["drivers", "reports", "rig", "formats"],
  api: ["conformance", "drivers", "reports", "rig", "formats"],
  cli: ["api", "selftest", "site", "conformance", "drivers", "reports", "rig", "formats"],
};

function sources(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true }).filter((name) => /(?<!_test)\.ts$/.test(name))
    .map((name) => ({ path: join(folder, name), text: Deno.readTextFileSync(join(ROOT, folder, name)) }));
}

function importsOf({ path, text }) {
  return [...text.matchAll(/(?:from|import) ?\(?"(\.[^"]+)"/g)].map(([, to]) =>
    relative(ROOT, join(ROOT, dirname(path), to))
  );
}

const ALL = Object.keys(MAY_IMPORT).flatMap(sources);

Deno.test("each folder imports only from those below it", () => {
  const trespasses = ALL.flatMap((source) => {
    const [own] = source.path.split("/");
    return importsOf(source).filter((to) => ![own, ...MAY_IMPORT[own]].includes(to.split("/")[0]))
      .map((to) => `${source.path} imports ${to}`);
  });
  assert(ALL.length > 100);
  assert.deepEqual(trespasses, []);
});

Deno.test("FFI lives in drivers/ alone, and in no simulated device", () => {
  const users = ALL.filter(({ text }) => /Deno\.(dlopen|Unsafe)/.test(text)).map(({ path }) => path);
  assert(users.length > 0);
  assert.deepEqual(users.filter((path) => !/^drivers\/(?!simulated)/.test(path)), []);
});

Deno.test("each npm package is imported at one exact version, and the release has one number", () => {
  const specifiers = new Set(
    ALL.flatMap(({ text }) =>
      [...text.matchAll(/"npm:(@?[^@"]+)@?([^/"]*)/g)].map(([, name, version]) => `${name} ${version}`)
    ),
  );
  assert.deepEqual([...specifiers].filter((each) => !/ \d+\.\d+\.\d+$/.test(each)), []);
  assert.equal(new Set([...specifiers].map((each) => each.split(" ")[0])).size, specifiers.size);
  assert.deepEqual([deno.version, npm.version], [RELEASE, RELEASE]);
});
