import type { BackendName } from "../../backend/backend.js";
import type { TransientRequest, TransientResponse, TransientSizes } from "../../backend/wire.js";
import { type CommonResult, FORMAT_VERSION, toleranceWarning, type Warning } from "../common.js";
import { sizedPole, sizedScheme } from "../waves/scheme.js";
import type { Method } from "./schema.js";

/** The field at one time. */
export interface TransientFrame {
  time: number;
  /** At the positions `x`. */
  u: Float64Array;
  /** ∂u/∂t of a wave. */
  rate?: Float64Array;
  /** The integral of u over the domain. */
  integral: number;
  /** The energy of a wave within the domain. */
  energy?: number;
  error: number;
}

export interface TransientResult extends CommonResult<"transient", Method> {
  x: Float64Array;
  /** The peak of the initial data, to which `tolerance` and `error` are relative. */
  amplitude: number;
  /** In the order of `times`. */
  frames: TransientFrame[];
  /** Leapfrog's steps must be shorter than this. */
  stableStep?: number;
}

interface TransientJob {
  request: TransientRequest;
  amplitude: number;
  /** The place of each time that was asked for among the request's. */
  places(): number[];
  warnings: Warning[];
}

function sizedMethod(
  { scheme, spacing, stepper, stages, step, growth, pole }: TransientSizes,
  wave: boolean,
): Method {
  return {
    ...sizedScheme(scheme),
    spacing,
    stepper,
    step,
    ...(stepper !== "leapfrog" && { stages, growth }),
    boundary: "pole",
    ...(wave ? { modes: pole.modes } : sizedPole(pole)),
  };
}

export function assemble(
  { request, amplitude, places, warnings }: TransientJob,
  { sizes, probes, frames }: TransientResponse,
  backend: BackendName,
): TransientResult {
  const { wave, times, tolerance, method } = request;
  const error = frames.reduce((worst, frame) => Math.max(worst, frame.error), 0);
  const restored = (value: number): number => amplitude * value;
  const frame = (place: number): TransientFrame => {
    const { u, rate, integral, energy, error } = frames[place];
    return {
      time: times[place],
      u: u.map(restored),
      integral: restored(integral),
      error,
      ...(wave && { rate: rate.map(restored), energy: amplitude ** 2 * energy }),
    };
  };
  return {
    kind: "transient",
    version: FORMAT_VERSION,
    converged: error <= tolerance,
    error,
    warnings: error <= tolerance ? warnings : [...warnings, toleranceWarning(error, method !== null)],
    method: sizedMethod(sizes, wave),
    backend,
    x: probes,
    amplitude,
    frames: places().map(frame),
    ...(sizes.stableStep !== null && { stableStep: sizes.stableStep }),
  };
}
