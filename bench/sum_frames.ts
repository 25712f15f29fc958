// Reads a log and prints a sum over its frames, for comparison with a peer that does the same.
import { readLog } from "../formats/logs/mod.ts";

const total = { sum: 0 };
await readLog(Deno.args[0], { frame: ({ id, data }) => void (total.sum += id + data[data.length - 1]) });
console.log(String(total.sum));
