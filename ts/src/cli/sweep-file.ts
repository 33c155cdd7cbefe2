/** The plan of a sweep, from its file, the problem's file and `--vary`. */
import { dirname, isAbsolute, join } from "node:path";
import { parse as parseYaml } from "yaml";
import { invalid, SommerfeldError } from "../errors.js";
import { formatPath, parsePath } from "../io/field-path.js";
import { type ProblemFile, parseProblemFile } from "../io/problem-file.js";
import { describe } from "../problems/suggest.js";
import { isRecord } from "../sweep/edit.js";
import type { Linker } from "../sweep/problems.js";
import { readInput } from "./files.js";
import { linkerFor } from "./linked-files.js";
import { isSweep, located } from "./run.js";

export interface SweepFile {
  /** Not yet validated. */
  plan: unknown;
  link: Linker;
  /** Names the file and line, or the flag, that an error about the plan comes from. */
  locate(error: unknown): unknown;
}

function variedValues(text: string): unknown {
  const [, from, to, points, log] = /^([-+.\de]+):([-+.\de]+):(\d+)(:log)?$/i.exec(text) ?? [];
  if (points)
    return { from: Number(from), to: Number(to), points: Number(points), ...(log && { scale: "log" }) };
  // What is left of a range must not pass for text, nor an empty place for null.
  if (/^[-+.\de]*:|^$|^,|,\s*,/i.test(text)) return undefined;
  try {
    return parseYaml(`[${text}]`, { logLevel: "error" });
  } catch {
    return undefined;
  }
}

function variedGrid(flags: string[]): Record<string, unknown> {
  const grid = new Map<string, unknown>();
  for (const flag of flags) {
    const [, key = "", text = ""] = /^([^=]+)=(.*)$/s.exec(flag) ?? [];
    const values = variedValues(text.trim());
    if (values === undefined)
      throw invalid("--vary", `expected PATH=FROM:TO:POINTS or PATH=VALUE,VALUE, got ${describe(flag)}`);
    if (grid.has(key.trim())) throw invalid("--vary", `${key} is varied twice; remove one`);
    grid.set(key.trim(), values);
  }
  return Object.fromEntries(grid);
}

async function load(path: string, what: string): Promise<ProblemFile> {
  try {
    return parseProblemFile(await readInput(path, "", what), path);
  } catch (error) {
    throw located(error, path);
  }
}

export async function readSweep(path: string, vary: string[] = []): Promise<SweepFile> {
  const varied = variedGrid(vary);
  const file = await load(path, "a JSON or YAML sweep");
  const given: Record<string, unknown> = isSweep(file.problem) ? file.problem : { problem: file.problem };
  if (!isSweep(file.problem) && vary.length === 0)
    throw located(
      invalid("", 'is not a sweep; give it "problem" and "grid", or add --vary PATH=VALUES'),
      path,
    );

  let [problemPath, problemFile] = [path, isSweep(file.problem) ? undefined : file];
  if (isSweep(file.problem) && typeof given.problem === "string") {
    problemPath = isAbsolute(given.problem) ? given.problem : join(dirname(path), given.problem);
    problemFile = await load(problemPath, `a problem, from the folder of ${path}`);
  }
  const { grid = {} } = given;
  return {
    plan: {
      ...given,
      ...(problemFile && { problem: problemFile.problem }),
      ...(vary.length > 0 && isRecord(grid) && { grid: { ...grid, ...varied } }),
    },
    link: linkerFor(problemPath),
    locate(error) {
      if (!(error instanceof SommerfeldError) || error.code !== "invalid-input") return error;
      const [root, ...inner] = parsePath(error.field ?? "") ?? [];
      if (root === "options" && inner[0] === "store") return invalid("--out", error.reason);
      if (root === "grid" && Object.hasOwn(varied, inner[0]))
        return invalid(`--vary ${inner[0]}`, error.reason);
      if (root === "problem" && problemFile)
        return located(invalid(formatPath(inner), error.reason), problemPath, problemFile);
      return located(error, path, file);
    },
  };
}
