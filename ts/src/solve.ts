import type { Host } from "./backend/backend.js";
import { Connection, type SolveOptions } from "./connection.js";
import { type Problem, prepare, type ResultOf } from "./problems/kinds.js";

/** Solves a problem off the calling thread. A result that misses the tolerance has `converged: false`. */
export type Solve = <P extends Problem>(problem: P, options?: SolveOptions) => Promise<ResultOf<P>>;

export function solveOn(host: Host): Solve {
  return async <P extends Problem>(problem: P, options: SolveOptions = {}) => {
    const connection = new Connection(host, options);
    try {
      const job = prepare(problem);
      connection.report(0, "starting");
      const response = await connection.ask(job.request).catch((error: unknown) => {
        throw job.explain?.(error) ?? error;
      });
      const result = job.finish(response, connection.backend);
      connection.report(1, "done");
      return result as ResultOf<P>;
    } finally {
      connection.close();
    }
  };
}
