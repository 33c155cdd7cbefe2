/** The public types of sweeps. */
import type { SolveOptions } from "../connection.js";
import type { ErrorCode } from "../errors.js";
import type { Problem, Result } from "../problems/kinds.js";

export type SweepValues =
  | number
  | readonly unknown[]
  | Float64Array
  | { from: number; to: number; points: number; scale?: "linear" | "log" };

/** Fields are named by path, such as `layers[2].thickness`. Paths joined by commas take the same value. */
export interface SweepPlan<P extends Problem = Problem> {
  version?: 1;
  /** Heads the report; by default the problem's. */
  title?: string;
  problem: P;
  /** Every combination of these values is a point. The last field changes fastest. */
  grid?: Readonly<Record<string, SweepValues>>;
  /** Each entry sets some fields together, and is combined with the whole grid. */
  list?: readonly Readonly<Record<string, unknown>>[];
  /** The table's columns, as name and path into the result: `{ current: "points[i].current" }`. */
  outputs?: Readonly<Record<string, string>>;
}

export interface SweepOptions extends SolveOptions {
  /** Where finished points are kept: a folder in Node, an IndexedDB database in a page. `false` keeps nothing. */
  store?: string | false;
  /** Points solved at once, which share the threads and the memory; with `queue`, points handed out at once. */
  concurrency?: number;
  /** Only every `count`-th point, from the `index`-th on. `index` runs from 1 to `count`. */
  shard?: { index: number; count: number };
  /** In Node, the `redis://` URL at which `sommerfeld worker` processes take the points. */
  queue?: string;
}

export interface Failure {
  code: ErrorCode;
  message: string;
  field?: string;
}

export type Outcome<R = Result> =
  { result: R; failure?: undefined } | { result?: undefined; failure: Failure };

export type SweepPoint<R = Result> = Outcome<R> & {
  /** Its place in the sweep, from 0. */
  index: number;
  /** By path. */
  values: Record<string, unknown>;
  /** Whether it came from the store. */
  resumed: boolean;
};

/** Iterating gives each point once, as it finishes. Leaving the loop stops the work. */
export interface Sweep<R = Result> extends AsyncIterable<SweepPoint<R>> {
  /** Finishes the sweep, and gives its table piece by piece. */
  csv(): AsyncIterable<string>;
  /** Finishes the sweep, and gives its plots as an HTML page. */
  report(): Promise<string>;
}
