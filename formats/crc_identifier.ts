import { type Crc8, crc8 } from "./crc.ts";
import { CRC8_CATALOGUE } from "./crc_catalogue.ts";

/** Different messages kept to search on. Later ones are only checked against what the search found. */
const SAMPLE = 256;
const MOST_TIMES = 10;

/** How well one algorithm explains the messages. */
export interface CrcFit {
  /** With a fixed length only the combined effect of `init` and `xorOut` shows; these are one pair that has it. */
  algorithm: Crc8 & { name?: string };
  /** Messages that it does not explain. */
  misses: number;
  /** The times of the first few of them. */
  missTimes: number[];
  /** The first of them. */
  firstMiss?: Uint8Array;
}

/** What the search found. */
export interface CrcIdentity {
  /** Messages seen. */
  messages: number;
  /** The best algorithm, if any explains more than half of them. */
  fit?: CrcFit;
  /** How many other algorithms do as well. */
  rivals: number;
  /** An upper bound on the probability that a check byte which is no CRC would fit as well. */
  chance: number;
  /** A simpler rule that explains every message. */
  simpler?: "a constant" | "a plain XOR" | "a plain sum";
}

interface Distinct {
  bytes: Uint8Array;
  count: number;
  times: number[];
}

const FAMILIES: readonly Crc8[] = Array.from({ length: 127 * 4 }, (_, index) => (
  { polynomial: 3 + 2 * (index >> 2), init: 0, reflectIn: !!(index & 1), reflectOut: !!((index + 1) & 2), xorOut: 0 }
));

/** Counts a message against an algorithm that does not explain it. */
export function recordMiss(fit: CrcFit, message: Uint8Array, t: number): void {
  fit.misses++;
  fit.firstMiss ??= message.slice();
  if (fit.missTimes.length < MOST_TIMES) fit.missTimes.push(t);
}

// A CRC is linear, so a message that is the XOR of others proves nothing new: only independent differences count.
function independentDifferences(messages: Uint8Array[], length: number): number {
  const [first, ...others] = messages.map((bytes) =>
    bytes.subarray(0, length).reduce((n, b) => n << 8n | BigInt(b), 0n)
  );
  const basis: bigint[] = [];
  for (const other of others) {
    const rest = basis.reduce((left, vector) => (left ^ vector) < left ? left ^ vector : left, other ^ first);
    if (rest > 0n) basis.push(rest);
  }
  return basis.length;
}

/** Finds the 8-bit CRC in the byte that follows `length` bytes of each message, in one pass and constant memory. */
export class CrcIdentifier {
  readonly #length: number;
  readonly #sample: Distinct[] = [];
  readonly #byHash = new Map<number, Distinct[]>();
  #fits?: CrcFit[];
  #messages = 0;
  // The check byte as it is, XORed with the others, less their sum, and plus their sum.
  readonly #firstResidues = new Uint8Array(4);
  #varied = 0;

  constructor(length: number) {
    this.#length = length;
  }

  /** Takes a message of `length` + 1 bytes. It is not kept. */
  add(message: Uint8Array, t: number): void {
    const length = this.#length;
    let xor = 0;
    let sum = 0;
    let hash = message[length];
    for (let i = 0; i < length; i++) {
      xor ^= message[i];
      sum += message[i];
      hash = Math.imul(hash, 263) + message[i] & 0xFFFFFFF;
    }
    this.#residue(0, message[length]);
    this.#residue(1, message[length] ^ xor);
    this.#residue(2, message[length] - sum);
    this.#residue(3, message[length] + sum);
    this.#messages++;
    if (!this.#fits) return this.#learn(message, hash, t);
    for (const fit of this.#fits) {
      if (crc8(fit.algorithm, message, length) !== message[length]) recordMiss(fit, message, t);
    }
  }

  /** What explains the messages so far. */
  identify(): CrcIdentity {
    const unnamed = ({ algorithm }: CrcFit): number => +!algorithm.name;
    const [fit, ...others] = (this.#fits ?? this.#search())
      .filter(({ misses }) => misses < this.#messages / 2)
      .sort((a, b) => a.misses - b.misses || unnamed(a) - unnamed(b));
    const explained = this.#sample.map(({ bytes }) => bytes)
      .filter((bytes) => fit && crc8(fit.algorithm, bytes, this.#length) === bytes[this.#length]);
    const rules = ["a constant", "a plain XOR", "a plain sum", "a plain sum"] as const;
    return {
      messages: this.#messages,
      fit,
      rivals: others.filter(({ misses }) => misses === fit.misses).length,
      chance: Math.min(1, FAMILIES.length / 256 ** independentDifferences(explained, this.#length)),
      simpler: this.#sample.length > 1 ? rules.find((_, rule) => !(this.#varied >> rule & 1)) : undefined,
    };
  }

  #residue(rule: number, value: number): void {
    if (this.#messages === 0) this.#firstResidues[rule] = value;
    else if (this.#firstResidues[rule] !== (value & 0xFF)) this.#varied |= 1 << rule;
  }

  #learn(message: Uint8Array, hash: number, t: number): void {
    const bucket = this.#byHash.get(hash) ?? [];
    for (const known of bucket) {
      let same = 0;
      while (same <= this.#length && known.bytes[same] === message[same]) same++;
      if (same <= this.#length) continue;
      if (known.count++ < MOST_TIMES) known.times.push(t);
      return;
    }
    const distinct = { bytes: message.slice(), count: 1, times: [t] };
    this.#byHash.set(hash, [...bucket, distinct]);
    if (this.#sample.push(distinct) === SAMPLE) {
      this.#fits = this.#search().sort((a, b) => a.misses - b.misses).slice(0, 8);
    }
  }

  // Start value and final XOR only add a constant, so each family has one candidate: the constant of the majority.
  #search(): CrcFit[] {
    const [sample, length] = [this.#sample, this.#length];
    const residues = new Uint8Array(sample.length);
    const fits: CrcFit[] = [];
    for (const family of FAMILIES) {
      let [leader, lead, support] = [0, 0, 0];
      for (let i = 0; i < sample.length; i++) {
        const { bytes, count } = sample[i];
        residues[i] = crc8(family, bytes, length) ^ bytes[length];
        lead += residues[i] === leader ? count : -count;
        if (lead >= 0) continue;
        leader = residues[i];
        lead = -lead;
      }
      for (let i = 0; i < sample.length; i++) if (residues[i] === leader) support += sample[i].count;
      if (support <= this.#messages / 2) continue;
      const missed = sample.filter((_, i) => residues[i] !== leader);
      fits.push({
        algorithm: this.#named({ ...family, xorOut: leader }),
        misses: this.#messages - support,
        missTimes: missed.flatMap(({ times }) => times).sort((a, b) => a - b).slice(0, MOST_TIMES),
        firstMiss: missed[0]?.bytes,
      });
    }
    return fits;
  }

  #named(found: Crc8): CrcFit["algorithm"] {
    const zeros = new Uint8Array(this.#length);
    return CRC8_CATALOGUE.find((entry) =>
      entry.polynomial === found.polynomial && entry.reflectIn === found.reflectIn &&
      entry.reflectOut === found.reflectOut && crc8(entry, zeros) === found.xorOut
    ) ?? found;
  }
}
