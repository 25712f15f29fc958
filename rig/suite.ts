import type { ChannelSpecs } from "./channels.ts";
import type { Clause } from "./clause.ts";
import { InputError } from "./errors.ts";
import type { ClauseText, Source } from "./result.ts";

/** A file that the user gave. */
export interface InputFile {
  /** Its name, for messages. */
  name: string;
  /** What it holds. */
  bytes: Uint8Array;
}

/** What a profile is made from, beside its file. */
export interface ProfileInputs {
  /** Where the evidence comes from. */
  source: Source;
  /** The DBC file, if one was given. */
  dbc?: InputFile;
}

/** A place where the source is ambiguous, and the reading that a run used. */
export interface Reading {
  /** What is ambiguous. */
  subject: string;
  /** The reading used. */
  used: string;
  /** The other reading. */
  other?: string;
  /** The profile setting that chooses. */
  setting?: string;
  /** The clauses that depend on it. */
  clauses?: string[];
}

/** A schema of the zod library, version 4. */
export interface Schema<S> {
  /** The validated value. */
  parse(data: unknown): S;
}

/** How a suite's profile is read. `S` is the validated file, `P` what clauses get. */
export interface ProfileSpec<P, S = unknown> {
  /** Checks the file. `format`, `version` and `device` are the rig's own keys, and do not reach it. */
  schema: Schema<S>;
  /** Commented YAML that `init` writes. It is also the built-in profile, which describes the simulated device. */
  template: string;
  /** Other built-in profiles, each as the settings that differ. Maps are merged; lists and values are replaced. */
  variants?: Record<string, Record<string, unknown>>;
  /** Makes what clauses get. `settings` is absent when a real unit is judged with no profile; throw `InputError` to refuse. */
  resolve(settings: S | undefined, inputs: ProfileInputs): P;
  /** The readings that this profile chooses. */
  readings?(profile: P): Reading[];
  /** What a report should say of the profile or the DBC file. */
  notes?(profile: P): string[];
}

/** Clauses that belong together. */
export interface Group<C extends ChannelSpecs, P> {
  /** Such as "Current limits". */
  title: string;
  /** The clauses, in the order of the specification. */
  clauses: readonly Clause<C, P>[];
}

/** All that the rig knows of one device. */
export interface SuiteDefinition<C extends ChannelSpecs, P, S = unknown> {
  /** Its key on the command line: lower-case letters, digits and hyphens. */
  device: string;
  /** Its name in reports. */
  title: string;
  /** Raise it when any clause comes to judge differently; `verify` names it when verdicts differ. */
  version: string;
  /** The titles of the source documents, by the keys that clauses cite. */
  documents: Record<string, string>;
  /** The channels that its clauses use. */
  channels: C;
  /** Its profile, if it has settings. */
  profile?: ProfileSpec<P, S>;
  /** Its clauses. */
  groups: readonly Group<C, P>[];
}

/** A suite, whatever its channels and profile. */
export type Suite = SuiteDefinition<ChannelSpecs, unknown>;

/** A clause of any suite. */
export type AnyClause = Clause<ChannelSpecs, unknown>;

const TOOL_NAMES = ["clock", "profile", "has", "mark", "step"];

/** Checks a suite's names, and makes it ready to run. */
export function defineSuite<C extends ChannelSpecs, P, S>(definition: SuiteDefinition<C, P, S>): Suite {
  const suite = definition as unknown as Suite;
  const refuse = (problem: string): never => {
    throw new InputError(`Cannot use the suite "${suite.device}": ${problem}`);
  };
  if (!/^[a-z][a-z0-9-]*$/.test(suite.device)) refuse("its key may hold only lower-case letters, digits and hyphens");
  for (const name of Object.keys(suite.channels)) {
    if (!/^[A-Za-z]\w*$/.test(name) || TOOL_NAMES.includes(name)) refuse(`"${name}" cannot name a channel`);
  }
  const seen = new Set<string>();
  for (const { id, judge, watch } of clausesOf(suite)) {
    if (!/^[A-Za-z0-9][A-Za-z0-9-]*$/.test(id)) refuse(`the id "${id}" may hold only letters, digits and hyphens`);
    if (seen.has(id.toUpperCase())) refuse(`two clauses have the id ${id}`);
    if (!judge && !watch) refuse(`${id} has neither a judge nor a watcher`);
    seen.add(id.toUpperCase());
  }
  return suite;
}

/** A suite's clauses, in order. */
export function clausesOf(suite: Suite): AnyClause[] {
  return suite.groups.flatMap((group) => group.clauses);
}

/** The words of a suite's clauses, in order. */
export function clauseTexts(suite: Suite): ClauseText[] {
  return suite.groups.flatMap((group) =>
    group.clauses.map(({ id, title, requirement = title, method = "", basis = "stated", source }) => (
      { id, title, group: group.title, requirement, method, basis, source: [...source] }
    ))
  );
}

/** Whether an id is picked by a list of ids and prefixes; an empty list picks all. */
export function isSelected(id: string, only: readonly string[] = []): boolean {
  return only.length === 0 || only.some((prefix) => id.toUpperCase().startsWith(prefix.toUpperCase()));
}
