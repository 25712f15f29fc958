import { inconclusive, measure, required, worst } from "../../../rig/findings.ts";
import { agreed, atMost } from "../../../rig/limits.ts";
import { median, scaled } from "../../quantities.ts";
import { Circuit } from "../circuit.ts";
import { type Clause, clause, sections } from "../clause.ts";
import { none, tolerance } from "../findings.ts";
import { CELLS } from "../layout.ts";
import { noModule, startModule, stepModule } from "../module.ts";
import { percentOff } from "../physics.ts";
import { requirePace } from "../readings.ts";
import { hertzOf, readRegisters } from "../timer.ts";

const ROUNDS = 25;

function hex(byte: number): string {
  return `0x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}

const registers = clause({
  id: "SEN-I2C-01",
  title: "I2C gives the timer's frequency",
  requirement: "The frequency read over I2C is the timer's frequency.",
  method:
    "At each position of a scan, the on register is held against a counter. The off register is held against the " +
    "counter's highest frequency, at which all switches are off.",
  source: sections("2.2.1"),
  needs: ["cell", "clk", "frequency", "i2c"],
  async procedure(bench): Promise<void> {
    const { profile } = bench;
    const circuit = await Circuit.start(bench);
    for (const _ of profile.order) {
      await bench.frequency.read();
      await readRegisters(bench.i2c, profile.i2c.address, profile);
      await circuit.advance();
    }
  },
  judge(trace, profile) {
    requirePace(trace, profile);
    const counted = trace.samples("frequency");
    const [lowest, highest] = [0, -1].map((end) => counted.toSorted((a, b) => a.value - b.value).at(end));
    required(lowest && lowest.value > 1 || undefined, "the timer gives no frequency at some positions");
    const transfers = trace.transfers("i2c");
    const reads = transfers.map((transfer, index) => {
      const on = transfer.register === profile.i2c.on_register;
      const where = { at: transfer.t, detail: `the ${on ? "on" : "off"} register at step ${index >> 1}` };
      return { on, where, read: hertzOf(transfer, profile), timer: on ? counted[index >> 1] : highest! };
    });
    const limits = tolerance(profile, "frequency_percent");
    const errors = reads.flatMap(({ read, timer, where }) =>
      read ? [measure("frequency error", percentOff(read, timer), limits, where)] : []
    );
    const unanswered = reads.filter(({ read }) => !read).map(({ where }) => ({
      ...where,
      detail: `address ${hex(profile.i2c.address)}`,
    }));
    const points = reads.flatMap(({ on, read, timer }): [number, number][] =>
      on && read ? [[timer.value, read.value]] : []
    );
    return [
      worst(errors),
      none("reads with no answer", unanswered),
      highest!.value < 1.05 * lowest!.value &&
      inconclusive("the frequency hardly changed, so a stuck register would not show"),
      {
        kind: "curve",
        title: "The on register against the counter",
        x: { label: "Counter", unit: "Hz" },
        y: { label: "I2C", unit: "Hz" },
        series: [
          { label: "Read", role: "measured", points },
          { label: "Equal", role: "expected", points: [lowest!, highest!].map(({ value }) => [value, value]) },
        ],
      },
    ];
  },
});

const sixOnOneBus = clause({
  id: "SEN-I2C-02",
  title: "Six circuits answer on one bus",
  requirement: "Six circuits, each at its own cell's potential, answer on one bus without error.",
  method: `At the full stack voltage both registers of each circuit are read ${ROUNDS} times. Every read must be ` +
    "answered, hold a frequency, and agree with the others of its register.",
  source: sections("2.2.1", "2.2.4"),
  notApplicable: noModule,
  needs: ["cells", "moduleI2c"],
  async procedure(bench): Promise<void> {
    const { profile } = bench;
    await startModule(bench, Array(CELLS).fill(profile.cell_volts.max));
    if (bench.has("can")) await stepModule(bench, 1);
    for (let round = 0; round < ROUNDS; round++) {
      for (const address of profile.i2c.module_addresses) await readRegisters(bench.moduleI2c, address, profile);
    }
  },
  judge(trace, profile) {
    const { module_addresses, on_register, off_register, bytes, hertz_per_count } = profile.i2c;
    const limits = tolerance(profile, "frequency_percent");
    const fullScale = (256 ** bytes - 1) * hertz_per_count;
    const transfers = trace.transfers("moduleI2c");
    required(transfers[0], "nothing was read");
    const reads = module_addresses.flatMap((address, cell) =>
      [on_register, off_register].flatMap((register) => {
        const own = transfers.filter((transfer) => transfer.address === address && transfer.register === register)
          .map((transfer) => ({
            at: transfer.t,
            cell,
            detail: `cell ${cell} at ${hex(address)}`,
            hertz: hertzOf(transfer, profile),
          }));
        const usual = median(own.flatMap(({ hertz }) => hertz ?? []));
        return own.map((read) => ({ ...read, usual }));
      })
    );
    // A line held low or left floating reads as all zeros or all ones.
    const blank = reads.filter(({ hertz }) => hertz && (hertz.value === 0 || hertz.value >= fullScale));
    const valid = reads.filter((read) => read.hertz && read.usual!.value > 0 && !blank.includes(read));
    const rows = module_addresses.map((address, cell) => {
      const count = (among: typeof reads): number => among.filter((read) => read.cell === cell).length;
      return [cell, hex(address), count(reads), count(valid)];
    });
    return [
      none("reads with no answer", reads.filter(({ hertz }) => !hertz)),
      none("reads of all zeros or all ones", blank),
      worst(
        valid.map((read) =>
          measure("departure from the usual reading", percentOff(read.hertz!, read.usual!), limits, read)
        ),
      ),
      {
        kind: "table",
        title: "Reads of each circuit",
        columns: ["Cell", "Address", "Reads", "With a frequency"],
        rows,
      },
    ];
  },
});

const isolation = clause({
  id: "SEN-I2C-03",
  title: "The bus is isolated from the cell",
  requirement: "The I2C bus is DC-isolated from the cell.",
  method:
    "Once the circuit has answered on the bus, the profile's test voltage is put between the bus and the cell, and " +
    "the current is read. Both polarities are tried where the source's min allows.",
  source: sections("2.2.4"),
  needs: ["cell", "i2c", "isolationVolts", "isolationCurrent"],
  async procedure(bench): Promise<void> {
    const { profile, isolationVolts, clock, step } = bench;
    const volts = profile.limits.isolation_volts;
    await Circuit.start(bench);
    await readRegisters(bench.i2c, profile.i2c.address, profile);
    for (const applied of (isolationVolts.info.min ?? 0) <= -volts ? [volts, -volts] : [volts]) {
      await step("applied", applied, async () => {
        await isolationVolts.set(applied);
        // The barrier's capacitors must charge first.
        await clock.sleep(1);
        await bench.isolationCurrent.read();
      });
    }
  },
  judge(trace, profile) {
    const limits = agreed(atMost(profile.limits.leakage_microamps, "uA"), "limits.leakage_microamps");
    const leaks = trace.steps<number>("applied").flatMap((step) =>
      step.samples("isolationCurrent").map(({ value, uncertainty, t }) =>
        measure("leakage", scaled({ value: Math.abs(value), uncertainty }, 1e6), limits, {
          at: t,
          detail: `at ${step.data} V`,
        })
      )
    );
    const connected = trace.transfers("i2c").some(({ acknowledged }) => acknowledged);
    return [worst(leaks), !connected && inconclusive("the circuit does not answer, so its bus may not be connected")];
  },
});

export const i2cClauses: Clause[] = [registers, sixOnOneBus, isolation];
