import { crc8 } from "../../formats/crc.ts";
import { crc8Named } from "../../formats/crc_catalogue.ts";
import { type Message, type Signal, signalSelector, signalWriter } from "../../formats/dbc/mod.ts";
import type { OutgoingFrame } from "../../rig/frame.ts";
import type { Settings } from "./settings.ts";

type Ecu = NonNullable<Settings["ecu"]>;

/** A signal that is filled in anew for every frame. */
export interface Guard {
  message: Message;
  signal: Signal;
  /** Why the signal cannot serve, if it cannot. */
  problem?: string;
  /** Its raw value, in a frame that `sent` others of its message came before. */
  value(data: Uint8Array, sent: number): number;
}

type Place = Pick<Guard, "message" | "signal">;

/** An alive counter, which runs from 0 to `highest` and wraps. */
export function counter(place: Place, highest: number): Guard {
  const problem = highest >= 2 ** place.signal.length ? `${place.signal.name} cannot hold ${highest}` : undefined;
  return { ...place, problem, value: (_, sent) => sent % (highest + 1) };
}

/** A check byte over `prefix` and the frame's other bytes. */
export function checksum(place: Place, { algorithm, prefix }: Ecu["checksums"][string]): Guard {
  const probe = new Uint8Array(place.message.length);
  rawWriter(place.signal)(probe, 0xFF);
  const own = place.signal.length === 8 ? probe.indexOf(0xFF) : -1;
  const crc = crc8Named(algorithm);
  return {
    ...place,
    problem: own < 0 ? `${place.signal.name} is not one whole byte` : undefined,
    value(data): number {
      const covered = [...prefix, ...data.filter((_, index) => index !== own)];
      if (crc) return crc8(crc, covered);
      return covered.reduce((total, byte) => algorithm === "sum" ? total + byte & 0xFF : total ^ byte, 0);
    },
  };
}

function rawWriter(signal: Signal): (data: Uint8Array, raw: number) => void {
  return signalWriter({ ...signal, factor: 1, offset: 0, signed: false }, { saturate: true });
}

/** Gives what fills the guards in, in their order. Each call stands for one sending of its frames. */
export function protector(guards: readonly Guard[]): (frames: OutgoingFrame[]) => OutgoingFrame[] {
  if (guards.length === 0) return (frames) => frames;
  const states = guards.map((guard) => (
    { ...guard, sent: 0, write: rawWriter(guard.signal), selected: signalSelector(guard.message, guard.signal) }
  ));
  return (frames) =>
    frames.map((frame) => {
      const data = Uint8Array.from(frame.data);
      for (const state of states) {
        const { message, selected, write, value } = state;
        if (message.id !== frame.id || message.extended !== !!frame.extended || !selected(data)) continue;
        write(data, value(data, state.sent++));
      }
      return { ...frame, data };
    });
}
