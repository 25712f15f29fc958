// Started by socketcan_guest.ts with no capabilities. It prints what the driver says.
import { watchBus } from "./can_tools.ts";
import { until } from "./tools.ts";

for (const name of ["can1", "can0"]) {
  await watchBus({ interface: name, bitrate: 125000 }).catch(({ message }) => console.log(message));
}
await using bus = await watchBus({ interface: "can0", bitrate: 500000 });
await bus.port.send({ id: 1, data: new Uint8Array() });
await bus.port.recover!();
await until(() => bus.faults.length > 0);
console.log(bus.faults[0]);
