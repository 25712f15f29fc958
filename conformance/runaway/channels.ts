import type { ChannelSpecs } from "../../rig/channels.ts";

/** The bench around the controller: `can` for an ECU, or `library` for compiled code. With both, the library is tested. */
export const channels = {
  can: {
    kind: "can",
    description: "The ECU's bus, on which the rig alone sends the controller's inputs and parameters",
  },
  supply: {
    kind: "supply",
    description: "The ECU's supply, if the rig is to switch it; switching off clears what is latched",
  },
  library: { kind: "component", description: "The controller as a shared library, which the rig steps" },
} satisfies ChannelSpecs;
