// Lume builds the site from what the last `packproof site` checked and stored. See docs/site.md.
import { join, relative, resolve } from "node:path";
import lume from "lume/mod.ts";
import { FILTERS } from "./_lib/filters.ts";
import { DATA, Results } from "./_lib/results.ts";

const out = resolve(Deno.env.get("PACKPROOF_OUT") ?? "out");
const results = new Results(join(out, DATA.folder));

const site = lume(
  { src: relative(".", import.meta.dirname!), dest: relative(".", join(out, "lume")) },
  { vento: { options: { autoescape: true } } },
);

site.add("assets");
site.data("results", results);
for (const [name, filter] of Object.entries(FILTERS)) site.filter(name, filter);
site.addEventListener("afterBuild", () => results.copyEvidence(site.dest()));

export default site;
