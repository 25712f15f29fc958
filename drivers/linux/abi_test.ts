// The drivers lay out the kernel's structs by hand. Here the C compiler checks every number against the headers.
import assert from "node:assert/strict";
import { testWith } from "../../testing/prerequisites.ts";
import * as gpio from "../gpio/abi.ts";
import * as i2c from "../i2c/abi.ts";
import { BAUD_CODES, TERMIOS2, TTY } from "../serial/termios.ts";
import * as can from "../socketcan/abi.ts";
import { CLOCKS } from "./kernel_clock.ts";
import { DIRENT_NAME_OFFSET } from "./kernel_files.ts";
import { ERRNO, FILE } from "./libc.ts";
import { POLL } from "./watch_readable.ts";

const HEADERS = [
  ..."stddef dirent errno fcntl poll time sys/file sys/socket net/if net/if_arp asm/termbits asm/ioctls".split(" "),
  ..."can can/raw can/error can/netlink capability gpio i2c i2c-dev sock_diag".split(" ").map((name) =>
    `linux/${name}`
  ),
];

const { POLLIN, ...POLLFD } = POLL;
const { SMBUS_KIND_OFFSET, ...i2cTables } = i2c;
const BAUDS = Object.fromEntries(Object.entries(BAUD_CODES).map(([baud, code]) => [`B${baud}`, code]));
const OTHERS = {
  POLLIN,
  "offsetof(struct dirent, d_name)": DIRENT_NAME_OFFSET,
  "offsetof(struct i2c_smbus_ioctl_data, size)": SMBUS_KIND_OFFSET,
};
const TABLES = { ...can, ...gpio, ...i2cTables, TERMIOS2, TTY, BAUDS, CLOCKS, ERRNO, FILE, POLLFD, OTHERS };

// A table with a size is the struct of its name; any other holds constants.
const CLAIMS = Object.entries<Record<string, number>>(TABLES).flatMap(([name, table]) => {
  const struct = `struct ${name.toLowerCase()}`;
  return Object.entries(table).map(([key, value]) =>
    `${!("size" in table) ? key : key === "size" ? `sizeof(${struct})` : `offsetof(${struct}, ${key})`} == ${value}`
  );
});

async function complaints(compiler: string, claims: string[]) {
  const source = [
    "#define _GNU_SOURCE",
    ...HEADERS.map((header) => `#include <${header}.h>`),
    ...claims.map((claim) => `_Static_assert(${claim}, "${claim}");`),
  ].join("\n");
  const args = ["-fsyntax-only", "-x", "c", "-"];
  const child = new Deno.Command(compiler, { args, stdin: "piped", stderr: "piped" }).spawn();
  await new Blob([source]).stream().pipeTo(child.stdin);
  return new TextDecoder().decode((await child.output()).stderr);
}

for (const compiler of ["x86_64-linux-gnu-gcc", "aarch64-linux-gnu-gcc"]) {
  testWith({ tools: [compiler] }, `layouts and numbers match the headers, by ${compiler}`, async () => {
    assert.ok(CLAIMS.length > 150);
    assert.equal(await complaints(compiler, CLAIMS), "");
    assert.match(await complaints(compiler, ["sizeof(struct can_frame) == 17"]), /static assertion failed/);
  });
}
