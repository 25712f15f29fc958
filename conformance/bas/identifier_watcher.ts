import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { check, type Findings, note } from "../../rig/findings.ts";
import { type Frame, hexId } from "../../rig/frame.ts";
import { fitsOther } from "./evidence.ts";
import { messageStream } from "./message_stream.ts";
import type { Profile } from "./profile.ts";
import { THRESHOLD } from "./specified.ts";

const DOCUMENTED = [0x3C4, 0x667];

/** Looks for the sensor on its identifier; failing that, on the sources' other one, and with 29 bits. */
export function watchIdentifier({ profile, share }: WatchContext<Profile>): Watcher {
  const stream = share(messageStream);
  let elsewhere: Pick<Frame, "t" | "id" | "extended"> | undefined;
  return {
    ids: [...new Set([profile.identifier, ...DOCUMENTED])],
    frame({ t, id, extended, data }: Frame): void {
      if (elsewhere || (id === profile.identifier && !extended) || data.length !== 8) return;
      if ((data[2] << 8 | data[3]) === THRESHOLD || (data[3] << 8 | data[2]) === THRESHOLD) {
        elsewhere = { t, id, extended };
      }
    },
    finish(facts): Findings {
      const statement = `the message has the 11-bit identifier ${hexId(profile.identifier)}`;
      if (stream.shape.seen || !elsewhere) {
        return stream.doubt(facts) || check(statement, true, { detail: `${stream.frames} frames` });
      }
      const { t, id, extended } = elsewhere;
      return [
        check(statement, false, { at: t, detail: `it comes on ${hexId(id)}${extended ? ", with 29 bits" : ""}` }),
        !extended && note(fitsOther("identifier", hexId(id))),
      ];
    },
  };
}
