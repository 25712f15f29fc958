export { openSerial } from "./open_serial.ts";
export { openPseudoTerminal } from "./pseudo_terminal.ts";
