import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@5.0.1";
import { InputError } from "../../rig/errors.ts";
import { MAX_DBC_BYTES, messageDecoder, messageEncoder, parseDbc } from "./mod.ts";

const CLEAN = `VERSION ""
BU_: Pack
BO_ 2147483905 Cells: 12 Pack
 SG_ Page M : 0|8@1+ (1,0) [0|0] "" Rig
 SG_ Volts m0 : 15|16@0+ (0.001,0) [0|4.5] "V" Rig
 SG_ Heat m1 : 8|8@1- (0.5,-40) [0|0] "°C" Rig
 SG_ Serial : 32|64@1+ (1,0) [0|0] "" Rig
CM_ BO_ 2147483905 "Two lines;
BO_ 9 NotAMessage: 8 Pack";
BA_ "GenMsgCycleTime" BO_ 2147483905 100;
VAL_ 2147483905 Page 0 "volts" 1 "heat" ;
`;
const parse = (text: string | Uint8Array) => parseDbc(text, "pack.dbc");

Deno.test("a clean DBC gives its messages and no warning", () => {
  const { messages: [{ signals, ...message }, ...others], warnings } = parse(CLEAN);
  assert.deepEqual([others, warnings], [[], []]);
  assert.deepEqual(message, {
    id: 0x101,
    extended: true,
    fd: true,
    length: 12,
    name: "Cells",
    sender: "Pack",
    comment: "Two lines;\nBO_ 9 NotAMessage: 8 Pack",
    cycleTime: 0.1,
    line: 3,
  });
  assert.deepEqual(signals[0].values, { 0: "volts", 1: "heat" });
  assert.deepEqual(signals[2].multiplexed, { by: "Page", ranges: [[1, 1]] });
});

Deno.test("encoding and decoding follow the multiplexer, and keep 64 bits exact", () => {
  const [message] = parse(CLEAN).messages;
  const warnings: string[] = [];
  const decode = messageDecoder(message, (line, text) => warnings.push(`${line} ${text}`));
  const encode = messageEncoder(message);
  const values = { Page: 1, Heat: -50.5, Serial: 2n ** 64n - 3n };
  assert.deepEqual(decode(encode(values)), values);
  assert.throws(() => encode({ Page: 0, Heat: 1 }), /does not select/);
  assert.throws(() => encode({ Haet: 1 }), /has no signal Haet; it has Page/);
  assert.deepEqual(decode(encode({ Page: 7 })), { Page: 7, Serial: 0 });
  assert.deepEqual(decode(Uint8Array.of(0, 1)), { Page: 0 });
  assert.match(warnings.join("\n"), /^4 .*Page = 7.*\n3 .*2 bytes, not 12[^\n]*$/);
});

Deno.test("a DBC saved another way is the same DBC", () => {
  const forms = [
    Buffer.from(`\uFEFF${CLEAN}`, "utf16le"),
    Buffer.from(CLEAN, "latin1"),
    `\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`,
    CLEAN.replace(/^ ?(?:SG_|BA_|VAL_)/gm, (keyword) => keyword.toLowerCase()),
    CLEAN.replace("(0.001,0)", "(0,001;0)").replace("4.5", "4,5").replace("(0.5,-40)", "(0,5,-40,0)"),
    CLEAN.replace("(0.001,0)", "(0,001,0)").replace("(0.5,-40)", "(0,5,-40)"),
    CLEAN.replaceAll(" : ", "\t:").replaceAll(" Rig", " Rig  "),
  ];
  for (const form of forms) assert.deepEqual(parse(form).messages, parse(CLEAN).messages);
});

