import type { BackendName } from "../../backend/backend.js";
import type { BeamResponse } from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { brief } from "../waves/window.js";
import type { Method } from "./schema.js";

/** Fresnel's equation drops a term of about the square of this part of n₀². */
const MAX_MISMATCH = 0.2;

/** The beam at one distance. */
export interface BeamPlane {
  z: number;
  /** The envelope u at the positions `x`. The optical field is u · exp(i · phase). */
  field: ComplexArray;
  /** The integral of |u|² over the domain. */
  power: number;
  /** The mean position of that power. */
  center: number;
  /** n₀ on arrival, and the integral of k₀ n₀ up to here. */
  referenceIndex: number;
  phase: number;
  error: number;
}

export interface BeamResult extends CommonResult<"beam", Method> {
  x: Float64Array;
  /** In the order of `distances`. */
  planes: BeamPlane[];
  /** How many steps the finest run took. */
  steps: number;
}

export interface Setting {
  k0: number;
  /** Rising, and the place among them of each distance that was asked for. */
  distances: Float64Array;
  places(): number[];
  tolerance: number;
  pinned: boolean;
  warnings: Warning[];
}

function paraxialWarnings({ k0, distances }: Setting, planes: BeamResponse["planes"]): Warning[] {
  const brightest = planes.reduce((most, { power }) => Math.max(most, power), 0);
  const index = planes.findIndex(
    ({ power, energy, reference }) =>
      power > 0.1 * brightest && Math.abs(energy / reference ** 2 + 1) > MAX_MISMATCH,
  );
  if (index < 0) return [];
  const { energy, reference } = planes[index];
  const message = `At z = ${brief(distances[index])} the beam's effective index, ${brief(Math.sqrt(Math.max(-energy, 0)) / k0)}, is far from the reference index, ${brief(reference / k0)}, so Fresnel's equation describes it poorly. Set referenceIndex to adaptive, or keep the beam wider and nearer the axis.`;
  return [{ code: "not-paraxial", message }];
}

export function assemble(
  setting: Setting,
  { planes, probes, steps }: Pick<BeamResponse, "planes" | "probes" | "steps">,
  method: Method,
  backend: BackendName,
): BeamResult {
  const error = planes.reduce((worst, plane) => Math.max(worst, plane.error), 0);
  const converged = error <= setting.tolerance;
  return {
    kind: "beam",
    version: FORMAT_VERSION,
    converged,
    error,
    warnings: [
      ...setting.warnings,
      ...paraxialWarnings(setting, planes),
      ...(converged ? [] : [toleranceWarning(error, setting.pinned)]),
    ],
    method,
    backend,
    x: probes,
    planes: setting.places().map((place) => {
      const { field, power, center, reference, phase, error } = planes[place];
      return {
        z: setting.distances[place],
        field,
        power,
        center,
        referenceIndex: reference / setting.k0,
        phase,
        error,
      };
    }),
    steps,
  };
}
