// The built-in dialects. docs/instruments.md says where each comes from.
import type { Dialect, ScpiFunction } from "./dialect.ts";

interface SupplyCommands {
  select?: string[];
  limit: string;
  volts: string;
  on: string;
  off: string;
  measure: string;
  isOn?: string;
}

/** A supply's output can also stand in for a slow voltage source, or for a 12 V logic signal. */
function supplyFunctions(outputs: number, commands: SupplyCommands, max?: number): Dialect["functions"] {
  const { select, limit, volts, on, off, measure, isOn } = commands;
  const until = { ask: measure, within: 0.2, wait: 3 };
  const shared = { outputs, select, setup: [limit], set: [volts], on: [on], until };
  const source = { ...shared, min: 0, max };
  const switched = { off: [off], is_on: isOn };
  return {
    supply: { ...source, ...switched, kind: "supply" },
    volts: { ...source, kind: "analogOut", unit: "V" },
    level: { ...shared, ...switched, kind: "digitalOut", set: [volts.replace("{value}", "{volts}")] },
  };
}

const selecting: SupplyCommands = {
  select: ["INST:NSEL {n}"],
  limit: "CURR {current_limit}",
  volts: "VOLT {value}",
  on: "OUTP ON",
  off: "OUTP OFF",
  measure: "MEAS:VOLT?",
  isOn: "OUTP?",
};

// The 34461A has no sample timer: the trigger delay paces it, and the rig measures the pace that came of it.
function truevolt(name: string, unit: string, sampled: boolean): ScpiFunction {
  const configure = `CONF:${name} {range}`;
  const integrate = name.endsWith(":AC") ? [] : [`SENS:${name}:NPLC {nplc}`];
  const fast = [`SENS:${name}:NPLC 0.02`, `SENS:${name}:ZERO:AUTO OFF`, "TRIG:DEL {delay}", "SAMP:COUN 1000000"];
  const sample = { setup: ["ABOR", configure, ...fast], overhead: 0.001, start: "INIT", fetch: "R?", stop: "ABOR" };
  return { kind: "analogIn", unit, setup: ["ABOR", configure, ...integrate], read: "READ?", ...sampled && { sample } };
}

const PREFIXES: Record<string, number> = { m: 1e-3, "": 1, K: 1e3, M: 1e6 };

/** The box drops digits for decades that it lacks, without a word, so its range is taken from its model code. */
function decadeBox(identity: string): Dialect["functions"] {
  const code = /PRS-20[01]-\w-(\d+)-(10{0,2})([mKM]?)-(\d)-([0-3])\b/.exec(identity);
  if (!code) throw new Error("its identity holds no PRS-200 or PRS-201 model code, so its range is unknown");
  const [decades, step, slot, options] = [+code[1], +code[2] * PREFIXES[code[3]], +code[4], +code[5]];
  return {
    ohms: {
      kind: "analogOut",
      unit: "ohm",
      min: 0,
      max: +((10 ** decades - 1) * step).toPrecision(12),
      resolution: step,
      set: [`SOURce:DATA {value*${(10 ** slot / step).toFixed(6)}:10}`],
      open: options % 2 === 1 ? [`SOURce:DATA ${String(10 ** (decades + slot)).padStart(10, "0")}`] : undefined,
    },
  };
}

