import assert from "node:assert/strict";
import { join } from "node:path";
import { Ajv } from "npm:ajv@8.17.1";
import { parse } from "npm:yaml@2.9.1";
import { builtInProfile } from "../formats/profile.ts";
import { POLICY_TEMPLATE } from "../reports/policy_template.ts";
import { ROOT } from "../testing/prerequisites.ts";
import { exampleBench } from "../testing/simulated_lab.ts";
import { Devices } from "./devices.ts";
import { jsonSchemas } from "./json_schemas.ts";

const devices = await Devices.load();
const schemas = await jsonSchemas(devices);

function validator(name: string) {
  const ajv = new Ajv({ strict: false, validateFormats: false });
  const validate = ajv.compile(JSON.parse(schemas.get(`${name}.schema.json`)!));
  return (yaml: string) => validate(parse(yaml, { merge: true })) ? "" : ajv.errorsText(validate.errors);
}

Deno.test("the published schemas are current", () => {
  for (const [name, text] of schemas) {
    const stored = JSON.parse(Deno.readTextFileSync(join(ROOT, "schemas", name)));
    assert.deepEqual(stored, JSON.parse(text), `${name} is out of date; run: deno run -A schemas/update.ts`);
  }
});

Deno.test("an independent validator accepts the examples and templates, and catches mistakes in them", async () => {
  const bench = validator("bench");
  for (const device of devices.keys) {
    for (const size of ["minimal", "full"]) assert.equal(bench(exampleBench(`${device}-${size}`)), "", device);
    const profile = new TextDecoder().decode(builtInProfile(await devices.suite(device)).bytes);
    assert.equal(validator(`profile-${device}`)(profile), "", device);
    assert.notEqual(validator(`profile-${device}`)(`${profile}\nstray: 1`), "", device);
  }
  assert.equal(validator("policy")(POLICY_TEMPLATE), "");
  for (
    const [right, wrong] of [["supply:", "suply:"], ["bitrate:", "bitrat:"], ["coil: 0", "coil: x"], ["slcan", "x"]]
  ) {
    assert.notEqual(bench(exampleBench("bas-full").replace(right, wrong)), "", wrong);
  }
});
