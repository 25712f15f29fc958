// Ports seen through wiring. Each wrapper is its own inverse or has one, so that `simulate` can undo it.
import type { Port, Sampled } from "../../rig/ports.ts";

/** A straight line from an instrument's value to a channel's. */
export interface Conversion {
  scale?: number;
  offset?: number;
}

/** The port with some members replaced. Ports may be class instances with private fields, so they cannot be spread. */
export function overriding<P extends Port>(port: P, changes: Partial<P>): P {
  return new Proxy(port, {
    get(target, key): unknown {
      if (Object.hasOwn(changes, key)) return Reflect.get(changes, key);
      const member = Reflect.get(target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** A digital port with the opposite sense. */
export function inverted(port: Port, invert: boolean): Port {
  if (invert && port.kind === "digitalOut") return overriding(port, { set: (level) => port.set(!level) });
  if (!invert || port.kind !== "digitalIn") return port;
  return overriding(port, {
    read: async () => !await port.read(),
    onEdge: port.onEdge && ((listener) => port.onEdge!((level, t) => listener(!level, t))),
  });
}

/** An analog port whose values are the given port's x scale + offset. */
export function converted(port: Port, { scale = 1, offset = 0 }: Conversion): Port {
  if (scale === 1 && offset === 0) return port;
  const outward = (raw: number): number => raw * scale + offset;
  const accuracy = port.info.accuracy && { absolute: (port.info.accuracy.absolute ?? 0) * Math.abs(scale) };
  if (port.kind === "analogOut") {
    const [min, max] = [port.info.min ?? -Infinity, port.info.max ?? Infinity].map(outward).sort((a, b) => a - b);
    const set = (value: number) => port.set(value === Infinity ? value : (value - offset) / scale);
    return overriding(port, { info: { ...port.info, min, max, accuracy }, set });
  }
  if (port.kind !== "analogIn") return port;
  const sample = async (seconds: number, interval: number): Promise<Sampled> => {
    const sampled = await port.sample!(seconds, interval);
    return { ...sampled, values: sampled.values.map(outward) };
  };
  const read = async (): Promise<number> => outward(await port.read());
  return overriding(port, { info: { ...port.info, accuracy }, read, sample: port.sample && sample });
}

/** The conversion that undoes one. */
export function inverse({ scale = 1, offset = 0 }: Conversion): Conversion {
  return { scale: 1 / scale, offset: -offset / scale };
}
