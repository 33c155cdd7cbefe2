import { parse } from "node:path";
import { type ComparisonResult, compare, type Problem, type WavepacketProblem } from "../index.js";
import { toCsv, toJson } from "../io/result-files.js";
import type { Boundary } from "../problems/wavepacket/catalogue.js";
import { writeAtomically } from "./files.js";
import { ExitStatus, outputFolder, printSummary, type RunOptions, workOnFile } from "./run.js";

export interface CompareOptions extends RunOptions {
  boundaries?: string;
}

/** Writes the files of a comparison, and returns its table and the lines of its summary. */
async function publish(
  problem: Problem,
  result: ComparisonResult,
  name: string,
  folder: string,
): Promise<{ table: string; summary: [string, string][] }> {
  const [{ comparisonText, comparisonView }, { reportHtml }] = await Promise.all([
    import("../report/comparison.js"),
    import("../report/html.js"),
  ]);
  const write = (extension: string, contents: string): Promise<string> =>
    writeAtomically(folder, `${name}.comparison.${extension}`, contents);
  const data = await write("json", toJson(result));
  const view = comparisonView(result);
  await write("csv", toCsv(view.tables[0]));
  const report = await write("html", reportHtml(problem.title ?? name, problem, result, view));
  return {
    table: comparisonText(result),
    summary: [...view.findings, ["Data", `${data}, and a CSV file beside it`], ["Report", report]],
  };
}

export async function compareFile(path: string, options: CompareOptions): Promise<number> {
  const folder = await outputFolder(options);
  const started = performance.now();
  // compare checks both the names and the kind.
  const boundaries = options.boundaries?.split(",").map((name) => name.trim() as Boundary);
  const [problem, result] = await workOnFile(path, options, (problem, shared) =>
    compare(problem as WavepacketProblem, { ...shared, boundaries }),
  );
  const seconds = (performance.now() - started) / 1000;

  if (options.json) process.stdout.write(toJson(result));
  const shown = folder === undefined ? undefined : await publish(problem, result, parse(path).name, folder);
  if (shown && !options.json) {
    console.log(`Compared ${path} in ${seconds.toFixed(1)} s\n\n${shown.table}\n`);
    printSummary(shown.summary, result.warnings);
  }
  return result.converged ? ExitStatus.solved : ExitStatus.notConverged;
}
