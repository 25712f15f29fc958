import assert from "node:assert/strict";
import { redactor } from "./site_redact.ts";

Deno.test("addresses and paths are taken out of a message, and the rest stays", () => {
  const secrets = [
    ...[
      "192.0.2.10",
      "192.0.2.10:5025",
      "[fe80::1]:502",
      "2001:db8::7",
      "psu.lab.example",
      "localhost:502",
      "psu-3:5025",
    ],
    ...["/dev/ttyUSB0", "/dev/serial/by-id/usb-FTDI_A1-if00", "/home/user/My Benches/bench.yaml", "./build/ecu.so"],
    ...["C:\\Users\\Test Lab\\bench.yaml", "\\\\server\\share", "COM12", "~/bench.yaml", "tcp://psu:5025/x", "rack7"],
    "TCPIP0::psu::inst0::INSTR",
  ];
  for (const secret of secrets) {
    assert.equal(redactor(["rack7"])(`Cannot reach ${secret}: timed out.`), "Cannot reach [withheld]: timed out.");
    assert.equal(redactor(["rack7"])(`at ${secret}.`), "at [withheld].");
  }
  assert.equal(redactor()("os error 2: readdir 'out/runs/x y'"), "os error 2: readdir '[withheld]'");
});

Deno.test("measurements, citations and file names are left alone", () => {
  for (
    const text of [
      "it reads 4847 at 4930 ug/m3, at 500 kbit/s; 2 %/s and/or 3 A / 5 A",
      "result.json was changed at 12:30:05; tolerance_percent.period is 1.5",
      "the sensor's reading in ug/m3 is not the profile's",
      "section 4.1.1.2, and 3C4#1000881300000000 with { polynomial: 0x31 }",
      `it was signed by sha256:${"1234".padEnd(64, "e")}, which is not a trusted key`,
      "RIGOL TECHNOLOGIES,DP832,DP8C1234,00.01.16",
    ]
  ) assert.equal(redactor(["rack7"])(text), text);
});
