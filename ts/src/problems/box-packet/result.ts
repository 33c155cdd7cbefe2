import type { BackendName } from "../../backend/backend.js";
import type { BoxFrame, BoxProbes, BoxRequest, BoxResponse } from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  toleranceWarning,
  type Warning,
} from "../common.js";
import type { WavepacketResult } from "../wavepacket/result.js";
import { UNITS } from "../wavepacket/units.js";
import { brief } from "../waves/window.js";
import { SIDE_NAMES } from "./box.js";
import type { Method } from "./method.js";
import { settledMethod } from "./recipe.js";

/** Where ψ is given. */
export interface Places {
  /** If so, ψ is at all combinations of the positions, with x running fastest. If not, entry i is at x[i], y[i], z[i]. */
  grid: boolean;
  x: Float64Array;
  y: Float64Array;
  z?: Float64Array;
}

/** The wave at one time. */
export interface BoxPacketFrame {
  time: number;
  psi: ComplexArray;
  /** The integral of |ψ|² over the domain. */
  probability: number;
  /** The net probability that has left through each side since t = 0: at the ends of x, of y and of z. */
  outflow: { left: number; right: number; bottom: number; top: number; back?: number; front?: number };
  error: number;
}

/** A frame that stands on its own. `warnings` are those of the run, and of this frame. */
export interface StreamedBoxFrame extends BoxPacketFrame, Places {
  converged: boolean;
  warnings: Warning[];
}

export interface BoxPacketResult extends CommonResult<"wavepacket", Method>, Places {
  units: keyof typeof UNITS;
  /** In the order of `times`. */
  frames: BoxPacketFrame[];
  /** Of the run that is returned. */
  unknowns: number;
  steps: number;
  /** The error budget of a named layer; of the one that reflects more, if two axes are open. */
  layer?: WavepacketResult["layer"];
}

export interface BoxJob {
  request: BoxRequest;
  method: Method;
  units: keyof typeof UNITS;
  /** The place of each time that was asked for among the request's. */
  places(): number[];
  /** What sampling and cutting off the inputs lose; that of the potential as a rate. */
  inputErrors: { potential: number; initial: number };
  warnings: Warning[];
  /** For each axis and side. They apply once the wave gets there. */
  edgeWarnings: (Warning | undefined)[][];
}

function toFrame(
  { request, inputErrors }: BoxJob,
  { psi, probability, outflow, error }: BoxFrame,
  index: number,
): BoxPacketFrame {
  const time = request.times[index];
  const sides = outflow.flatMap((pair, axis) => pair.map((value, side) => [SIDE_NAMES[axis][side], value]));
  const input = inputErrors.initial + inputErrors.potential * time;
  return { time, psi, probability, outflow: Object.fromEntries(sides), error: error + input };
}

function placesOf({ coordinates: [x, y, z], grid }: BoxProbes): Places {
  return { grid, x, y, ...(z && { z }) };
}

function verdict(
  job: BoxJob,
  frames: BoxPacketFrame[],
): Pick<BoxPacketResult, "converged" | "error" | "warnings"> {
  const { tolerance, pinned, recipe, model, times } = job.request;
  const error = frames.reduce((worst, frame) => Math.max(worst, frame.error), 0);
  const reached = (axis: number, side: number): boolean =>
    frames.some(({ outflow }) => Math.abs(outflow[SIDE_NAMES[axis][side]] ?? 0) > tolerance);
  const atEdges = job.edgeWarnings.flatMap((pair, axis) =>
    pair.flatMap((one, side) => (one && reached(axis, side) ? one : [])),
  );
  const warnings = [...job.warnings, ...atEdges];
  if (error <= tolerance) return { converged: true, error, warnings };
  for (const [field, miss] of Object.entries(job.inputErrors)) {
    if (miss * (field === "potential" ? times[times.length - 1] : 1) < 0.3 * tolerance) continue;
    const message = `The samples of the function in ${field} miss it by ${brief(miss)}. Give it as a formula, or smooth its curved and moving edges.`;
    warnings.push({ code: "function-unresolved", message });
  }
  const missed = toleranceWarning(error, !!recipe || Object.values(pinned).some((size) => size !== null));
  const cause = model.rough
    ? " An edge in the potential that is curved, slanted or moving converges slowly; tanh in place of step helps."
    : "";
  return { converged: false, error, warnings: [...warnings, { ...missed, message: missed.message + cause }] };
}

export function streamedBoxFrame(job: BoxJob, response: BoxResponse, index: number): StreamedBoxFrame {
  const frame = toFrame(job, response.frames[0], index);
  return { ...frame, ...placesOf(response.probes), ...verdict(job, [frame]) };
}

export function assemble(job: BoxJob, response: BoxResponse, backend: BackendName): BoxPacketResult {
  const { probes, recipe, unknowns, steps } = response;
  const frames = job.places().map((place) => toFrame(job, response.frames[place], place));
  return {
    kind: "wavepacket",
    version: FORMAT_VERSION,
    ...verdict(job, frames),
    ...(recipe && job.request.recipe
      ? settledMethod(recipe, job.request.recipe, job.method, UNITS[job.units].hbar)
      : { method: { scheme: "elements", boundary: "pole", ...job.method } }),
    backend,
    units: job.units,
    ...placesOf(probes),
    frames,
    unknowns,
    steps,
  };
}
