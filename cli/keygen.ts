import { Command } from "npm:commander@15.1.0";
import { fingerprint, writeKeyPair } from "../reports/keys.ts";
import { examples } from "./options.ts";
import { stderr, stdout } from "./terminal.ts";

/** `packproof keygen`. */
export function keygenCommand(): Command {
  return new Command("keygen")
    .description("write an Ed25519 private key to FILE and its public key to FILE.pub")
    .argument("<file>", "where the private key goes")
    .addHelpText("after", examples("keygen lab.key"))
    .action((file: string) => {
      const key = writeKeyPair(file);
      stderr.line(`Keep ${file} secret. Give ${file}.pub to those who check your runs. Its fingerprint:`);
      stdout.line(fingerprint(key));
    });
}
