import type { Driver } from "./driver.ts";

/** The drivers by their names in a bench file. Each is imported only when a bench names it. */
export const DRIVERS: Record<string, () => Promise<{ driver: Driver }>> = {
  dusttrak: () => import("./dusttrak/driver.ts"),
  gpio: () => import("./gpio/driver.ts"),
  i2c: () => import("./i2c/driver.ts"),
  library: () => import("./library/driver.ts"),
  modbus: () => import("./modbus/driver.ts"),
  scpi: () => import("./scpi/driver.ts"),
  slcan: () => import("./slcan/driver.ts"),
  socketcan: () => import("./socketcan/driver.ts"),
};
