import { join } from "node:path";
import { z } from "npm:zod@4.6.7";
import { InputError } from "../rig/errors.ts";
import { parseBoundedJson } from "./bounded_json.ts";
import { sha256OfFile } from "./hash.ts";
import { type PublicKey, signatureHolds, type Signer } from "./keys.ts";
import { RunFiles } from "./run_files.ts";
import { FILES } from "./run_record.ts";
import { writeWhole } from "./write_whole.ts";

const FORMAT = "packproof-manifest";
const VERSION = 1;
const MOST_BYTES = 1024 ** 2;

const schema = z.strictObject({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  run: z.string(),
  publicKey: z.base64().optional(),
  files: z.record(z.string(), z.string()),
});

type Manifest = z.infer<typeof schema>;

/** What the manifest and the signature say of a run's files. */
export interface Integrity {
  /** What was changed, added or removed. */
  problems: string[];
  /** The run's id, as the manifest has it. */
  run?: string;
  /** The hash of the manifest itself. */
  manifestSha256?: string;
  /** The hash of each file, as the manifest has it. */
  hashes?: Record<string, string>;
  /** The key whose signature holds. */
  signedBy?: PublicKey;
}

function serialise(manifest: Manifest): string {
  return JSON.stringify(manifest, null, 2) + "\n";
}

function covered(files: RunFiles): string[] {
  return files.names.filter((name) => name !== FILES.manifest && name !== FILES.signature);
}

/** Hashes every file of a run into its manifest, and signs that. */
export function seal(directory: string, run: string, signer?: Signer): void {
  const files = new RunFiles(directory);
  const hashes = covered(files).map((name) => [name, sha256OfFile(files.pathOf(name))]);
  const { publicKey } = signer ?? {};
  const text = serialise({ format: FORMAT, version: VERSION, run, publicKey, files: Object.fromEntries(hashes) });
  const bytes = new TextEncoder().encode(text);
  if (signer) writeWhole(join(directory, FILES.signature), signer.sign(bytes));
  writeWhole(join(directory, FILES.manifest), bytes);
}

function readManifest(files: RunFiles): Manifest {
  const text = files.readText(FILES.manifest, MOST_BYTES);
  const data = parseBoundedJson(text, FILES.manifest);
  if (data === undefined) throw new InputError(`${FILES.manifest} was changed: it is not valid JSON`);
  if (data?.format === FORMAT && data.version > VERSION) {
    throw new InputError(`${FILES.manifest} has format version ${data.version}, which needs a newer Packproof`);
  }
  // Nothing else covers an unsigned manifest's own bytes.
  const parsed = schema.safeParse(data);
  if (!parsed.success || serialise(parsed.data) !== text) throw new InputError(`${FILES.manifest} was changed`);
  return parsed.data;
}

function checkSignature(files: RunFiles, publicKey?: PublicKey): Integrity {
  if (!files.has(FILES.signature)) return { problems: publicKey ? [`${FILES.signature} was removed`] : [] };
  if (!publicKey) return { problems: [`${FILES.signature} was added`] };
  if (signatureHolds(files.read(FILES.manifest), files.read(FILES.signature), publicKey)) {
    return { problems: [], signedBy: publicKey };
  }
  return { problems: [`the signature does not hold: ${FILES.manifest} or ${FILES.signature} was changed`] };
}

/** Holds a run's files against its manifest, and the manifest against its signature. */
export function checkIntegrity(files: RunFiles): Integrity {
  if (!files.has(FILES.manifest)) {
    throw new InputError(`${FILES.manifest} is missing: it was removed, or the run never finished`);
  }
  const manifest = readManifest(files);
  const { problems, signedBy } = checkSignature(files, manifest.publicKey);
  for (const name of files.irregular) problems.push(`${name} is a link or a device, not a plain file`);
  for (const name of covered(files)) {
    if (!Object.hasOwn(manifest.files, name)) problems.push(`${name} was added`);
    else if (sha256OfFile(files.pathOf(name)) !== manifest.files[name]) problems.push(`${name} was changed`);
  }
  const present = new Set([...files.names, ...files.irregular]);
  const removed = Object.keys(manifest.files).filter((name) => !present.has(name));
  problems.push(...removed.slice(0, 100).map((name) => `${name} was removed`));
  const manifestSha256 = sha256OfFile(files.pathOf(FILES.manifest));
  return { problems, signedBy, run: manifest.run, hashes: manifest.files, manifestSha256 };
}
