import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { parse } from "npm:yaml@2.9.1";
import { BUILT_IN } from "../../api/built_in.ts";
import { withClauseTable } from "../../docs/clause_tables.ts";
import { PERMISSIONS, scratchFolder } from "../packproof.ts";
import { ROOT, testWith } from "../prerequisites.ts";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
];
const read = (page) => Deno.readTextFileSync(join(ROOT, page));

/** Runs shell lines in a folder that holds the examples, with `packproof` on the path. */
async function runsCleanly(script, variables = {}) {
  using scratch = scratchFolder();
  const [bin, cwd] = [join(scratch.path, "bin"), join(scratch.path, "work")];
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  Deno.mkdirSync(bin);
  const command = `'${Deno.execPath()}' run ${PERMISSIONS.join(" ")} --config '${ROOT}deno.json' '${ROOT}cli/main.ts'`;
  Deno.writeTextFileSync(join(bin, "packproof"), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
  const env = { ...variables, PATH: [bin, dirname(Deno.execPath()), Deno.env.get("PATH")].join(delimiter) };
  const { success, stdout, stderr } = await new Deno.Command("bash", {
    args: ["-euxc", script],
    cwd,
    env,
    stdin: "null",
  }).output();
  assert(success, new TextDecoder().decode(stdout).slice(-2000) + new TextDecoder().decode(stderr).slice(-3000));
}

for (const page of PAGES) {
  const script = [...read(page).matchAll(/^```sh\n(.*?)^```/gms)].map(([, lines]) => lines).join("");
  if (script) testWith({ tools: ["bash", "openssl"] }, `the commands in ${page} work`, () => runsCleanly(script));
}

Deno.test("no link in the manual is broken, and the README lists every page", () => {
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].filter(([, to]) =>
      !existsSync(join(ROOT, dirname(page), to))
    )
      .map(([, to]) => `${page}: ${to}`)
  );
  assert.deepEqual(broken, []);
  assert.deepEqual(PAGES.slice(1).filter((page) => !read("README.md").includes(`](${page})`)), []);
});

Deno.test("each device's clause table is that of the code (`deno task docs` renews them)", async () => {
  for (const [device, { suite }] of BUILT_IN) {
    const page = read(`docs/${device}.md`);
    assert.equal(page, withClauseTable(page, await suite()));
  }
});

Deno.test("the suite in the manual is the example, and has fewer than 60 lines", () => {
  const example = read("examples/leak-sensor/suite.ts");
  assert(read("docs/writing-a-suite.md").includes(example));
  assert(example.split("\n").length < 60);
});

// The examples name real benches; here the simulated one takes their place, so the policy must allow it.
for (
  const [file, stepsOf] of Object.entries({
    "github-actions.yml": ({ jobs }) =>
      Object.values(jobs).flatMap(({ steps }) => steps.flatMap(({ run }) => run ?? [])),
    "gitlab-ci.yml": ({ test, accept }) => [...test.script, ...accept.script],
  })
) {
  testWith({ tools: ["bash"] }, `the commands in the ${file} example work`, async () => {
    const steps = stepsOf(parse(read(`examples/ci/${file}`))).join("\n").replaceAll(
      '--bench "$BENCH_FILE"',
      "--device bas",
    );
    const setUp = `packproof keygen lab.key; mkdir quality
      printf 'trusted_keys: [../lab.key.pub]\\nallow: { simulated: true }\\n' > quality/policy.yaml`;
    const env = { SIGNING_KEY_FILE: "lab.key", SERIAL: "24-0017", LOT: "L42", GITHUB_STEP_SUMMARY: "summary.md" };
    await runsCleanly(`${setUp}\n${steps}\ntest -s out/site/index.html`, env);
  });
}
