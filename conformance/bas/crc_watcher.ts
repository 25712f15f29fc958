import { type Crc8, crc8 } from "../../formats/crc.ts";
import { crc8Named } from "../../formats/crc_catalogue.ts";
import { type CrcFit, CrcIdentifier, type CrcIdentity, recordMiss } from "../../formats/crc_identifier.ts";
import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { formatNumber } from "../../rig/describe.ts";
import { check, type Findings, inconclusive, measure, note } from "../../rig/findings.ts";
import { type Frame, frameText, hexBytes } from "../../rig/frame.ts";
import { agreed, exactly } from "../../rig/limits.ts";
import { fitsOther } from "./evidence.ts";
import { frameFigure, LENGTH } from "./message.ts";
import { messageStream } from "./message_stream.ts";
import type { Profile } from "./profile.ts";

const COVERED = LENGTH - 1;
const NEGLIGIBLE = 1e-6;

function algorithmOf({ crc }: Profile): CrcFit["algorithm"] | undefined {
  if (typeof crc === "string") return crc8Named(crc);
  const { polynomial, init, reflect_in, reflect_out, xor_out } = crc;
  return { polynomial, init, reflectIn: reflect_in, reflectOut: reflect_out, xorOut: xor_out };
}

function describe({ name, polynomial, init, reflectIn, reflectOut, xorOut }: Crc8 & { name?: string }): string {
  const hex = (byte: number): string => `0x${hexBytes(Uint8Array.of(byte))}`;
  return name ?? `{ polynomial: ${hex(polynomial)}, init: ${hex(init)}, reflect_in: ${reflectIn}, ` +
      `reflect_out: ${reflectOut}, xor_out: ${hex(xorOut)} }`;
}

function misses({ algorithm, misses, missTimes, firstMiss }: CrcFit, of: number, profile: Profile): Findings {
  const limits = profile.crc === "identify" ? exactly(0) : agreed(exactly(0), "crc");
  const name = "frames with a wrong CRC";
  const among = `of ${of}, by ${describe(algorithm)}`;
  if (!firstMiss) return measure(name, 0, limits, { detail: among });
  const frame = { t: missTimes[0], id: profile.identifier, data: firstMiss };
  const times = missTimes.filter(Number.isFinite).map((t) => `${+t.toFixed(3)} s`);
  return [
    measure(name, misses, limits, { at: frame.t, detail: `${among}; the first is ${frameText(frame)}` }),
    times.length > 0 && misses < of &&
    note(`Corrupt at ${times.join(", ")}${misses > times.length ? " and later" : ""}`),
    frameFigure("The first wrong frame", frame, profile, { check: String(crc8(algorithm, firstMiss, COVERED)) }),
  ];
}

function identified({ messages, fit, chance, rivals }: CrcIdentity, profile: Profile): Findings {
  if (!fit || (fit.misses > 0 && chance > NEGLIGIBLE)) {
    return check("one 8-bit CRC explains every frame", false, { detail: `${messages} frames` });
  }
  if (chance > NEGLIGIBLE) {
    return inconclusive(
      "the frames vary too little to identify a CRC; record more of them, or name the CRC in the profile",
    );
  }
  return [
    misses(fit, messages, profile),
    note(
      `The CRC was identified${
        fit.misses > 0 ? "" : ` as ${describe(fit.algorithm)}`
      }; the odds of a chance fit are below ${formatNumber(Math.max(chance, 1e-30), 2)}`,
    ),
    rivals > 0 && note(`${rivals} other algorithms fit these frames as well`),
  ];
}

/** Checks byte 7: against the profile's CRC, against one that it identifies, or as an EEPROM fault indicator. */
export function watchCheckByte({ profile, share }: WatchContext<Profile>): Watcher {
  const stream = share(messageStream);
  const identifier = new CrcIdentifier(COVERED);
  const algorithm = algorithmOf(profile);
  const named: CrcFit | undefined = algorithm && { algorithm, misses: 0, missTimes: [] };
  const varied = new Uint8Array(COVERED);
  let first: Uint8Array | undefined;
  let [frames, nonZero, firstNonZero] = [0, 0, NaN];
  return {
    ids: stream.ids,
    frame({ data, t }: Frame): void {
      if (!stream.decoded || data.length !== LENGTH) return;
      frames++;
      first ??= data.slice();
      for (let i = 0; i < COVERED; i++) varied[i] |= data[i] ^ first[i];
      if (data[COVERED] !== 0 && nonZero++ === 0) firstNonZero = t;
      identifier.add(data, t);
      if (named && crc8(named.algorithm, data, COVERED) !== data[COVERED]) recordMiss(named, data, t);
    },
    finish(facts): Findings {
      const doubt = stream.doubt(facts);
      if (frames === 0) return doubt || inconclusive("no frame had 8 bytes");
      if (named?.misses === 0) return [doubt, misses(named, frames, profile)];
      const identity = identifier.identify();
      const sure = identity.fit?.misses === 0 && identity.chance <= NEGLIGIBLE ? identity.fit : undefined;
      if (profile.byte_7 === "eeprom_fault") {
        const where = { at: firstNonZero, detail: `of ${frames}` };
        return [
          doubt,
          measure("frames that report an EEPROM fault", nonZero, exactly(0), where),
          sure && note(fitsOther("byte_7", "crc")),
        ];
      }
      const constant = [...varied.keys()].filter((byte) => varied[byte] === 0);
      return [
        doubt,
        named ? misses(named, frames, profile) : identified(identity, profile),
        named && sure && note(`Every frame fits ${describe(sure.algorithm)}; see the profile's crc`),
        sure && constant.length > 0 &&
        note(`Bytes ${constant.join(", ")} never changed, so the frames cannot show that the CRC covers them`),
        !sure && identity.simpler && note(`Byte 7 is ${identity.simpler}`),
        nonZero === 0 && frames > 1 && note(fitsOther("byte_7", "eeprom_fault")),
      ];
    },
  };
}
