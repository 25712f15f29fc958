import { suggest } from "../../formats/nearest.ts";
import type { ClauseText } from "../../rig/result.ts";
import { isSelected } from "../../rig/suite.ts";
import type { Policy, PolicySettings, SeverityClass } from "./policy.ts";

/** A name as people compare it: `ab-1 ` is `AB-1`, in full-width letters too. */
export function folded(name: string): string {
  return name.normalize("NFKC").replace(/\p{Cf}/gu, "").replace(/[\p{Pd}\u2212]/gu, "-").trim().replace(/\s+/g, " ")
    .toUpperCase();
}

/** The class of a clause that the policy requires; `undefined` for one that it does not. */
export function classOf(clause: ClauseText, { require }: PolicySettings): SeverityClass | undefined {
  return require.findLast(({ clauses, groups, basis = clause.basis }) =>
    isSelected(clause.id, clauses) && (groups?.map(folded).includes(folded(clause.group)) ?? true) &&
    basis === clause.basis
  )?.class;
}

/** Refuses a policy that names a clause or group that does not exist: it would silently require less than it says. */
export function checkNames({ settings, file }: Policy, known: readonly ClauseText[]): void {
  const ids = known.map(({ id }) => id);
  const titles = [...new Set(known.map(({ group }) => group))];
  settings.require.forEach((entry, index) => {
    for (const prefix of entry.clauses?.filter((prefix) => !ids.some((id) => isSelected(id, [prefix]))) ?? []) {
      throw file.error(["require", index, "clauses"], `no clause begins with "${prefix}". ${suggest(prefix, ids)}`);
    }
    for (const group of entry.groups?.filter((group) => !titles.map(folded).includes(folded(group))) ?? []) {
      throw file.error(["require", index, "groups"], `there is no group "${group}". ${suggest(group, titles)}`);
    }
    if (!known.some((clause) => classOf(clause, { ...settings, require: [entry] }))) {
      throw file.error(["require", index], "no clause meets all of this entry; write one entry for each choice");
    }
  });
  settings.waivers.forEach(({ clause }, index) => {
    if (ids.map(folded).includes(folded(clause))) return;
    throw file.error(["waivers", index, "clause"], `there is no clause "${clause}". ${suggest(clause, ids)}`);
  });
}
