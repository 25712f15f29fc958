import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { playAdapter } from "../../../drivers/slcan/simulated_adapter.ts";
import { openPseudoTerminal } from "../../../drivers/serial/mod.ts";
import { IsoTpLink } from "../../../formats/isotp_link.ts";
import type { Frame, OutgoingFrame } from "../../../rig/frame.ts";
import { watchBus } from "./can_tools.ts";
import { clock, run, start, until, virtualBus } from "./tools.ts";

const payload = (length: number) => Uint8Array.from({ length }, (_, index) => index * 11 + length);
const spaced = (bytes: Uint8Array) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join(" ");

Deno.test("ISO-TP agrees with the kernel's, both ways and with flow control", async () => {
  using _ = virtualBus("vcan0", 16);
  await using bus = await watchBus({ interface: "vcan0" });
  const channel = {
    send: async (frame: OutgoingFrame) => await bus.port.send(frame),
    listen: (frame: (frame: Frame) => void) => bus.port.listen({ frame, errorFrame() {} }),
  };
  for (const [length, blockSize] of [[1, 0], [7, 0], [8, 0], [62, 2], [363, 0], [4095, 8]]) {
    using link = new IsoTpLink(channel, clock, { sendId: 0x7e3, receiveId: 0x7eb, blockSize });
    const bytes = payload(length);
    {
      await using receiver = await start(`isotprecv -s 7EB -d 7E3 -b ${blockSize} -m 1 vcan0`);
      assert.equal(await link.send(bytes), true);
      assert.equal((await receiver.output).toLowerCase(), spaced(bytes));
    }
    const received = link.receive(10);
    await using _sender = await start("isotpsend -s 7EB -d 7E3 vcan0", spaced(bytes));
    assert.deepEqual(await received, bytes);
  }
});

Deno.test("slcand and the kernel's SLCAN drive the simulated adapter", async () => {
  using _ = virtualBus("vcan0");
  await using bus = await watchBus({ interface: "vcan0" });
  const terminal = openPseudoTerminal("/tmp/adapter");
  const playing = playAdapter(terminal, "lawicel", bus.port, clock);
  {
    await using _slcand = await start(`slcand -F -c -s6 -o ${Deno.realPathSync("/tmp/adapter")} slcan0`);
    await until(() => existsSync("/sys/class/net/slcan0"));
    await using far = await watchBus({ interface: "slcan0" });
    const texts = ["3C4#0011223344556677", "18EEFF80#AA", "123#R"];
    for (const text of texts) run(`cansend vcan0 ${text}`);
    await until(() => far.frames.length === texts.length);
    assert.deepEqual(far.frames, texts);
    await using near = await watchBus({ interface: "vcan0" });
    for (const text of texts) run(`cansend slcan0 ${text}`);
    await until(() => near.frames.length === texts.length);
    assert.deepEqual(near.frames, texts);
  }
  terminal.close();
  await playing;
});
