import { existsSync } from "node:fs";
import { join } from "node:path";
import { readInput } from "../../formats/read_input.ts";
import { InputError, messageOf } from "../../rig/errors.ts";
import { parseBoundedJson } from "../bounded_json.ts";
import { fingerprint, type PublicKey, signatureHolds, type Signer } from "../keys.ts";
import { writeWhole } from "../write_whole.ts";
import { type Decision, DECISION_FORMAT, DECISION_VERSION } from "./decision.ts";

const MOST_BYTES = 256 * 1024 ** 2;

function signaturePath(path: string): string {
  return path.replace(/(\.json)?$/, ".sig");
}

// Opening a pipe would wait for ever.
function readPlainFile(path: string, mostBytes: number): Uint8Array {
  if (!Deno.lstatSync(path).isFile) throw new InputError(`${path} is a link or a device, not a plain file`);
  return readInput(path, mostBytes).bytes;
}

/** Stores a decision under `out/decisions/`, with its signature beside it, and gives its path. */
export function writeDecision(decision: Decision, out: string, signer?: Signer): string {
  const path = join(out, "decisions", `${decision.id}.json`);
  const bytes = new TextEncoder().encode(JSON.stringify({ ...decision, publicKey: signer?.publicKey }, null, 1) + "\n");
  try {
    Deno.mkdirSync(join(out, "decisions"), { recursive: true });
    if (signer) writeWhole(signaturePath(path), signer.sign(bytes));
    writeWhole(path, bytes);
  } catch (thrown) {
    throw new InputError(
      `Cannot store the decision in ${out}: ${messageOf(thrown)}. Choose another folder with --out.`,
    );
  }
  return path;
}

/** Reads a decision and checks its signature; with `key`, also whose it is. */
export function checkDecisionFile(
  path: string,
  key?: PublicKey,
): { problems: string[]; signedBy?: string; decision?: Decision } {
  try {
    const bytes = readPlainFile(path, MOST_BYTES);
    const decision: Decision = parseBoundedJson(new TextDecoder().decode(bytes), "it");
    if (decision?.format !== DECISION_FORMAT || !Array.isArray(decision.lots)) throw new Error("it is no decision");
    if (decision.version !== DECISION_VERSION) throw new Error("its format version needs a newer Packproof");
    const { publicKey } = decision;
    const signature = existsSync(signaturePath(path)) ? readPlainFile(signaturePath(path), 1024) : undefined;
    if (!publicKey && !signature) return { decision, problems: key ? ["it is not signed"] : [] };
    if (!publicKey || !signature || !signatureHolds(bytes, signature, publicKey)) {
      return { decision, problems: ["its signature is missing or does not hold: it was changed"] };
    }
    const signedBy = fingerprint(publicKey);
    return {
      decision,
      signedBy,
      problems: key && key !== publicKey ? [`it was signed by another key, ${signedBy}`] : [],
    };
  } catch (thrown) {
    return { problems: [`it cannot be read: ${messageOf(thrown)}`] };
  }
}
