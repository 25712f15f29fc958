// Every link is relative and names its file, so the site works from disk and under any sub-path.
import { folded } from "../../reports/gate/requirements.ts";
import { sha256 } from "../../reports/hash.ts";

/** A lot's name in paths. Lot numbers may hold any character, so a hash keeps them apart. */
export function lotSlug(device: string, lot = ""): string {
  const name = folded(lot);
  const readable = name.toLowerCase().match(/[a-z0-9]+/g)?.join("-").slice(0, 40);
  return [device.toLowerCase(), readable, sha256(`${device} ${name}`).slice(0, 10)].filter(Boolean).join("-");
}

/** Each page's path from the site's root. */
export const PATHS = {
  run: (slug: string): string => `runs/${slug}/index.html`,
  certificate: (slug: string): string => `runs/${slug}/certificate.html`,
  clause: (slug: string, id: string): string => `runs/${slug}/clause-${id}.html`,
  lot: (slug: string): string => `lots/${slug}.html`,
  specification: (device: string): string => `specifications/${device}/index.html`,
  requirement: (device: string, id: string): string => `specifications/${device}/clause-${id}.html`,
  comparison: (before: string, after: string): string =>
    `comparisons/${sha256(`${before} ${after}`).slice(0, 16)}.html`,
} as const;

/** A page as generators yield it. */
export type Page = { url: string; layout?: string; content?: string } & Record<string, unknown>;

/** A page at a path, with `root` as the way back from it. */
export function page(path: string, layout: string, data: { title: string } & Record<string, unknown>): Page {
  const root = "../".repeat(path.split("/").length - 1);
  return { url: `/${path}`, layout: `layouts/${layout}.vto`, root, ...data };
}
