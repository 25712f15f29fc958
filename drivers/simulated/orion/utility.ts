import { CannotRun } from "../../../rig/errors.ts";
import type { OperatorAnswer, OperatorRequest } from "../../../rig/ports.ts";
import type { Board } from "./board.ts";
import type { Firmware } from "./firmware.ts";
import type { HistogramName } from "./records.ts";

type Script = Record<string, (request: OperatorRequest) => OperatorAnswer["value"] | void>;

interface Details {
  cell: number;
  thermistor: number;
  counter: string;
  histogram: HistogramName;
  at: number;
  kind: string;
  newest?: number;
  password: boolean;
  interface: 1 | 2;
}

function detailsOf({ details }: OperatorRequest): Details {
  return (details ?? {}) as unknown as Details;
}

/** What an operator does and reads with the vendor's utility, by the key of each request. */
export function utilityScript(board: Board): Script {
  const { records, pins, settings, traits: { bug } } = board;
  const connect = (): Firmware => {
    if (!board.firmware) throw new CannotRun("the utility cannot connect to the unit");
    return board.firmware;
  };
  const admitted = (request: OperatorRequest): boolean =>
    board.firmware !== undefined && (!settings.password || detailsOf(request).password);
  const reachable = (request: OperatorRequest): boolean =>
    bug !== "no-upload-on-interface-2" || detailsOf(request).interface !== 2;

  return {
    "reset-unit": () => board.reset(),
    "reset-learned-capacity": () => {
      if (board.firmware && bug !== "learned-capacity-not-resettable") records.learnedShare = 1;
    },
    "damage-memory": () => void (board.memoryDamaged = true),
    "restore-memory": () => void (board.memoryDamaged = false),
    "break-balancer": (request) => void (pins.brokenShunt = detailsOf(request).cell),
    "restore-balancer": () => void (pins.brokenShunt = -1),
    "read-open-tap": () => connect().failsafes.openTap + (bug === "open-tap-off-by-one" ? 2 : 1),
    "read-thermistor": (request) => connect().temperatures.readings[detailsOf(request).thermistor - 1],
    "read-counter": (request) => {
      connect();
      const counters: Record<string, number> = { ...records.lifetime, ...records.counters };
      return Math.floor(counters[detailsOf(request).counter] + 1e-6);
    },
    "read-histogram": (request) => {
      connect();
      const { histogram, at } = detailsOf(request);
      return Math.floor(records.secondsAt(histogram, at) + 1e-6);
    },
    "count-events": (request) => {
      connect();
      const { kind, newest = Infinity } = detailsOf(request);
      return records.events.slice(-newest).filter((event) => kind === "all" || event === kind).length;
    },
    "reset-records": (request) => {
      const accepted = admitted(request) || (board.firmware !== undefined && bug === "records-reset-without-password");
      if (accepted) records.reset();
      return accepted;
    },
    "upload-profile": (request) => {
      if (!admitted(request) || !reachable(request)) return false;
      records.lifetime.profile_updates++;
      records.log("profile_update");
      if (bug === "upload-clears-histograms") records.clearHistograms();
      board.reset();
      return true;
    },
    "download-profile": (request) =>
      reachable(request) &&
      (admitted(request) || (board.firmware !== undefined && bug === "download-without-password")),
  };
}
