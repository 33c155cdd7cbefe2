#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { messageOf, SommerfeldError } from "../errors.js";
import type { WorkerOptions } from "../sweep/queue/worker.js";
import type { CompareOptions } from "./compare.js";
import type { ReproduceOptions } from "./reproduce.js";
import { ExitStatus, type RunOptions, run } from "./run.js";
import type { SweepFlags } from "./sweep.js";

const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };

const backendOption = new Option("--backend <name>", "the back end (default: native where it loads)").choices(
  ["native", "wasm"],
);
const threadsOption = new Option("--threads <count>", "native threads (default: one per core)").argParser(
  Number,
);

const concurrencyOption = new Option(
  "--concurrency <count>",
  "points at once (default: one per thread)",
).argParser(Number);
const varyOption = new Option(
  "--vary <path=values>",
  'a field of the grid, as "layers[2].thickness=2:6:9" (from:to:points) or "temperature=77,300"; may be repeated',
).argParser((text, earlier: string[] = []) => [...earlier, text]);
const SWEEP_STATUS =
  "\nExit status: 0 all converged, 2 invalid input, 3 a point failed or did not converge, 1 anything else.";

/** A mistyped command may put a queue's URL into any message. */
function withoutPasswords(message: string): string {
  return message.replace(/(rediss?:\/+).*@/gi, "$1***@");
}

const program = new Command("sommerfeld")
  .description("Quantum and wave problems on unbounded domains")
  .version(version)
  .configureOutput({ outputError: (message, write) => write(withoutPasswords(message)) })
  .exitOverride();

program
  .command("run")
  .description("solve a problem file, and write the result as JSON, CSV and an HTML report")
  .argument("<problem>", "a JSON or YAML file")
  .option("--out <folder>", 'where the files go (default: "results")')
  .option("--json", "print only the result; write no file unless --out is given")
  .addOption(backendOption)
  .addOption(threadsOption)
  .addHelpText("after", "\nExit status: 0 solved, 2 invalid input, 3 not converged, 1 anything else.")
  .action(async (path: string, options: RunOptions) => {
    process.exitCode = await run(path, options);
  });

program
  .command("compare")
  .description("run a wave packet under each boundary that applies, and measure reflection, error and cost")
  .argument("<problem>", "a JSON or YAML file")
  .option("--boundaries <names>", "only these, separated by commas (default: all)")
  .option("--out <folder>", 'where the files go (default: "results")')
  .option("--json", "print only the result; write no file unless --out is given")
  .addOption(backendOption)
  .addOption(threadsOption)
  .addHelpText(
    "after",
    "\nExit status: 0 compared, 2 invalid input, 3 a reference is unsure, 1 anything else.",
  )
  .action(async (path: string, options: CompareOptions) => {
    const { compareFile } = await import("./compare.js");
    process.exitCode = await compareFile(path, options);
  });

program
  .command("reproduce")
  .description("run the papers' experiments, and compare with the published values")
  .argument("[paper]", "its authors, such as guo-jiang-lu-yao, or a unique prefix (default: all papers)")
  .option("--full", "run the experiments at their full size")
  .option("--json", "print only the checks, as JSON")
  .addOption(backendOption)
  .addOption(threadsOption)
  .addHelpText("after", "\nExit status: 0 all checks pass, 2 invalid input, 3 a miss, 1 anything else.")
  .action(async (paper: string | undefined, options: ReproduceOptions) => {
    // The other commands do without the papers.
    const { reproduce } = await import("./reproduce.js");
    process.exitCode = await reproduce(paper, options);
  });

program
  .command("sweep")
  .description(
    "solve a problem for many values of its fields, and write a table and a report; resumes if interrupted",
  )
  .argument("<sweep>", "a JSON or YAML file: a sweep, or with --vary a problem")
  .addOption(varyOption)
  .option("--out <folder>", 'where the files and the finished points go (default: "results")')
  .option("--json", "print each point as a line of JSON; write no file unless --out or --shard is given")
  .option("--shard <i/n>", "solve only the i-th of n parts, counted from 1, for sommerfeld merge")
  .option("--queue <url>", "leave the points to the workers at this redis:// URL")
  .addOption(concurrencyOption)
  .addOption(backendOption)
  .addOption(threadsOption)
  .addHelpText("after", SWEEP_STATUS)
  .action(async (path: string, flags: SweepFlags) => {
    const { sweepFile } = await import("./sweep.js");
    process.exitCode = await sweepFile(path, flags);
  });

program
  .command("merge")
  .description("gather the shards of a sweep, and write its table and report; solves nothing")
  .argument("<sweep>", "the file that the shards ran")
  .argument("[folders...]", "where the shards wrote, if not in --out")
  .addOption(varyOption)
  .option("--out <folder>", 'where the files and the finished points go (default: "results")')
  .option("--json", "print each point as a line of JSON")
  .addHelpText("after", SWEEP_STATUS)
  .action(async (path: string, folders: string[], flags: SweepFlags) => {
    const { mergeShards } = await import("./merge.js");
    process.exitCode = await mergeShards(path, folders, flags);
  });

program
  .command("worker")
  .description("solve the points that sweeps put on a queue, until stopped")
  .requiredOption("--queue <url>", "a redis:// URL; the password may be in SOMMERFELD_REDIS_PASSWORD instead")
  .option(
    "--lease <seconds>",
    "after so long a silence, this worker's points go to another (default: 30)",
    Number,
  )
  .addOption(concurrencyOption)
  .addOption(backendOption)
  .addOption(threadsOption)
  .action(async (options: WorkerOptions) => {
    const { worker } = await import("./worker.js");
    await worker(options);
  });

program
  .command("serve")
  .description("start the playground on this machine, or write it out as a static site")
  .option(
    "--port <number>",
    "the port on 127.0.0.1; 0 takes a free one (default: 4173, or the next free one)",
  )
  .option("--out <folder>", "write the site's files there instead of serving them")
  .action(async (options: { port?: string; out?: string }) => {
    const { serve } = await import("./serve.js");
    await serve(options);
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
    console.error(`error: ${withoutPasswords(messageOf(error))}`);
    process.exitCode =
      error instanceof SommerfeldError && error.code === "invalid-input"
        ? ExitStatus.invalid
        : ExitStatus.failed;
  }
}
