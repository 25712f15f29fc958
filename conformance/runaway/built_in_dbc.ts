function signal(name: string, start: number, length: number, most: number, unit = ""): string {
  return ` SG_ ${name} : ${start}|${length}@1${length === 32 ? "-" : "+"} (1,0) [0|${most}] "${unit}" Vector__XXX`;
}

function message(id: number, name: string, sender: string, signals: string[]): string {
  return [`BO_ ${id} ${name}: 8 ${sender}`, ...signals, ""].join("\n");
}

const times = <T>(length: number, make: (index: number) => T): T[] => Array.from({ length }, (_, index) => make(index));
const FLAGS = ["ThermEveDetnSnsrFlt", "ThermEveDetnSnsrComFai", "BatPkgSysWarn", "BatPkgThermEve"];

/** The simulated ECU's messages. All signals are little-endian, and those of 32 bits are floats. */
export const BUILT_IN_DBC: string = [
  'VERSION ""\n\nNS_ :\n\nBS_:\n\nBU_: Rig Controller\n',
  message(0x100, "Vehicle", "Rig", [
    signal("VsmSt", 0, 8, 255),
    signal("ManSrvDiConnSt", 8, 8, 255),
    signal("VsmStVld", 16, 1, 1),
    signal("BatPkgBadHvBatSys", 17, 1, 1),
  ]),
  message(
    0x101,
    "Flags",
    "Rig",
    FLAGS.flatMap((name, row) => times(16, (i) => signal(`${name}_${i + 1}`, 16 * row + i, 1, 1))),
  ),
  ...times(
    8,
    (pair) =>
      message(
        0x110 + pair,
        `Readings${pair + 1}`,
        "Rig",
        times(2, (i) => signal(`ThermEveDetnSnsrVal_${2 * pair + i + 1}`, 32 * i, 32, 0, "ppm")),
      ),
  ),
  message(0x120, "Limits", "Rig", [
    signal("HvtrdThermEveDetnUnitThd", 0, 16, 65535, "ppm"),
    signal("HvtrdCanCycNoToDetOscn", 16, 16, 100),
    signal("HvtrdOscnDetnThd", 32, 32, 1),
  ]),
  message(0x121, "Switches", "Rig", [
    signal("HvtrdMalfDiLock", 0, 1, 1),
    signal("HvtrdWarnDiLock", 1, 1, 1),
    signal("HvtrdThermEveDetnUnitDi", 2, 1, 1),
  ]),
  ...times(
    2,
    (half) =>
      message(
        0x122 + half,
        `PackMap${half + 1}`,
        "Rig",
        times(8, (i) => signal(`HvtrdBatPkgIdxMap_${8 * half + i + 1}`, 8 * i, 8, 255)),
      ),
  ),
  message(0x080, "Status", "Controller", [
    signal("HvBatThermEveDetd", 0, 8, 255),
    signal("HvBatThermEveDetnFai", 8, 8, 255),
  ]),
  message(0x081, "Diagc", "Controller", [
    signal("DiagcBatPkg", 0, 8, 255),
    signal("DiagcWarn", 8, 1, 1),
    signal("DiagcOscn", 9, 1, 1),
  ]),
  ...times(16, (i) => `SIG_VALTYPE_ ${0x110 + (i >> 1)} ThermEveDetnSnsrVal_${i + 1} : 1;`),
  `SIG_VALTYPE_ ${0x120} HvtrdOscnDetnThd : 1;\n`,
].join("\n");
