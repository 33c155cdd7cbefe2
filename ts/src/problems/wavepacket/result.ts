import type { BackendName } from "../../backend/backend.js";
import type {
  LayerBudget,
  PacketFrame,
  PacketRequest,
  PacketResponse,
  SettledRecipe,
} from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { brief } from "../waves/window.js";
import { type Method, sizedMethod } from "./method.js";
import { settledMethod } from "./recipe.js";
import { UNITS } from "./units.js";

/** The wave at one time. */
export interface WavepacketFrame {
  time: number;
  /** At the positions `x`. With several bands, all positions of one band come before those of the next. */
  psi: ComplexArray;
  /** The integral of |ψ|² over the domain. */
  probability: number;
  /** The same in each band, if there are several. */
  bandProbability?: Float64Array;
  /** The net probability that has left through each edge, with what started beyond it. */
  outflow: { left: number; right: number };
  /** The probability current at each edge, positive to the right. */
  current: { left: number; right: number };
  /** Expectation values of the part inside the domain. */
  position: number;
  momentum: number;
  energy: number;
  /** The part of `energy` that the potential gives, and the rest. */
  potentialEnergy: number;
  kineticEnergy: number;
  error: number;
}

/** A frame that stands on its own. `warnings` are those of the run, and of this frame. */
export interface StreamedFrame extends WavepacketFrame {
  x: Float64Array;
  converged: boolean;
  warnings: Warning[];
}

export interface WavepacketResult extends CommonResult<"wavepacket", Method> {
  units: keyof typeof UNITS;
  x: Float64Array;
  /** In the order of `times`. */
  frames: WavepacketFrame[];
  /** The steady wave, and the size of the current that it brings. */
  incoming?: { energy: number; wavenumber: number; current: number };
  /** For each open side, each band's energy at the wavenumbers, from the lowest band. */
  leadBands?: { wavenumber: Float64Array; left?: Float64Array[]; right?: Float64Array[] };
  /** The numbers of exponentials in the boundary's entries, after the pole check. */
  exponentials?: { fewest: number; most: number };
  /** The size of the system, for any method but the default one. */
  unknowns?: number;
  /** The explicit stepper's steps must be shorter than this. */
  stableStep?: number;
  /** A layer's error budget, in the norm and relative to the initial state. */
  layer?: {
    /** What the layer is matched to. */
    interior: number;
    /** What returns from the wall, what the layer itself reflects, and both together. */
    width: number;
    discrete: number;
    reflection: number;
    /** The C of discrete ≈ C · damping · spacing^order / thickness^power, if the design used it. */
    constant?: number;
  };
}

export interface PacketJob {
  request: PacketRequest;
  /** As it was asked for, with its scheme and its boundary named. */
  method: Method;
  units: keyof typeof UNITS;
  /** The place of each time that was asked for among the request's. */
  places(): number[];
  /** With its energy divided by ħ. */
  incoming?: WavepacketResult["incoming"];
  warnings: Warning[];
}

function toFrame({ request, units }: PacketJob, frame: PacketFrame, index: number): WavepacketFrame {
  const { psi, probabilities, outflow, current, position, wavenumber, energy, potentialEnergy, error } =
    frame;
  const { hbar } = UNITS[units];
  return {
    time: request.times[index],
    psi,
    probability: probabilities.reduce((sum, part) => sum + part),
    ...(probabilities.length > 1 && { bandProbability: probabilities }),
    outflow: { left: outflow[0], right: outflow[1] },
    current: { left: 0 - current[0], right: current[1] },
    position,
    momentum: hbar * wavenumber,
    energy: hbar * energy,
    potentialEnergy: hbar * potentialEnergy,
    kineticEnergy: hbar * (energy - potentialEnergy),
    error,
  };
}

function recipeWarning({ audited, exterior }: SettledRecipe, error: number): Warning {
  if (!audited) {
    const message =
      "The error is unknown: the default method, which measures it, cannot make this run. Check a shorter or smaller one.";
    return { code: "error-unknown", message };
  }
  const { code, message } = toleranceWarning(error, true);
  const reflects = exterior.boundary !== "exact";
  return {
    code,
    message: reflects
      ? `${message} What the boundary reflects is part of it; compare shows how much.`
      : message,
  };
}

export function layerResult({ constant, ...errors }: LayerBudget): WavepacketResult["layer"] {
  return { ...errors, ...(constant !== null && { constant }) };
}

/** The method that was used, and what it reports of itself. */
function methodOf(
  { request, method, units }: PacketJob,
  used: PacketResponse["method"],
): Pick<WavepacketResult, "method" | "unknowns" | "stableStep" | "layer"> {
  const { hbar } = UNITS[units];
  if ("sizes" in used) return { method: sizedMethod(request.method, used.sizes, hbar) };
  const { unknowns, stableStep, exterior } = used.recipe;
  return {
    method: settledMethod(used.recipe, method, hbar),
    unknowns,
    ...(stableStep !== null && { stableStep }),
    ...(exterior.boundary === "layer" && { layer: layerResult(exterior.budget) }),
  };
}

function verdict(
  { request, warnings }: PacketJob,
  { frames, method: used }: PacketResponse,
): Pick<WavepacketResult, "converged" | "error" | "warnings"> {
  const { tolerance, method } = request;
  const error = frames.reduce((worst, frame) => Math.max(worst, frame.error), 0);
  const unresolved = frames.reduce((most, frame) => Math.max(most, frame.unresolved), 0);
  const found = [...warnings];
  if (unresolved > tolerance) {
    const message = `A probability of ${brief(unresolved)} is in waves too fast to follow, which come from a jump or a kink in the input. It is counted as outflow, shared evenly between the open sides, and is missing from the energy.`;
    found.push({ code: "fast-waves", message });
  }
  if ("recipe" in used && error > tolerance) found.push(recipeWarning(used.recipe, error));
  else if (error > tolerance)
    found.push(
      toleranceWarning(
        error,
        method.step !== null || method.spacing !== null || method.exponentials !== null,
      ),
    );
  return { converged: error <= tolerance, error, warnings: found };
}

export function streamedFrame(job: PacketJob, response: PacketResponse, index: number): StreamedFrame {
  return { ...toFrame(job, response.frames[0], index), x: response.probes, ...verdict(job, response) };
}

export function assemble(job: PacketJob, response: PacketResponse, backend: BackendName): WavepacketResult {
  const [{ request, units, incoming }, { leadBands, exponentials }] = [job, response];
  const { hbar } = UNITS[units];
  const lead = (side: number): Float64Array[] | undefined =>
    request.model.walls[side]
      ? undefined
      : leadBands?.energies[side].map((band) => band.map((energy) => hbar * energy));
  const [left, right] = [lead(0), lead(1)];
  return {
    kind: "wavepacket",
    version: FORMAT_VERSION,
    ...verdict(job, response),
    ...methodOf(job, response.method),
    backend,
    units,
    x: response.probes,
    frames: job.places().map((place) => toFrame(job, response.frames[place], place)),
    ...(incoming && {
      incoming: {
        energy: hbar * incoming.energy,
        wavenumber: incoming.wavenumber,
        current: incoming.current,
      },
    }),
    ...(leadBands && {
      leadBands: { wavenumber: leadBands.wavenumbers, ...(left && { left }), ...(right && { right }) },
    }),
    ...(exponentials && { exponentials: { fewest: exponentials[0], most: exponentials[1] } }),
  };
}
