import { driver } from "../../../drivers/socketcan/driver.ts";
import { frameText } from "../../../rig/frame.ts";
import type { CanPort } from "../../../rig/ports.ts";
import { open } from "./tools.ts";

/** A CAN port, and all that it has reported. */
export interface WatchedBus extends AsyncDisposable {
  port: CanPort;
  identity?: string;
  frames: string[];
  times: number[];
  errors: string[];
  faults: string[];
}

/** Opens an interface through the SocketCAN driver. */
export async function watchBus(settings: object): Promise<WatchedBus> {
  const instrument = await open(driver, settings, [{ name: "can", kind: "can", settings: {} }]);
  const port = instrument.ports.can as CanPort;
  const bus: WatchedBus = { ...instrument, port, frames: [], times: [], errors: [], faults: [] };
  port.listen({
    frame(frame): void {
      bus.frames.push(frameText(frame));
      bus.times.push(frame.t);
    },
    errorFrame: (_, description) => bus.errors.push(description),
  });
  port.onFault!(({ message }) => bus.faults.push(message));
  return bus;
}
