import { CannotRun } from "../../../rig/errors.ts";
import { check, inconclusive, measure, required } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { clause, manual } from "../clause.ts";
import { Pack } from "../pack/mod.ts";
import { waitAwake } from "../wire/mod.ts";

const TERMINATOR = 120;
/** A transceiver alone has tens of kilohms; anything under ten terminators loads the bus. */
const UNTERMINATED = 10 * TERMINATOR;

export const termination = clause({
  id: "ORI-CAN-07",
  title: "The interfaces are terminated as ordered",
  requirement: "Interface 1 is terminated with 120 ohm, interface 2 is not (or as ordered).",
  method:
    "Measures the resistance across each interface of the unpowered unit, then powers it to show that it is there.",
  source: manual("CANBUS Communication"),
  needs: ["canTermination", "can2Termination", "can", "readyPower"],
  async procedure(bench): Promise<void> {
    const pack = new Pack(bench);
    if (!pack.canPower("off")) throw new CannotRun("the bench cannot switch the unit off, as an ohmmeter needs");
    await bench.canTermination.read();
    await bench.can2Termination.read();
    await pack.rest();
    await pack.power("ready");
    await waitAwake(bench, 2 * pack.settings.tolerances.start_up_s);
  },
  judge: (trace, { wire: { can } }) => [
    trace.stream("can").frames === 0 && inconclusive("the unit sent nothing after it was given power"),
    ([["canTermination", 1], ["can2Termination", 2]] as const).map(([channel, number]) => {
      const ohms = required(trace.valueAt(channel), "the ohmmeter gave no reading");
      if (!can[`interface_${number}`].terminated) {
        const detail = `${ohms.value} ohm`;
        return check(`interface ${number} has no terminator`, ohms.value > UNTERMINATED, { detail });
      }
      const limits = within(TERMINATOR, TERMINATOR * can.termination_tolerance_percent / 100, "ohm");
      return measure(`terminator of interface ${number}`, ohms, agreed(limits, "can.termination_tolerance_percent"));
    }),
  ],
});
