import type { BackendName } from "../backend/backend.js";
import type { FORMAT_VERSION, Warning } from "../problems/common.js";
import type { Boundary } from "../problems/wavepacket/catalogue.js";
import type { Method } from "../problems/wavepacket/method.js";

export type Scheme = NonNullable<Method["scheme"]>;

/** One boundary on one scheme. */
export interface Trial {
  boundary: Boundary;
  scheme: Scheme;
  /** Those of the boundary that were set for this run. The others were chosen automatically. */
  parameters: Method;
}

/** Distances are the largest |Δψ| over the window and the run. */
export interface Row extends Trial {
  /** As resolved. Pasted into the problem, it repeats the run. */
  method: Method;
  /** The distance from the same scheme on the wide domain. */
  reflection: number;
  /** The distance from the true solution. */
  error: number;
  /** The wall time of one run to the last time. */
  seconds: number;
  unknowns: number;
}

export interface Omission extends Trial {
  cause: "inapplicable" | "failed";
  reason: string;
}

/** What the rows of one scheme are measured against. */
export interface Reference {
  scheme: Scheme;
  /** Of the wide domain: the rows' sizes, and a distant wall. */
  method: Method;
  /** The wide domain's distance from the true solution, which is the scheme's own error. */
  error: number;
  /** The change when the wall was last moved out. A smaller `reflection` is not resolved. */
  reflectionFloor: number;
  /** The true solution's estimated error. A smaller `error` is not resolved. */
  errorFloor: number;
}

export interface ComparisonResult {
  kind: "comparison";
  version: typeof FORMAT_VERSION;
  /** Whether every wide domain and every true solution was confirmed. If not, `warnings` says which. */
  converged: boolean;
  warnings: Warning[];
  backend: BackendName;
  /** By scheme, and then by rising reflection. */
  rows: Row[];
  omitted: Omission[];
  references: Reference[];
}
