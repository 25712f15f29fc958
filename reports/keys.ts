import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject, sign, verify } from "node:crypto";
import { existsSync } from "node:fs";
import { readInput } from "../formats/read_input.ts";
import { decodeText } from "../formats/text.ts";
import { InputError, messageOf } from "../rig/errors.ts";
import { sha256 } from "./hash.ts";

const MOST_KEY_BYTES = 16 * 1024;

/** An Ed25519 public key as manifests hold it: the base64 of its SPKI form, which is the body of its PEM file. */
export type PublicKey = string;

/** Signs without ever showing the private key. */
export interface Signer {
  /** The key that checks its signatures. */
  publicKey: PublicKey;
  /** The 64-byte Ed25519 signature of some bytes. */
  sign(bytes: Uint8Array): Uint8Array;
}

function exported(key: KeyObject): PublicKey {
  return key.export({ type: "spki", format: "der" }).toString("base64");
}

function pemOf(key: PublicKey): string {
  return `-----BEGIN PUBLIC KEY-----\n${key}\n-----END PUBLIC KEY-----\n`;
}

/** A key's name: the SHA-256 of its DER form. */
export function fingerprint(key: PublicKey): string {
  return `sha256:${sha256(Uint8Array.fromBase64(key))}`;
}

/** Writes a new private key to `path`, for its owner's eyes alone, and its public key to `path.pub`. */
export function writeKeyPair(path: string): PublicKey {
  for (const taken of [path, `${path}.pub`].filter(existsSync)) {
    throw new InputError(`Cannot write a key to ${taken}: the file exists. Choose another name, or remove it first.`);
  }
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  try {
    const pem = String(privateKey.export({ type: "pkcs8", format: "pem" }));
    Deno.writeTextFileSync(path, pem, { createNew: true, mode: 0o600 });
    Deno.writeTextFileSync(`${path}.pub`, pemOf(exported(publicKey)), { createNew: true });
  } catch (thrown) {
    throw new InputError(`Cannot write a key to ${path}: ${messageOf(thrown)}`);
  }
  return exported(publicKey);
}

function readKey(path: string, kind: "PRIVATE" | "PUBLIC", remedy: string): KeyObject {
  const pem = decodeText(readInput(path, MOST_KEY_BYTES).bytes).trim() + "\n";
  try {
    const key = kind === "PRIVATE" ? createPrivateKey(pem) : createPublicKey(pem);
    if (pem.includes(`BEGIN ${kind} KEY`) && key.asymmetricKeyType === "ed25519") return key;
  } catch {
    // The library's message might quote the key.
  }
  throw new InputError(`${path} is not an Ed25519 ${kind.toLowerCase()} key in PEM form. ${remedy}`);
}

/** Reads a private key that only its owner can read. */
export function readSigner(path: string): Signer {
  const key = readKey(path, "PRIVATE", "Give the file that `packproof keygen` wrote, not its .pub.");
  if (Deno.build.os !== "windows" && (Deno.statSync(path).mode ?? 0) & 0o077) {
    throw new InputError(`Cannot sign with ${path}: other users can read it. Run: chmod 600 ${path}`);
  }
  return { publicKey: exported(createPublicKey(key)), sign: (bytes) => sign(null, bytes, key) };
}

/** Reads a public key. */
export function readPublicKey(path: string): PublicKey {
  return exported(readKey(path, "PUBLIC", "Give the .pub file that `packproof keygen` wrote."));
}

/** Whether this key made this signature of these bytes. */
export function signatureHolds(bytes: Uint8Array, signature: Uint8Array, publicKey: PublicKey): boolean {
  try {
    const key = createPublicKey(pemOf(publicKey));
    return key.asymmetricKeyType === "ed25519" && exported(key) === publicKey && verify(null, bytes, key, signature);
  } catch {
    return false;
  }
}
