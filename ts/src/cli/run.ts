import { parse } from "node:path";
import { SingleBar } from "cli-progress";
import { invalid, SommerfeldError } from "../errors.js";
import {
  type BackendName,
  type Problem,
  type Result,
  type SolveOptions,
  solve,
  type Warning,
} from "../index.js";
import { type ProblemFile, parseProblemFile } from "../io/problem-file.js";
import { toCsv, toJson } from "../io/result-files.js";
import { checkFolder, readInput, writeAtomically } from "./files.js";
import { linkerFor } from "./linked-files.js";

export const ExitStatus = { solved: 0, failed: 1, invalid: 2, notConverged: 3, missed: 3 } as const;

export interface RunOptions {
  out?: string;
  json?: boolean;
  backend?: BackendName;
  threads?: number;
}

/** Names the flag in an error about an option of `solve`. */
export function asFlag(error: unknown): unknown {
  if (!(error instanceof SommerfeldError) || !error.field?.startsWith("options.")) return error;
  return new SommerfeldError(error.code, error.message.replace("options.", "--"));
}

/** Names the file, and the line if it is known, in an error about the input. */
export function located(error: unknown, path: string, file?: ProblemFile): unknown {
  if (!(error instanceof SommerfeldError) || error.code !== "invalid-input") return error;
  if (error.field?.startsWith("options.")) return asFlag(error);
  const line = file?.lineOf(error.field ?? "");
  return new SommerfeldError(error.code, `${path}${line ? `:${line}` : ""}: ${error.message}`);
}

/** It draws only on a terminal. */
export function progressBar(): SingleBar {
  return new SingleBar({
    format: "{bar} {percentage}%  {stage}",
    clearOnComplete: true,
    linewrap: true,
    barCompleteChar: "█",
    barIncompleteChar: "░",
  });
}

/** Whether a file's contents are a sweep, and not a problem. */
export function isSweep(contents: unknown): contents is { problem?: unknown } {
  if (typeof contents !== "object" || contents === null || "kind" in contents) return false;
  return ["problem", "grid", "list"].some((field) => field in contents);
}

/** Reads a problem file and works on it under a progress bar. An error about the input names its place. */
export async function workOnFile<Outcome>(
  path: string,
  { json, backend, threads }: RunOptions,
  work: (problem: Problem, options: SolveOptions) => Promise<Outcome>,
): Promise<[Problem, Outcome]> {
  const bar = json ? undefined : progressBar();
  let file: ProblemFile | undefined;
  try {
    file = parseProblemFile(await readInput(path), path);
    if (isSweep(file.problem)) throw invalid("", "is a sweep; run it with sommerfeld sweep");
    const problem = (await linkerFor(path)(file.problem)) as Problem;
    bar?.start(1, 0, { stage: "" });
    return [
      problem,
      await work(problem, {
        backend,
        threads,
        onProgress: ({ fraction, stage }) => bar?.update(fraction, { stage }),
      }),
    ];
  } catch (error) {
    throw located(error, path, file);
  } finally {
    bar?.stop();
  }
}

const MAX_LISTED_FILES = 12;

/** Writes the files of a result, and returns the lines of its summary. */
async function publish(
  problem: Problem,
  result: Result,
  name: string,
  folder: string,
  { backend, threads }: RunOptions,
): Promise<[string, string][]> {
  // The plotting library is slow to load, and --json does without it.
  const [{ viewOf }, { reportHtml }] = await Promise.all([
    import("../report/views.js"),
    import("../report/html.js"),
  ]);
  const data = await writeAtomically(folder, `${name}.result.json`, toJson(result));
  const view = await viewOf(problem, result, (film) => solve(film, { backend, threads }));
  for (const table of view.tables) await writeAtomically(folder, `${name}.${table.name}.csv`, toCsv(table));
  const files: [string, string][] = [];
  for (const file of view.files ?? [])
    files.push([
      files.length === 0 ? "Files" : "",
      await writeAtomically(folder, `${name}.${file.name}`, file.content),
    ]);
  if (files.length > MAX_LISTED_FILES)
    files.splice(1, files.length - 2, ["", `and ${files.length - 2} more, up to`]);
  const report = await writeAtomically(
    folder,
    `${name}.report.html`,
    reportHtml(problem.title ?? name, problem, result, view),
  );
  return [...view.findings, ["Data", `${data}, and CSV files beside it`], ...files, ["Report", report]];
}

/** Where the files go, if any are to be written. */
export async function outputFolder({ out, json }: RunOptions): Promise<string | undefined> {
  const folder = out ?? (json ? undefined : "results");
  if (folder !== undefined) await checkFolder(folder);
  return folder;
}

export function printSummary(summary: [string, string][], warnings: Warning[]): void {
  for (const [label, finding] of summary) console.log(`  ${label.padEnd(14)}${finding}`);
  for (const { message } of warnings) console.error(`warning: ${message}`);
}

export async function run(path: string, options: RunOptions): Promise<number> {
  const folder = await outputFolder(options);
  const started = performance.now();
  const [problem, result] = await workOnFile(path, options, solve);
  const seconds = (performance.now() - started) / 1000;

  if (options.json) process.stdout.write(toJson(result));
  const summary =
    folder === undefined ? [] : await publish(problem, result, parse(path).name, folder, options);
  if (!options.json) {
    console.log(`Solved ${path} in ${seconds.toFixed(2)} s`);
    printSummary(summary, result.warnings);
  }
  return result.converged ? ExitStatus.solved : ExitStatus.notConverged;
}
