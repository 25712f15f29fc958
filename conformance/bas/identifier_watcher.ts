import type { WatchContext, Watcher } from "../../rig/clause.ts";
import { check, type Findings, note } from "../../rig/findings.ts";
import { type Frame, hexId } from "../../rig/frame.ts";
import { fitsOther } from "./evidence.ts";
import { messageStream, Shape } from "./message_stream.ts";
import type { Profile } from "./profile.ts";

const DOCUMENTED = [0x3C4, 0x667];

/** Looks for the sensor on its identifier; failing that, on the sources' other one, and with 29 bits. */
export function watchIdentifier({ profile, share }: WatchContext<Profile>): Watcher {
  const stream = share(messageStream);
  const ids = [...new Set([profile.identifier, ...DOCUMENTED])];
  const places = ids.flatMap((id) => [false, true].map((extended) => ({ id, extended, t: NaN, shape: new Shape() })));
  return {
    ids,
    frame({ t, id, extended, data }: Frame): void {
      if (id === profile.identifier && !extended) return;
      const place = places[2 * ids.indexOf(id) + +extended];
      if (place.shape.frames === 0) place.t = t;
      place.shape.take(data);
    },
    finish(facts): Findings {
      const statement = `the message has the 11-bit identifier ${hexId(profile.identifier)}`;
      // Many a node has a counter, so only the threshold marks the sensor out where it should not be.
      const elsewhere = places.find(({ shape: { fits, frames } }) => fits.high_first + fits.low_first > frames / 2);
      if (stream.shape.seen || !elsewhere) {
        return stream.doubt(facts) || check(statement, true, { detail: `${stream.shape.frames} frames` });
      }
      const { t, id, extended } = elsewhere;
      return [
        check(statement, false, { at: t, detail: `it comes on ${hexId(id)}${extended ? ", with 29 bits" : ""}` }),
        !extended && note(fitsOther("identifier", hexId(id))),
      ];
    },
  };
}
