import type { BackendName } from "../../backend/backend.js";
import type { LayeredPoint, LayeredRequest, LayeredResponse } from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  gatherWarnings,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { AMPERES_PER_EV, NM_PER_CM } from "../constants.js";
import { type Method, type ResolvedMethod, sizedMethod } from "./method.js";

/** The device at one bias. Arrays over position follow `profile.x`. */
export interface HeterostructurePoint {
  bias: number;
  converged: boolean;
  error: number;
  /** Of the self-consistent iteration, on the way from the bias before. */
  iterations: number;
  /** How often on that way a branch of solutions ended. If ever, the state here depends on the path taken. */
  jumps: number;
  /** In A/cm², both spins, positive for electrons moving right. Needs doping or a Fermi level. */
  current?: number;
  spectrum: { energy: Float64Array; transmission: Float64Array };
  /** `bandEdge` is the total potential energy in eV; `density` is in cm⁻³ and needs doping or a Fermi level. */
  profile: { x: Float64Array; bandEdge: Float64Array; density?: Float64Array };
  /** Poles at `energy - i · width / 2`, in eV, by rising energy. */
  resonances: { energy: number; width: number; error: number }[];
  /** `probabilityDensity` is in 1/nm, normalised over the whole line. */
  boundStates: { energy: number; probabilityDensity: Float64Array }[];
  /** `values[i]` is over position at `energy[i]`, in 1/(eV nm) for one spin, without the bound states. */
  localDensityOfStates?: { energy: Float64Array; values: Float64Array[] };
  /** For a wave of unit amplitude from each contact that carries one. */
  scatteringStates?: { energy: number; fromLeft?: ComplexArray; fromRight?: ComplexArray }[];
}

export interface HeterostructureResult extends CommonResult<"heterostructure", Method> {
  /** Of the left contact, in eV. */
  fermiLevel?: number;
  points: HeterostructurePoint[];
}

function toPoint(request: LayeredRequest, point: LayeredPoint, index: number): HeterostructurePoint {
  const { error, iterations, jumps, current, density, localDensity, scatteringStates } = point;
  // The first point takes the request's arrays; the others get copies of their own.
  const own = (values: Float64Array): Float64Array => (index === 0 ? values : values.slice());
  return {
    bias: request.bias[index],
    converged: point.settled && error <= request.tolerance,
    error,
    iterations,
    jumps,
    ...(current !== null && { current: current * AMPERES_PER_EV * NM_PER_CM ** 2 }),
    spectrum: {
      energy: point.energies ?? own(request.energies ?? new Float64Array()),
      transmission: point.transmission,
    },
    profile: {
      x: own(request.probes),
      bandEdge: point.bandEdge,
      ...(density && { density: density.map((value) => value * NM_PER_CM ** 3) }),
    },
    resonances: point.resonances,
    boundStates: point.boundStates,
    ...(localDensity && { localDensityOfStates: localDensity }),
    ...(scatteringStates && {
      scatteringStates: scatteringStates.map(({ energy, fromLeft, fromRight }) => ({
        energy,
        ...(fromLeft && { fromLeft }),
        ...(fromRight && { fromRight }),
      })),
    }),
  };
}

export const NOT_SETTLED: Warning = {
  code: "not-converged",
  message:
    "The self-consistent iteration did not converge. Raise method.maxIterations, or thicken the doped contacts.",
};

function failure(request: LayeredRequest, point: LayeredPoint): Warning[] {
  if (!point.settled) return [NOT_SETTLED];
  if (point.error <= request.tolerance) return [];
  const size = request.method.scheme === "collocation" ? request.method.degree : request.method.intervals;
  return [toleranceWarning(point.error, size !== null)];
}

export function assemble(
  request: LayeredRequest,
  response: LayeredResponse,
  { method, backend, warnings }: { method: ResolvedMethod; backend: BackendName; warnings: Warning[] },
): HeterostructureResult {
  const points = response.points.map((point, index) => toPoint(request, point, index));
  const arisen = response.points.map((point) => [...point.warnings, ...failure(request, point)]);
  return {
    kind: "heterostructure",
    version: FORMAT_VERSION,
    converged: points.every((point) => point.converged),
    error: points.reduce((worst, point) => Math.max(worst, point.error), 0),
    warnings: [
      ...warnings,
      ...gatherWarnings(arisen, (index) => String(Number(request.bias[index].toPrecision(6)))),
    ],
    method: sizedMethod(method, response.method),
    backend,
    ...(response.fermiLevel !== null && { fermiLevel: response.fermiLevel }),
    points,
  };
}