Deno.test("an odd line costs a warning with its number, and no other message", () => {
  const odd: [string, RegExp][] = [
    [' SG_ B : 4|8@1+ (1,0) [0|0] "" X', /B overlaps A/],
    [' SG_ 12V : 8|8@1+ (1,0) [0|0] "" X', /starts with a digit/],
    [' SG_ 电压 : 8|8@1+ (1,0) [0|0] "" X', /not all ASCII/],
    [' SG_ A : 8|8@1+ (1,0) [0|0] "" X', /name A repeats/],
    [' SG_ B : 60|8@1+ (1,0) [0|0] "" X', /runs past/],
    [' SG_ B m1 : 8|8@1+ (1,0) [0|0] "" X', /multiplexer is missing/],
    [' SG_ B : 8|8@1+ (1,5,2) [0|0] "" X', /malformed signal/],
    [" SG_ B : 8|", /malformed signal/],
    ["BO_ 1 Again: 8 X", /0x001 repeats that of line 1/],
    ["BO_ 3 First: 8 X", /name First repeats/],
    ["BO_ 419361024 Wide: 8 X", /without the 29-bit flag/],
    ["BO_ x Broken", /malformed message/],
    ["NEW_THING_ 1 2;", /unknown statement/],
    ['CM_ BO_ 1 "never closed;', /malformed statement/],
    ['VAL_ 99 A 0 "x";', /no message has the identifier 99/],
  ];
  for (const [line, warning] of odd) {
    const { messages, warnings } = parse(
      `BO_ 1 First: 8 X\n SG_ A : 0|8@1+ (1,0) [0|0] "" X\n${line}\nBO_ 2 Last: 8 X\n SG_ Z : 0|8@1+ (1,0) [0|0] "V" X\n`,
    );
    assert.deepEqual(warnings.map(({ line }) => line), [3], line);
    assert.match(warnings[0].message, warning);
    assert.deepEqual([messages[0].signals[0].name, messages.at(-1)?.signals[0].name], ["A", "Z"]);
  }
});

Deno.test("what is no DBC, or too large, is refused", () => {
  assert.throws(() => parse("(1.0) can0 123#11\n"), /pack.dbc: this is not a DBC/);
  assert.throws(() => parse(new Uint8Array(MAX_DBC_BYTES + 1)), /32 MB at most/);
});

Deno.test("a mutated DBC loads and decodes, or is refused", () => {
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(6), fc.stringMatching(/^[\n"; 0-9m|(,\\-]{0,4}$/)));
  fc.assert(
    fc.property(edits, (edits) => {
      const text = edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), CLEAN);
      try {
        for (const message of parse(text).messages) messageDecoder(message, () => {})(new Uint8Array(12));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("no signal goes to the wrong message, or is lost, where lines are joined or commented out", () => {
  const signal = (name: string, start: number) => ` SG_ ${name} : ${start}|8@1+ (1,0) [0|0] "V" Rig`;
  const [first, a, b] = ["BO_ 1 One: 8 Pack", signal("A", 0), signal("B", 8)];
  const cases = [
    [`${first}${a}${b}`, "1:AV,BV", 0],
    [`${first}\n${a} BO_ 2 Two: 8 Pack\n${b}`, "1:AV 2:BV", 0],
    [`${first}\n${a} // "old"\n/*\n${b}\n*/`, "1:AV", 0],
    [`${first}\n${a}\n//BO_ 2 Two: 8 Pack\n${b}`, "1:AV", 1],
    [`${first}\n//BO_ 2 Two: 8 Pack\n${b}`, "1:BV", 0],
    [`${first}\n${a}\nBO_2 Two: 8 Pack\n${b}`, "1:AV", 2],
    [`${first}\n${a}\nCM_ BO_ 1 "open;\nBO_ 2 Two: 8 Pack\n${b}\nCM_ BO_ 2 "5 inch;`, "1:AV 2:BV", 2],
    [`BO_ 0x10 One 8 Pack\n${a}\nCM_ BO_ 0x10 "";\nBO_ -2147483646 Two: 8 Pack\n${b}`, "16:AV 2:BV", 0],
  ] as const;
  for (const [text, ...expected] of cases) {
    const { messages, warnings } = parse(text);
    const found = messages.map(({ id, signals }) => `${id}:${signals.map(({ name, unit }) => name + unit)}`);
    assert.deepEqual([found.join(" "), warnings.length], expected, text);
  }
});

Deno.test("a signal wider than 64 bits keeps all its digits", () => {
  const [message] = parse('BO_ 1 Name: 24 Pack\n SG_ Vin : 7|136@0+ (1,0) [0|0] "" Rig').messages;
  const data = Buffer.from("WVWZZZ1JZXW000001".padEnd(24, "\0"));
  const values = messageDecoder(message)(data);
  assert.deepEqual(values, { Vin: BigInt(`0x${data.toString("hex", 0, 17)}`) });
  assert.deepEqual(messageEncoder(message)(values), new Uint8Array(data));
});
