/** What the results of scattering and resonance problems share. */
import type { BackendName } from "../../backend/backend.js";
import type { FrequencyOverview, FrequencySetup } from "../../backend/wire.js";
import { type CommonResult, FORMAT_VERSION, toleranceWarning, type Warning } from "../common.js";
import type { Method } from "./method.js";
import type { Structure } from "./schema.js";
import type { Prepared } from "./setup.js";

export interface Complex {
  re: number;
  im: number;
}

export function toComplex([re, im]: readonly number[]): Complex {
  return { re, im };
}

/** The last discretisation; of a sweep, that of the highest wavenumbers. */
export interface Discretization {
  unknowns: number;
  cells: number;
  /** The highest. */
  order: number;
  /** The unknowns along each ray; for a layer, the degree. */
  modes?: number;
  kappa0?: Complex;
  /** Of the pole condition: its expansion point, and the reflection that it predicts for the worst mode. */
  s0?: Complex;
  reflection?: number;
  /** In space: the estimate of the memory, in GB. */
  memory?: number;
}

export interface FrequencyResult<Kind extends string> extends CommonResult<Kind, Method> {
  discretization: Discretization;
  /** Without `probes`, fields lie on this grid, with x running fastest. */
  grid?: { x: Float64Array; y?: Float64Array };
  /** With `probes: mesh`, they lie on these nodes: x and y of each in turn, and three of their numbers for each triangle. */
  mesh?: { nodes: Float64Array; triangles: Float64Array };
  /** In space, without a list of `probes`, they lie on these grids in turn, with x running fastest and z slowest. */
  grids?: { x: Float64Array; y: Float64Array; z: Float64Array }[];
  /** In space: the numbers that a field has at each place, which are 3 for `maxwell` and otherwise 1. */
  components?: number;
  /** For drawing: the ends of layers, or x and y of both ends of short pieces of the interfaces and walls. Empty in space. */
  interfaces: Float64Array;
}

export interface Setting<Kind extends string, Setup = FrequencySetup> extends Prepared<Setup> {
  problem: Structure & { kind: Kind };
}

/** The verdict on a solve. `later` are the warnings that follow the problem's own. */
export function outcome<Kind extends string>(
  { problem, setup, misfit, warnings }: Setting<Kind, { tolerance: number }>,
  backend: BackendName,
  estimate: number,
  later: Warning[],
): Omit<CommonResult<Kind, Method>, "method"> {
  const error = Math.max(Number.isFinite(estimate) ? estimate : 1, misfit);
  const [converged, given] = [error <= setup.tolerance, problem.method ?? {}];
  const pinned = [given.order, given.modes, given.degree, given.thickness].some((size) => size !== undefined);
  return {
    kind: problem.kind,
    version: FORMAT_VERSION,
    converged,
    error,
    warnings: [...warnings, ...later, ...(converged ? [] : [toleranceWarning(error, pinned)])],
    backend,
  };
}

/** `explanations` come before the warning of a missed tolerance. */
export function frequencyResult<Kind extends string>(
  setting: Setting<Kind>,
  { boundary, rays, sizes, places, warnings }: FrequencyOverview,
  backend: BackendName,
  estimate: number,
  explanations: Warning[] = [],
): FrequencyResult<Kind> {
  const { unknowns, cells, order, modes, kappa0, reflection } = sizes;
  const [x, y] = places.axes;
  return {
    ...outcome(setting, backend, estimate, [...warnings, ...explanations]),
    method: { ...(boundary && { boundary }), ...(rays && { rays }), ...setting.problem.method },
    discretization: {
      unknowns,
      cells,
      order,
      ...(modes !== null && { modes }),
      ...(kappa0 && { kappa0: toComplex(kappa0) }),
      ...(kappa0 && reflection !== null && { s0: toComplex([kappa0[1], -kappa0[0]]), reflection }),
    },
    ...(x && { grid: y ? { x, y } : { x } }),
    ...(places.nodes.length > 0 && { mesh: { nodes: places.nodes, triangles: places.triangles } }),
    interfaces: places.interfaces,
  };
}