/** The dialects that `model` can name. */
export const MODELS: Record<string, Dialect> = {
  "rigol-dp800": {
    port: 5555,
    pause: 0.02,
    identity_has: "DP8",
    errors: ":SYST:ERR?",
    functions: supplyFunctions(3, {
      select: [":INST:NSEL {n}"],
      limit: ":SOUR:CURR {current_limit}",
      volts: ":SOUR:VOLT {value}",
      on: ":OUTP CH{n},ON",
      off: ":OUTP CH{n},OFF",
      measure: ":MEAS:VOLT?",
      isOn: ":OUTP? CH{n}",
    }),
  },
  "keysight-e36300": {
    identity_has: "E363",
    errors: "SYST:ERR?",
    functions: supplyFunctions(3, {
      limit: "CURR {current_limit},(@{n})",
      volts: "VOLT {value},(@{n})",
      on: "OUTP 1,(@{n})",
      off: "OUTP 0,(@{n})",
      measure: "MEAS:VOLT? (@{n})",
      isOn: "OUTP? (@{n})",
    }),
  },
  "siglent-spd3303x": {
    pause: 0.1,
    identity_has: "SPD3303",
    errors: "SYST:ERR?",
    functions: supplyFunctions(2, {
      limit: "CH{n}:CURR {current_limit}",
      volts: "CH{n}:VOLT {value}",
      on: "OUTP CH{n},ON",
      off: "OUTP CH{n},OFF",
      measure: "MEAS:VOLT? CH{n}",
    }, 32),
  },
  "rs-hmp": { identity_has: "HMP", errors: "SYST:ERR?", functions: supplyFunctions(4, selecting, 32) },
  "keysight-34461a": {
    identity_has: ",344",
    errors: "SYST:ERR?",
    functions: {
      volts: truevolt("VOLT:DC", "V", true),
      ac_volts: truevolt("VOLT:AC", "V", false),
      amps: truevolt("CURR:DC", "A", true),
      ohms: truevolt("RES", "ohm", false),
      ohms_4_wire: truevolt("FRES", "ohm", false),
      frequency: { kind: "analogIn", unit: "Hz", setup: ["ABOR", "CONF:FREQ"], read: "READ?" },
    },
  },
  "bloomy-abs": {
    baud: 115200,
    terminator: "crlf",
    errors: "SYST:ERR?",
    functions: {
      cells: {
        kind: "cells",
        outputs: 8,
        max: 5,
        setup: ["SOUR{n}:CURR:SRC {current_limit}", "SOUR{n}:CURR:SNK {current_limit}"],
        set: ["SOUR{n}:VOLT {value}"],
        on: ["OUTP{n} 1"],
        off: ["OUTP{n} 0"],
        open: ["OUTP{n}:FAUL OPEN"],
        close: ["OUTP{n}:FAUL NONE"],
        read_all: "MEAS:VOLT? (@1:8)",
        read_current: "MEAS{n}:CURR:AVG?",
        until: { ask: "MEAS{n}:VOLT?", within: 0.05, wait: 2 },
        is_on: "OUTP{n}?",
      },
      analog_out: { kind: "analogOut", unit: "V", outputs: 8, min: -10, max: 10, set: ["AUX:AOUT{n} {value}"] },
      analog_in: { kind: "analogIn", unit: "V", outputs: 8, read: "AUX:AIN{n}?" },
      digital_out: { kind: "digitalOut", outputs: 4, set: ["AUX:DOUT{n} {value}"] },
      digital_in: { kind: "digitalIn", outputs: 4, read: "AUX:DIN{n}?" },
    },
  },
  // It has no error queue, and its fault relays may not switch a live port, so it opens no wire.
  "ngi-n83624": {
    port: 7000,
    baud: 115200,
    pause: 0.02,
    identity_has: "N83624",
    functions: {
      cells: {
        kind: "cells",
        outputs: 24,
        setup: ["OUTP{n}:ONOFF 0", "OUTP{n}:MODE 0", "SOUR{n}:OUTCURR {current_limit*1000}", "SOUR{n}:RANG 3"],
        set: ["SOUR{n}:VOLT {value}"],
        on: ["OUTP{n}:ONOFF 1"],
        off: ["OUTP{n}:ONOFF 0"],
        read: "MEAS{n}:VOLT?",
        read_current: "MEAS{n}:CURR?",
        current_scale: 0.001,
        until: { ask: "MEAS{n}:VOLT?", within: 0.05, wait: 3 },
        is_on: "OUTP{n}:ONOFF?",
      },
    },
  },
  "iet-prs-200": {
    identity_has: "PRS-20",
    functions: { ohms: { kind: "analogOut", unit: "ohm", set: [] } },
    functionsFor: decadeBox,
  },
};
