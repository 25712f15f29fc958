import type { Command } from "npm:commander@15.1.0";

const HARDWARE_COMMANDS = ["doctor", "simulate"];

/**
 * Gives up the network, FFI and subprocesses unless the command reaches hardware. So `verify`, `gate` and `site`, which
 * read folders from outside, could not load or send anything even if such a folder tricked them.
 */
export function dropUnneededPermissions(command: Command): void {
  const { bench, resume } = command.opts();
  if (HARDWARE_COMMANDS.includes(command.name()) || bench !== undefined || resume !== undefined) return;
  for (const name of ["net", "ffi", "run"] as const) Deno.permissions.revokeSync({ name });
}
