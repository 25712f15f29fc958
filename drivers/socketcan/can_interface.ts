import { basename } from "node:path";
import type { CanState } from "../../rig/ports.ts";
import { attribute, entriesLike, exists } from "../linux/kernel_files.ts";
import { checked, cString } from "../linux/libc.ts";
import { CAN, CAN_BITTIMING, CAN_CTRLMODE, SOCKET } from "./abi.ts";

const SYMBOLS = {
  can_do_start: { parameters: ["buffer"], result: "i32" },
  can_do_stop: { parameters: ["buffer"], result: "i32" },
  can_set_bitrate: { parameters: ["buffer", "u32"], result: "i32" },
  can_get_bittiming: { parameters: ["buffer", "buffer"], result: "i32" },
  can_get_ctrlmode: { parameters: ["buffer", "buffer"], result: "i32" },
  can_get_state: { parameters: ["buffer", "buffer"], result: "i32" },
} as const;

const NET = "/sys/class/net";
const STATES: CanState[] = ["error-active", "error-warning", "error-passive", "bus-off", "stopped", "stopped"];
const LOSS_COUNTERS = ["rx_dropped", "rx_over_errors", "rx_fifo_errors"];

let loaded: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"] | undefined;

function libsocketcan(): NonNullable<typeof loaded> {
  try {
    return loaded ??= Deno.dlopen("libsocketcan.so.2", SYMBOLS).symbols;
  } catch {
    throw new Error('Cannot load libsocketcan. Install it with "sudo apt install libsocketcan2".');
  }
}

/** Whether this process may configure network interfaces. */
export function mayConfigure(): boolean {
  const [, capabilities = "0"] = /^CapEff:\s*(\w+)/m.exec(attribute("/proc/self/status") ?? "") ?? [];
  return (BigInt(`0x${capabilities}`) >> BigInt(SOCKET.CAP_NET_ADMIN) & 1n) === 1n;
}

const isCan = (path: string): boolean => attribute(`${path}/type`) === `${SOCKET.ARPHRD_CAN}`;

/** A CAN network interface: its settings and state, apart from its frames. */
export class CanInterface {
  readonly #path: string;
  readonly #cName: Uint8Array<ArrayBuffer>;

  /** Throws, with the remedy, unless the interface exists. */
  constructor(readonly name: string) {
    this.#path = `${NET}/${name}`;
    this.#cName = cString(name);
    if (isCan(this.#path)) return;
    const present = entriesLike(/./, NET).filter(isCan).map((path) => basename(path));
    const remedy = present.length > 0
      ? `This computer has ${present.join(", ")}.`
      : 'Plug the adapter in and look for it with "ip link"; a serial adapter needs "driver: slcan".';
    throw new Error(`There is no CAN interface ${name}. ${remedy}`);
  }

  /** vcan, vxcan and slcand's interfaces have no controller that libsocketcan could ask. */
  get virtual(): boolean {
    return exists(`/sys/devices/virtual/net/${this.name}`);
  }

  get up(): boolean {
    return (Number(attribute(`${this.#path}/flags`)) & SOCKET.IFF_UP) !== 0;
  }

  get carriesFd(): boolean {
    return Number(attribute(`${this.#path}/mtu`)) >= CAN.CANFD_MTU;
  }

  /** The kernel driver's name and, on USB, the product's. */
  identity(): string {
    const [, driver] = /^DRIVER=(.*)/m.exec(attribute(`${this.#path}/device/uevent`) ?? "") ?? [];
    const product = attribute(`${this.#path}/device/../product`);
    return `SocketCAN ${driver ?? "virtual interface"}${product ? `, ${product}` : ""}`;
  }

  /** Frames lost before they reached any socket. */
  losses(): number {
    return LOSS_COUNTERS.reduce((sum, name) => sum + Number(attribute(`${this.#path}/statistics/${name}`) ?? 0), 0);
  }

  bitrate(): number | undefined {
    const timing = new Uint32Array(CAN_BITTIMING.size / 4);
    if (this.virtual || libsocketcan().can_get_bittiming(this.#cName, timing) < 0) return undefined;
    return timing[CAN_BITTIMING.bitrate / 4] || undefined;
  }

  state(): CanState {
    if (!this.up) return "stopped";
    const state = new Int32Array(1);
    if (this.virtual || libsocketcan().can_get_state(this.#cName, state) < 0) return "unknown";
    return STATES[state[0]] ?? "unknown";
  }

  /** Brings it up at `bitrate`. One that is already so is left alone, which needs no privileges. */
  prepare(bitrate: number | undefined): void {
    const { name, virtual } = this;
    if (!virtual) this.#refuseTestModes();
    // A controller's clock seldom divides into the exact rate.
    const near = (actual = 0): boolean => Math.abs(actual / bitrate! - 1) < 0.005;
    const rateIsRight = virtual || bitrate === undefined || (this.up && near(this.bitrate()));
    if (this.up && rateIsRight && this.state() !== "bus-off") return;
    if (!mayConfigure()) {
      const is = !this.up ? "is down" : rateIsRight ? "is bus-off" : `runs at ${this.bitrate()} bit/s, not ${bitrate}`;
      const rate = virtual ? "" : ` type can bitrate ${bitrate ?? 500000} restart-ms 100`;
      throw new Error(`${name} ${is}. Run "sudo ip link set ${name} down; sudo ip link set ${name} up${rate}".`);
    }
    if (!virtual && bitrate === undefined && !this.bitrate()) {
      throw new Error(`${name} has no bit rate yet. Add one to the bench file, such as "bitrate: 500000".`);
    }
    this.restart(virtual ? undefined : bitrate);
  }

  /** Takes it down and up, which empties its queues and clears its error counters. */
  restart(bitrate?: number): void {
    const can = libsocketcan();
    checked(can.can_do_stop(this.#cName), `Cannot stop ${this.name}`);
    if (bitrate) checked(can.can_set_bitrate(this.#cName, bitrate), `Cannot set ${this.name} to ${bitrate} bit/s`);
    checked(can.can_do_start(this.#cName), `Cannot start ${this.name}`);
  }

  // In either mode the rig's frames never reach the device, which would then be blamed.
  #refuseTestModes(): void {
    const mode = new Uint32Array(CAN_CTRLMODE.size / 4);
    libsocketcan().can_get_ctrlmode(this.#cName, mode);
    const flags = mode[CAN_CTRLMODE.flags / 4];
    const word = flags & CAN.CAN_CTRLMODE_LISTENONLY ? "listen-only" : flags & CAN.CAN_CTRLMODE_LOOPBACK && "loopback";
    if (!word) return;
    const set = `sudo ip link set ${this.name}`;
    throw new Error(`${this.name} is in ${word} mode. Run "${set} down; ${set} up type can ${word} off".`);
  }
}
