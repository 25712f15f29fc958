import type { Defect } from "../drivers/simulated/simulator.ts";
import { nearest, suggest } from "../formats/nearest.ts";
import { InputError } from "../rig/errors.ts";
import { clausesOf, isSelected, type Suite } from "../rig/suite.ts";
import type { Devices } from "./devices.ts";

/** Those of the suites that `--only` leaves something of. Every id or prefix must pick a clause. */
export function narrowedTo(suites: Suite[], only: readonly string[] = []): Suite[] {
  const ids = suites.flatMap(clausesOf).map(({ id }) => id);
  for (const prefix of only.filter((prefix) => prefix === "" || !ids.some((id) => isSelected(id, [prefix])))) {
    const meant = nearest(prefix, [...ids, ...ids.map((id) => id.replace(/-\d+$/, ""))]);
    const remedy = meant ? `Did you mean "${meant}"?` : "`packproof clauses` lists them.";
    throw new InputError(
      `No clause of ${suites.map(({ device }) => device).join(", ")} begins with "${prefix}". ${remedy}`,
    );
  }
  return suites.filter((suite) => clausesOf(suite).some(({ id }) => isSelected(id, only)));
}

/** Finds a seeded defect among some devices'. */
export async function findDefect(
  devices: Devices,
  keys: string[],
  name: string,
): Promise<Defect<unknown> & { device: string }> {
  const defects = [];
  for (const device of keys) {
    defects.push(...((await devices.simulator(device))?.defects ?? []).map((defect) => ({ ...defect, device })));
  }
  const found = defects.find((defect) => defect.name === name);
  if (found) return found;
  const names = defects.map((defect) => defect.name);
  const remedy = nearest(name, names) ? suggest(name, names) : "`packproof defects` lists them.";
  throw new InputError(`There is no defect "${name}" for ${keys.join(", ")}. ${remedy}`);
}
