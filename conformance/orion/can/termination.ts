import { check, measure, required } from "../../../rig/findings.ts";
import { agreed, within } from "../../../rig/limits.ts";
import { clause, manual } from "../clause.ts";

const TERMINATOR = 120;
/** A transceiver alone has tens of kilohms; anything under ten terminators loads the bus. */
const UNTERMINATED = 10 * TERMINATOR;

export const termination = clause({
  id: "ORI-CAN-07",
  title: "The interfaces are terminated as ordered",
  requirement: "Interface 1 is terminated with 120 ohm, interface 2 is not (or as ordered).",
  method: "Measures the resistance across each interface of the unpowered unit.",
  source: manual("CANBUS Communication"),
  needs: ["canTermination", "can2Termination"],
  async procedure({ canTermination, can2Termination }): Promise<void> {
    await canTermination.read();
    await can2Termination.read();
  },
  judge: (trace, { wire: { can } }) =>
    ([["canTermination", 1], ["can2Termination", 2]] as const).map(([channel, number]) => {
      const ohms = required(trace.valueAt(channel), "the ohmmeter gave no reading");
      if (!can[`interface_${number}`].terminated) {
        const detail = `${ohms.value} ohm`;
        return check(`interface ${number} has no terminator`, ohms.value > UNTERMINATED, { detail });
      }
      const limits = within(TERMINATOR, TERMINATOR * can.termination_tolerance_percent / 100, "ohm");
      return measure(`terminator of interface ${number}`, ohms, agreed(limits, "can.termination_tolerance_percent"));
    }),
});
