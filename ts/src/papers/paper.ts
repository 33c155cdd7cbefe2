/** A paper as a list of experiments, and how they are run. */
import { SommerfeldError } from "../api.js";
import { messageOf } from "../errors.js";
import type { Solve } from "../solve.js";
import { type Finding, failure } from "./checks.js";

/** What an experiment works with. */
export interface Lab {
  /** Solves, and throws unless the result has converged. */
  run: Solve;
  /** Solves, converged or not: for a paper's fixed grids. */
  attempt: Solve;
  /** Whether to run at the paper's full size. */
  full: boolean;
}

export type Findings = AsyncGenerator<Finding, void, void>;

export interface Experiment {
  /** It leads the name of each finding. */
  name: string;
  fullOnly?: boolean;
  perform: (lab: Lab) => Findings;
}

export interface Paper {
  /** The authors, in lower case with hyphens. */
  id: string;
  citation: string;
  experiments: Experiment[];
}

export function labOf(attempt: Solve, full: boolean): Lab {
  const run: Solve = async (problem, options) => {
    const result = await attempt(problem, options);
    if (result.converged) return result;
    throw new Error(`not converged: ${result.warnings.map(({ message }) => message).join("; ")}`);
  };
  return { run, attempt, full };
}

/** Whether the caller's options are at fault, so that no experiment could run. */
const stopsAll = (error: unknown): boolean =>
  error instanceof SommerfeldError &&
  (error.code === "backend-unavailable" || error.field?.startsWith("options.") === true);

/** The findings as they come. An experiment that throws gives a failed check, and the others go on. */
export async function* findingsOf({ experiments }: Paper, lab: Lab): Findings {
  for (const { name, fullOnly, perform } of experiments) {
    if (fullOnly && !lab.full) continue;
    try {
      for await (const finding of perform(lab)) yield { ...finding, name: `${name}: ${finding.name}` };
    } catch (error) {
      if (stopsAll(error)) throw error;
      yield failure(name, messageOf(error));
    }
  }
}
