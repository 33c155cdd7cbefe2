/** From a problem's text to what the page shows of it. */
import { type Problem, type Result, type SolveOptions, solve } from "sommerfeld";
import { invalid, messageOf, type SommerfeldError } from "../../src/errors.js";
import { type ProblemFile, parseProblemFile } from "../../src/io/problem-file.js";
import type { View } from "../../src/report/view.js";
import { viewOf } from "../../src/report/views.js";
import type { Source } from "../example.js";
import { withLinkedFiles } from "./linked-files.js";

export interface Solved {
  source: Source;
  problem: Problem;
  result: Result;
  view: View;
  seconds: number;
}

export interface Fault {
  message: string;
  /** From 1. Only a fault of the input has one. */
  line?: number;
}

export type Outcome = Solved | { source: Source; fault: Fault };

export function parseSource({ name, text }: Source): ProblemFile {
  return parseProblemFile(new TextEncoder().encode(text), name);
}

function faultOf(error: unknown, file?: ProblemFile): Fault {
  // The library and this page each bundle the error's class, so `instanceof` would know only one of them.
  const { code, field = "" }: Partial<SommerfeldError> = Object(error);
  const message = messageOf(error);
  if (code !== "invalid-input") return { message };
  return { message, line: (file ? file.lineOf(field) : Number(/^line (\d+)/.exec(message)?.[1])) || 1 };
}

/** Never rejects. */
export async function outcomeOf(source: Source, options: SolveOptions): Promise<Outcome> {
  let file: ProblemFile | undefined;
  try {
    file = parseSource(source);
    const fields: object = Object(file.problem);
    if ("problem" in fields && !("kind" in fields))
      throw invalid("", "This is a sweep; run it with sommerfeld sweep.");
    const problem = (await withLinkedFiles(file.problem)) as Problem;
    const started = performance.now();
    const result = await solve(problem, options);
    const seconds = (performance.now() - started) / 1000;
    const onProgress: SolveOptions["onProgress"] = ({ fraction }) =>
      options.onProgress?.({ fraction, stage: "for the figures" });
    const view = await viewOf(problem, result, (film) => solve(film, { ...options, onProgress }));
    return { source, problem, result, view, seconds };
  } catch (error) {
    return { source, fault: faultOf(error, file) };
  }
}
