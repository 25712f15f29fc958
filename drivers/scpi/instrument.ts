import { messageOf } from "../../rig/errors.ts";
import { LineInstrument, quoted, type Turn } from "../line_instrument.ts";
import type { Dialect } from "./dialect.ts";
import { errorCodeIn } from "./replies.ts";
import { dialectOf, scpiLink, type ScpiSettings } from "./settings.ts";
import { fill, type Values } from "./template.ts";

const TERMINATORS = { lf: "\n", crlf: "\r\n", cr: "\r" };
const LONGEST_ERROR_QUEUE = 64;

/** One caller's turn with an instrument, in templates. */
export interface Exchange {
  send(templates: readonly string[] | undefined, values: Values): Promise<void>;
  ask<T>(template: string, values: Values, parse: (reply: string, query: string) => T): Promise<T>;
  /** Throws unless the instrument has taken all that was sent. Each exchange also ends with this. */
  confirm(): Promise<void>;
}

/** An instrument that speaks a dialect. */
export class ScpiInstrument {
  readonly dialect: Dialect;
  readonly line: LineInstrument;
  /** Goes up after any trouble: what was set before may no longer hold. */
  epoch = 0;
  /** What a meter was last set up for. */
  configuredFor?: unknown;

  constructor(readonly name: string, settings: ScpiSettings) {
    const { terminator = "lf", identify = "*IDN?", pause = 0 } = this.dialect = dialectOf(settings);
    this.line = new LineInstrument(scpiLink(settings), {
      terminator: TERMINATORS[terminator],
      prefix: settings.unit_id === undefined ? "" : `@${settings.unit_id} `,
      identify,
      pause: settings.pause ?? pause,
      timeout: settings.timeout ?? 3,
    });
  }

  /** Runs `work` with nobody else talking, and checks the error queue afterwards. */
  exchange<T>(work: (exchange: Exchange) => Promise<T>): Promise<T> {
    return this.line.turn(async (turn) => {
      if (turn.resumed) await this.#startAfresh(turn);
      const sent: string[] = [];
      const confirm = async (): Promise<void> => {
        const errors = await this.#errors(turn, sent.length > 0);
        const after = sent.splice(0).slice(-4).join("; ");
        if (errors.length > 0) {
          throw new Error(`it reports ${errors.slice(0, 3).join(", ")}${after && ` after ${after}`}`);
        }
      };
      const result = await work({
        async send(templates = [], values): Promise<void> {
          for (const command of templates.map((template) => fill(template, values))) {
            sent.push(command);
            await turn.send(command);
          }
        },
        ask: async (template, values, parse) => parse(await turn.ask(fill(template, values)), fill(template, values)),
        confirm,
      });
      await confirm();
      return result;
    }).catch((thrown) => {
      throw new Error(this.line.identity ? `${this.name}: ${messageOf(thrown)}` : messageOf(thrown));
    });
  }

  async #startAfresh(turn: Turn): Promise<void> {
    this.epoch++;
    this.configuredFor = undefined;
    const { identity_has: expected } = this.dialect;
    if (expected && !this.line.identity.toUpperCase().includes(expected.toUpperCase())) {
      throw new Error(
        `it says it is ${quoted(this.line.identity)}, which lacks "${expected}"; check address and model`,
      );
    }
    // Old errors are not this exchange's.
    await this.#errors(turn, false);
  }

  async #errors(turn: Turn, awaitCommands: boolean): Promise<string[]> {
    const { errors: query } = this.dialect;
    const found: string[] = [];
    // With no error queue, a reply at least shows that the commands before it arrived.
    if (!query && awaitCommands) await turn.ask(this.line.rules.identify);
    while (query && found.length < LONGEST_ERROR_QUEUE) {
      const reply = await turn.ask(query);
      if (errorCodeIn(reply, query) === 0) break;
      found.push(quoted(reply.replaceAll('"', "")));
    }
    return found;
  }
}
