#!/usr/bin/env node
// Starts Deno on the command line, for installs through npm.
const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const { join } = require("node:path");
const process = require("node:process");
const { tasks } = require("../deno.json");

// npm's own wrapper around Deno passes no signal on, and a run must hear one to make the bench safe.
function denoProgram() {
  try {
    return require("deno/install_api.cjs").runInstall();
  } catch {
    return "deno";
  }
}

const root = join(__dirname, "..");
const permissions = tasks.packproof.split(" ").filter((word) => word.startsWith("--allow-"));
const args = ["run", "--quiet", ...permissions, "--config", join(root, "deno.json"), join(root, "cli/main.ts")];
const child = spawn(denoProgram(), [...args, ...process.argv.slice(2)], { stdio: "inherit" });

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  // A terminal sends Ctrl-C to both processes by itself.
  process.on(signal, () => (signal === "SIGINT" && process.stdin.isTTY) || child.kill(signal));
}
child.on("error", (error) => {
  process.stderr.write(`Cannot start Deno: ${error.message}. Install it with: npm install deno\n`);
  process.exit(3);
});
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
