import { inconclusive, measure } from "../../../rig/findings.ts";
import { exactly } from "../../../rig/limits.ts";
import { manual, unless } from "../clause.ts";
import {
  type Direction,
  look,
  needCells,
  OUTPUTS,
  outputsFigure,
  packClause,
  patience,
  powerDown,
  powerUp,
  RELAYS,
  sights,
  waitOutput,
  whenOutput,
} from "../pack/mod.ts";
import type { Settings } from "../profile.ts";
import { enabledDirections, trip } from "./trips.ts";

const MINUTE = 60;

/** The directions whose relay returns quickly enough to use up its count within a minute. */
function chattering(settings: Settings): Direction[] {
  const most = settings.relays.most_returns_per_minute;
  return enabledDirections(settings).filter(({ name }) => {
    const { returns } = settings.relays[name];
    return most !== null && returns && (most + 1) * (returns.after_s + settings.tolerances.cut_off_s) < MINUTE;
  });
}

export const chatter = packClause({
  id: "ORI-RLY-06",
  title: "Too many returns latch an output off",
  requirement: "Too many returns in a minute latch an output off until a power cycle.",
  method:
    "Each enable output is tripped until it no longer returns. It is then watched for over a minute, and read after a power cycle.",
  source: manual("Digital On/Off Outputs (Relay Outputs)"),
  notApplicable: unless(
    (settings) => chattering(settings).length > 0,
    "relays.most_returns_per_minute is null, or no relay can return that often",
  ),
  uses: RELAYS.slice(0, 2),
  pins: (settings) => chattering(settings).map(({ output }) => output),
  async procedure(pack, bench) {
    const { settings } = pack;
    // A temperature would trip both directions at once.
    needCells(pack);
    for (const direction of chattering(settings)) {
      await bench.step(direction.name, null, async () => {
        for (let count = 0, back = true; back && count <= settings.relays.most_returns_per_minute!; count++) {
          back = await bench.step("round", null, async () => {
            if (!await trip(pack, direction.output)) return false;
            await pack.rest();
            return await waitOutput(
              bench,
              direction.output,
              true,
              patience(settings, settings.relays[direction.name].returns!.after_s),
            );
          });
        }
      });
    }
    await look(pack, "latched", {}, { during: MINUTE + 2 });
    await powerDown(pack);
    await powerUp(pack);
    await look(pack, "cycled", {}, { after: 0 });
  },
  judge: (trace, profile, settings) =>
    chattering(settings).map((direction) => {
      const [[run], [latched], [cycled]] = [direction.name, "latched", "cycled"].map((name) =>
        sights(trace, profile, name)
      );
      const relay = direction.output;
      const { label } = OUTPUTS[relay];
      const rounds = run.all("round");
      const returns = rounds.filter(({ step }) => whenOutput(step, profile, relay, true)).length;
      const most = settings.relays.most_returns_per_minute!;
      if (returns === 0) return inconclusive(`${label} did not trip and return even once`);
      if (run.step.end - run.step.start > MINUTE) return inconclusive(`the trips of ${label} took more than a minute`);
      return [
        measure(`returns of ${label}`, returns, exactly(most), { at: run.step.end }),
        returns < rounds.length && [
          latched.check(`${label} stays latched off`, latched.stays(relay, false)),
          cycled.check(`${label} is on after a power cycle`, cycled.isOn(relay)),
        ],
        outputsFigure(run.step, profile, `Repeated trips of ${label}`, { [direction.limit]: "limit" }, [relay]),
      ];
    }),
});
