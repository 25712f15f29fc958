import { existsSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { InputError } from "../rig/errors.ts";

const MARKER = ".packproof-site";

/** Removes a file, a link or a folder, if it is there. */
export function remove(path: string): void {
  try {
    Deno.removeSync(path, { recursive: true });
  } catch (thrown) {
    if (!(thrown instanceof Deno.errors.NotFound)) throw thrown;
  }
}

/** Removes all of a folder's entries but some. */
export function keepOnly(folder: string, names: ReadonlySet<string>): void {
  for (const { name } of [...Deno.readDirSync(folder)]) if (!names.has(name)) remove(join(folder, name));
}

/** Makes a folder that is safe to write in: it may have come from outside, with links that lead anywhere. */
export function ownFolder(folder: string): string {
  try {
    if (!Deno.lstatSync(folder).isDirectory) Deno.removeSync(folder);
  } catch (thrown) {
    if (!(thrown instanceof Deno.errors.NotFound)) throw thrown;
  }
  Deno.mkdirSync(folder, { recursive: true });
  for (const { name, isFile, isDirectory } of [...Deno.readDirSync(folder)]) {
    if (!isFile && !isDirectory) Deno.removeSync(join(folder, name));
  }
  return folder;
}

function holds(folder: string, path: string): boolean {
  const way = relative(resolve(folder), resolve(path));
  return way.split(/[\\/]/)[0] !== ".." && !isAbsolute(way);
}

// What a web host or Git keeps beside a site.
function isHosts(name: string): boolean {
  return name.startsWith(".") || name === "CNAME";
}

/** Takes the folder that a site goes to. Building empties it, so one that the user named must hold nothing else. */
export function claimDestination(out: string, to?: string): string {
  const refuse = (problem: string): never => {
    throw new InputError(`Cannot write the site to ${to}: ${problem}. Give --to a new folder.`);
  };
  const usual = join(out, "site");
  let site = usual;
  if (to !== undefined && resolve(to) !== resolve(usual)) {
    const taken = ["runs", "decisions", "site", "site-data"].some((name) => holds(join(out, name), to));
    if (taken || holds(to, out)) refuse(`it would mix with the files of ${out}`);
    if (existsSync(to) && !Deno.statSync(to).isDirectory) refuse("it is a file");
    const foreign = existsSync(to) && !existsSync(join(to, MARKER)) &&
      Deno.readDirSync(to).some(({ name }) => !isHosts(name));
    if (foreign) refuse("it holds other files, which would be removed");
    site = existsSync(to) ? Deno.realPathSync(to) : to;
  }
  ownFolder(site);
  Deno.writeTextFileSync(join(site, MARKER), "packproof site replaces everything in this folder.\n");
  return site;
}

/** Removes all of a site but the pages of some runs. */
export function clearSite(site: string, keptRuns: ReadonlySet<string>): void {
  const names = [...Deno.readDirSync(site)].map(({ name }) => name);
  keepOnly(site, new Set([...names.filter(isHosts), "runs"]));
  keepOnly(ownFolder(join(site, "runs")), keptRuns);
}
