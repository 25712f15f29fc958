// The leak sensor's suite with a simulated device beside it. Its ports are what any driver gives.
import type { Cancel, CanListener, Port, Simulator } from "packproof";

export { default } from "./suite.ts";

export const simulator: Simulator<{ delay: number; length: number }> = {
  device: "leak",
  defects: [
    { name: "leak-long-frame", description: "It pads its message.", breaks: ["LEAK-01"], flaws: { length: 8 } },
    { name: "leak-slow", description: "It debounces for 0.55 s.", breaks: ["LEAK-02"], flaws: { delay: 0.55 } },
  ],
  dials: [{ clause: "LEAK-02", measurement: "alarm delay", flaws: (delay) => ({ delay }) }],
  build({ clock, random, dead, flaws: { delay = random.between(0.1, 0.3), length = 2 } }) {
    const listeners = new Set<CanListener>();
    let [powered, wetSince] = [false, Infinity];
    const stop = clock.every(0.01, () => {
      if (!powered || dead) return;
      const data = new Uint8Array(length).fill(+(clock.now() >= wetSince + delay), 0, 1);
      const frame = { t: clock.now(), id: 0x2A0, extended: false, fd: false, remote: false, data };
      for (const listener of listeners) listener.frame(frame);
    });
    const listen = (listener: CanListener): Cancel => {
      listeners.add(listener);
      return () => listeners.delete(listener);
    };
    const info = { timeUncertainty: 0.001 };
    const ports: Record<string, Port> = {
      supply: { kind: "supply", info, on: () => void (powered = true), off: () => void (powered = false) },
      wet: { kind: "digitalOut", info, set: (level) => void (wetSince = level ? clock.now() : Infinity) },
      can: { kind: "can", info, listen, send() {}, state: () => "error-active" },
    };
    return { ports, stop };
  },
};
