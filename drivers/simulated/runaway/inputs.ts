import { FLAGS, type Settings } from "./settings.ts";

export const SENSORS = 16;
export const FLAGS_FRAME = 0x101;

/** The incoming ports and the parameters, as the last frames gave them. Flags have a bit for each sensor or pack. */
export class Inputs {
  vehicleState = 0;
  vehicleStateValid = false;
  serviceDisconnect: number;
  badSystem = false;
  readonly flags = { sensor_faults: 0, communication_failures: 0, pack_warnings: 0, pack_events: 0 };
  readonly readings = new Float32Array(SENSORS);
  threshold: number;
  oscillationCycles: number;
  oscillationRatio: number;
  releaseDetected = false;
  releaseWarning = false;
  unitDisabled: boolean;
  readonly packMap: Uint8Array;

  constructor({ parameters, enums }: Settings) {
    this.serviceDisconnect = enums.service_disconnect.closed;
    this.threshold = parameters.threshold;
    this.oscillationCycles = parameters.oscillation_cycles;
    this.oscillationRatio = Math.fround(parameters.oscillation_ratio);
    this.unitDisabled = parameters.unit_disabled;
    this.packMap = Uint8Array.from(parameters.pack_map);
  }

  /** Takes a frame of 8 bytes, and ignores one that is not meant for the controller. */
  unpack(id: number, data: Uint8Array): void {
    const view = new DataView(data.buffer, data.byteOffset);
    if (id === 0x100) {
      [this.vehicleState, this.serviceDisconnect] = data;
      this.vehicleStateValid = (data[2] & 1) !== 0;
      this.badSystem = (data[2] & 2) !== 0;
    } else if (id === FLAGS_FRAME) {
      FLAGS.forEach((name, index) => this.flags[name] = view.getUint16(2 * index, true));
    } else if (id >= 0x110 && id <= 0x117) {
      this.readings.set([view.getFloat32(0, true), view.getFloat32(4, true)], 2 * (id - 0x110));
    } else if (id === 0x120) {
      this.threshold = view.getUint16(0, true);
      this.oscillationCycles = view.getUint16(2, true);
      this.oscillationRatio = view.getFloat32(4, true);
    } else if (id === 0x121) {
      this.releaseDetected = (data[0] & 1) !== 0;
      this.releaseWarning = (data[0] & 2) !== 0;
      this.unitDisabled = (data[0] & 4) !== 0;
    } else if (id === 0x122 || id === 0x123) {
      this.packMap.set(data, 8 * (id - 0x122));
    }
  }
}
