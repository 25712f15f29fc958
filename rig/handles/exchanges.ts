// Channels that are asked and answer.
import type { ComponentChannel, I2cChannel, OperatorChannel } from "../channels.ts";
import type { Json } from "../json.ts";
import type { ComponentPort, I2cPort, OperatorAnswer, OperatorPort, OperatorRequest } from "../ports.ts";
import type { Wire } from "./wire.ts";

export function i2cChannel({ name, port, attempt }: Wire<I2cPort>): I2cChannel {
  return {
    info: port.info,
    async read(address, register, length): Promise<Uint8Array | undefined> {
      const done = await attempt.call(name, () => port.read(address, register, length));
      const data = [...done.value ?? []];
      attempt.record(name, "i2c", { address, register, write: false, acknowledged: !!done.value, data }, done);
      return done.value;
    },
    async write(address, register, data): Promise<boolean> {
      const done = await attempt.call(name, () => port.write(address, register, data));
      attempt.record(name, "i2c", { address, register, write: true, acknowledged: done.value, data: [...data] }, done);
      return done.value;
    },
  };
}

export function componentChannel({ name, port, attempt }: Wire<ComponentPort>): ComponentChannel {
  return {
    info: port.info,
    async call(request): Promise<Json> {
      const done = await attempt.call(name, () => port.call(request));
      attempt.record(name, "call", { request, reply: done.value }, done);
      return done.value;
    },
  };
}

export function operatorChannel({ name, port, attempt }: Wire<OperatorPort>): OperatorChannel {
  const ask = async (request: OperatorRequest): Promise<OperatorAnswer["value"]> => {
    const done = await attempt.call(name, () => port.ask(request), true);
    const { value, note, photo } = done.value;
    const stored = photo && attempt.attach(photo.name, photo.bytes);
    attempt.record(name, "answer", { ...request, value, note, photo: stored }, done);
    return value;
  };
  return {
    info: port.info,
    instruct: async (key, text, details) => void await ask({ kind: "instruct", key, text, details }),
    confirm: async (key, text, details) => await ask({ kind: "confirm", key, text, details }) === true,
    askNumber: async (key, text, unit, details) => Number(await ask({ kind: "number", key, text, unit, details })),
    askText: async (key, text, details) => String(await ask({ kind: "text", key, text, details })),
    inspect: async (key, text, details) => await ask({ kind: "inspect", key, text, details }) === true,
  };
}
