import { Field } from "./field.ts";
import type { Firmware } from "./firmware.ts";
import type { ParameterSettings } from "./settings.ts";
import { readerOf, shownOpen } from "./signals.ts";

const NOT_SUPPORTED = 0x11;
const BAD_LENGTH = 0x13;
const OUT_OF_RANGE = 0x31;
const CELL_VOLTAGES = 0xF100;
const CELL_GROUPS = 15;

function parameter(id: number, bytes = 2, factor = 1, signed = false): ParameterSettings {
  return { id, bytes, factor, signed };
}

const PARAMETERS: Record<string, ParameterSettings> = {
  Relay_State: parameter(0xF004),
  Populated_Cells: parameter(0xF007, 1),
  Failsafe_Statuses: parameter(0xF009),
  Pack_CCL: parameter(0xF00A),
  Pack_DCL: parameter(0xF00B),
  Pack_Current: parameter(0xF00C, 2, 0.1, true),
  Pack_Inst_Voltage: parameter(0xF00D, 2, 0.1),
  Pack_Open_Voltage: parameter(0xF00E, 2, 0.1),
  Pack_SOC: parameter(0xF00F, 1, 0.5),
  Pack_Resistance: parameter(0xF011, 2, 0.001),
  Pack_Health: parameter(0xF013, 1),
  Current_Limits_Status: parameter(0xF019),
  DTC_Flags_1: parameter(0xF021),
  DTC_Flags_2: parameter(0xF022),
  High_Temperature: parameter(0xF028, 1, 1, true),
  Low_Temperature: parameter(0xF029, 1, 1, true),
  Average_Temperature: parameter(0xF02A, 1, 1, true),
  Low_Cell_Voltage: parameter(0xF032, 2, 0.0001),
  High_Cell_Voltage: parameter(0xF033, 2, 0.0001),
  Avg_Cell_Voltage: parameter(0xF034, 2, 0.0001),
  Adaptive_Total_Capacity: parameter(0xF044, 2, 0.1),
  Adaptive_SOC: parameter(0xF045, 1, 0.5),
};

const IDENTITY: Record<number, string> = { 0x04: "SIMULATED", 0x0A: "SIM00001", 0x0B: "Simulated BMS 2" };

function word(value: number): number[] {
  const raw = Math.max(0, Math.min(0xFFFF, Math.round(value)));
  return [raw >> 8, raw & 0xFF];
}

function cellGroup(unit: Firmware, id: number): number[] | undefined {
  const { cells, resistances, pins, settings: { obd2 } } = unit;
  const tables: [number, (cell: number) => number][] = [
    [CELL_VOLTAGES, (cell) => cells.shown[cell] * 10_000],
    [
      obd2.cell_resistances_id,
      (cell) => Math.min(0x7FFF, resistances.ohms[cell] * 100_000) + pins.shunts[cell] * 0x8000,
    ],
    [obd2.cell_open_voltages_id, (cell) => shownOpen(unit, cell) * 10_000],
  ];
  for (const [first, raw] of tables) {
    if (id < first || id >= first + CELL_GROUPS) continue;
    const numbers = Array.from({ length: 12 }, (_, index) => (id - first) * 12 + index);
    return numbers.flatMap((cell) => word(cell < cells.count ? raw(cell) : 0));
  }
}

/** Makes the function that answers a diagnostic request. */
export function obd2Services(unit: Firmware): (request: Uint8Array) => number[] {
  const parameters = new Map(
    Object.entries({ ...PARAMETERS, ...unit.settings.obd2.values }).map((
      [name, layout],
    ) => [layout.id, { name, layout }]),
  );
  const value = (id: number): number[] | undefined => {
    const found = parameters.get(id);
    if (!found) return cellGroup(unit, id);
    const data = new Uint8Array(found.layout.bytes);
    const error = unit.bug === "obd2-voltage-high" && found.name === "Pack_Inst_Voltage" ? 1 : 0;
    new Field({ ...found.layout, byte: 0 }).write(data, readerOf(found.name)(unit) + error);
    return [...data];
  };
  return (request) => {
    const [service, first, second] = request;
    const refusal = (reason: number): number[] => [0x7F, service, reason];
    switch (service) {
      case 0x03: {
        const numbers = unit.codes.numbers();
        return [0x43, numbers.length, ...numbers.flatMap(word)];
      }
      case 0x07:
      case 0x0A:
        return [service + 0x40, 0];
      case 0x04:
        unit.clearCodes();
        return [0x44];
      case 0x09:
        return first in IDENTITY ? [0x49, first, ...new TextEncoder().encode(IDENTITY[first])] : refusal(OUT_OF_RANGE);
      case 0x22: {
        if (request.length !== 3) return refusal(BAD_LENGTH);
        const bytes = value(first << 8 | second);
        return bytes ? [0x62, first, second, ...bytes] : refusal(OUT_OF_RANGE);
      }
      default:
        return refusal(NOT_SUPPORTED);
    }
  };
}
