// Rewrites the schemas in this folder: deno run -A schemas/update.ts
import { Devices } from "../cli/devices.ts";
import { jsonSchemas } from "../cli/json_schemas.ts";

for (const [name, text] of await jsonSchemas(await Devices.load())) {
  Deno.writeTextFileSync(new URL(name, import.meta.url), text);
}
