import type { ByteStream } from "./link.ts";

const LONGEST_LINE = 1024 * 1024;

/** A stream's lines, trimmed, whether they end in CR, LF or both. Empty ones are left out, and so is an unfinished one. */
export async function* linesOf(stream: ByteStream): AsyncGenerator<string> {
  const decoder = new TextDecoder("latin1");
  let rest = "";
  for (let bytes = await stream.read(); bytes; bytes = await stream.read()) {
    const lines = (rest + decoder.decode(bytes)).split(/[\r\n]/);
    rest = lines.pop()!;
    if (rest.length > LONGEST_LINE) throw new Error("a line is longer than the limit of 1 MiB");
    yield* lines.map((line) => line.trim()).filter((line) => line !== "");
  }
}

/** Plays an instrument: gives each line to `answer`, and sends what that returns. */
export async function answerLines(
  stream: ByteStream,
  answer: (line: string) => Promise<string | undefined>,
): Promise<void> {
  for await (const line of linesOf(stream)) {
    const reply = await answer(line);
    if (reply !== undefined) await stream.write(new TextEncoder().encode(reply));
  }
}
