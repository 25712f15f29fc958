import { isMap, parseDocument } from "npm:yaml@2.9.1";
import type { ZodType } from "npm:zod@4.6.7";
import { InputError } from "../rig/errors.ts";
import type { InputFile, ProfileInputs, Suite } from "../rig/suite.ts";
import { suggest } from "./nearest.ts";
import { SettingsFile } from "./settings_file.ts";

const PROFILE_FORMAT = "packproof-profile";
const PROFILE_VERSION = 1;

/** A profile, read and checked. */
export interface LoadedProfile {
  /** The validated file, with its defaults; absent when there was no file. */
  settings: unknown;
  /** What clauses get. */
  profile: unknown;
}

function isPlainMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A suite's built-in profile as a file: plain, as a named variant, or with the given settings changed. */
export function builtInProfile(suite: Suite, variant?: string | Record<string, unknown>): InputFile {
  const variants = suite.profile?.variants ?? {};
  if (typeof variant === "string" && !Object.hasOwn(variants, variant)) {
    const remedy = Object.keys(variants).length > 0 ? suggest(variant, Object.keys(variants)) : "It has none.";
    throw new InputError(`The ${suite.device} profile has no variant "${variant}". ${remedy}`);
  }
  const head = `format: ${PROFILE_FORMAT}\nversion: ${PROFILE_VERSION}\ndevice: ${suite.device}\n\n`;
  let text = head + (suite.profile?.template ?? "");
  if (variant !== undefined) {
    const document = parseDocument(text);
    const change = (path: string[], value: unknown): void => {
      if (!isPlainMap(value) || (path.length > 0 && !isMap(document.getIn(path, true)))) {
        return document.setIn(path, document.createNode(value));
      }
      for (const [key, inner] of Object.entries(value)) change([...path, key], inner);
    };
    change([], typeof variant === "string" ? variants[variant] : variant);
    text = document.toString({ lineWidth: 0 });
  }
  const name = typeof variant === "string" ? `built-in (${variant})` : "built-in";
  return { name, bytes: new TextEncoder().encode(text) };
}

/** The device that a profile says it is for. */
export function profileDevice(file: InputFile): string | undefined {
  const { device } = new SettingsFile(file.bytes, file.name).data;
  return typeof device === "string" ? device : undefined;
}

/** Reads a profile for a suite. With no file, the suite decides what can still be judged. */
export function loadProfile(suite: Suite, file: InputFile | undefined, inputs: ProfileInputs): LoadedProfile {
  let settings: unknown;
  if (file) {
    const yaml = new SettingsFile(file.bytes, file.name);
    const { device = suite.device, ...body } = yaml.body(PROFILE_FORMAT, PROFILE_VERSION);
    if (device !== suite.device) throw yaml.error(["device"], `this profile is for ${device}, not for ${suite.device}`);
    const [stray] = Object.keys(body);
    if (!suite.profile && stray) throw yaml.error([stray], `the ${suite.device} suite has no settings; remove it`);
    settings = suite.profile && yaml.check(suite.profile.schema as ZodType, body);
  }
  return { settings, profile: suite.profile?.resolve(settings, inputs) };
}
