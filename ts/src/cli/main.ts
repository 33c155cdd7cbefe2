#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { messageOf, SommerfeldError } from "../errors.js";
import { ExitStatus, type RunOptions, run } from "./run.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };

const program = new Command("sommerfeld")
  .description("Quantum and wave problems on unbounded domains")
  .version(version)
  .exitOverride();

program
  .command("run")
  .description("solve a problem file, and write the result as JSON, CSV and an HTML report")
  .argument("<problem>", "a JSON or YAML file")
  .option("--out <folder>", 'where the files go (default: "results")')
  .option("--json", "print only the result; write no file unless --out is given")
  .addOption(
    new Option("--backend <name>", "the back end (default: native where it loads)").choices([
      "native",
      "wasm",
    ]),
  )
  .option("--threads <count>", "native threads (default: one per core)", Number)
  .addHelpText("after", "\nExit status: 0 solved, 2 invalid input, 3 not converged, 1 anything else.")
  .action(async (path: string, options: RunOptions) => {
    process.exitCode = await run(path, options);
  });

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code === "EPIPE") return;
  console.error(`error: cannot write the output: ${error.message}`);
  process.exitCode = ExitStatus.failed;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? ExitStatus.solved : ExitStatus.invalid;
  } else {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode =
      error instanceof SommerfeldError && error.code === "invalid-input"
        ? ExitStatus.invalid
        : ExitStatus.failed;
  }
}
