import type { Cancel } from "../../../rig/clock.ts";
import { type Firmware, type Handler, scientific, switchValue, type Wiring, within } from "./firmware.ts";

const MEMORY = 10_000;
const OVERLOAD = 9.9e37;
const OVER_RANGE = 1.2;
const FASTEST = 0.001;

const RANGES: Record<string, number[]> = {
  volts: [0.1, 1, 10, 100, 1000],
  ac_volts: [0.1, 1, 10, 100, 750],
  amps: [1e-4, 1e-3, 0.01, 0.1, 1, 3, 10],
  ohms: [100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8],
  ohms_4_wire: [100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8],
  frequency: [Infinity],
};

export function keysight34461a(wiring: Wiring): Firmware {
  let state = { fn: "volts", range: 1000, cycles: 10, delay: 0, count: 1 };
  let memory: number[] = [];
  let abort: Cancel | undefined;

  const reading = async (): Promise<number> => {
    const port = wiring.at([state.fn])?.port;
    const value = port?.kind === "analogIn" ? await port.read() : state.fn.startsWith("ohms") ? Infinity : 0;
    return Math.abs(value) > state.range * OVER_RANGE ? Math.sign(value) * OVERLOAD : value;
  };
  const configure = (fn: string): Handler => ([text = "AUTO"]) => {
    if (abort) throw new RangeError();
    const largest = RANGES[fn].at(-1)!;
    const wanted = /^(AUTO|DEF)$/i.test(text) ? largest : within(text, 0, largest);
    state = { fn, range: RANGES[fn].find((range) => range >= wanted)!, cycles: 10, delay: 0, count: 1 };
  };
  const stop = (): void => abort = void abort?.();
  const initiate = (): void => {
    if (abort) throw new RangeError();
    let taken = 0;
    memory = [];
    abort = wiring.clock.every(state.delay + Math.max(FASTEST, state.cycles / 50), async () => {
      if (++taken >= state.count) stop();
      const value = await reading();
      if (memory.push(value) > MEMORY) memory.shift();
    });
  };
  const cycles: Handler = ([text]) => void (state.cycles = within(text, 0.02, 100));
  return {
    identity: "Keysight Technologies,34461A",
    noError: '+0,"No error"',
    commands: {
      "CONFigure[:VOLTage]:DC": configure("volts"),
      "CONFigure[:VOLTage]:AC": configure("ac_volts"),
      "CONFigure:CURRent:DC": configure("amps"),
      "CONFigure:RESistance": configure("ohms"),
      "CONFigure:FRESistance": configure("ohms_4_wire"),
      "CONFigure:FREQuency": configure("frequency"),
      "[SENSe:]VOLTage[:DC]:NPLC": cycles,
      "[SENSe:]CURRent[:DC]:NPLC": cycles,
      "[SENSe:]RESistance:NPLC": cycles,
      "[SENSe:]FRESistance:NPLC": cycles,
      "[SENSe:]VOLTage[:DC]:ZERO:AUTO": ([text]) => void switchValue(text),
      "[SENSe:]CURRent[:DC]:ZERO:AUTO": ([text]) => void switchValue(text),
      "TRIGger:DELay": ([text]) => void (state.delay = within(text, 0, 3600)),
      "SAMPle:COUNt": ([text]) => void (state.count = within(text, 1, 1e6)),
      "INITiate[:IMMediate]": initiate,
      "ABORt": stop,
      "READ?": async () => scientific(await reading()),
      "R?": () => {
        const list = memory.splice(0).map(scientific).join(",");
        return `#${`${list.length}`.length}${list.length}${list}`;
      },
    },
  };
}
