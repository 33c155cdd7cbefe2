import type { BackendName } from "../../backend/backend.js";
import type { PacketFrame, PacketRequest, PacketResponse } from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { brief } from "../waves/window.js";
import { type Method, sizedMethod } from "./method.js";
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
}

export interface PacketJob {
  request: PacketRequest;
  units: keyof typeof UNITS;
  /** The place of each time that was asked for among the request's. */
  places(): number[];
  /** With its energy divided by ħ. */
  incoming?: WavepacketResult["incoming"];
  warnings: Warning[];
}

function toFrame({ request, units }: PacketJob, frame: PacketFrame, index: number): WavepacketFrame {
  const { psi, probabilities, outflow, current, position, wavenumber, energy, error } = frame;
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
    error,
  };
}

function verdict(
  { request, warnings }: PacketJob,
  frames: PacketFrame[],
): Pick<WavepacketResult, "converged" | "error" | "warnings"> {
  const { tolerance, method } = request;
  const error = frames.reduce((worst, frame) => Math.max(worst, frame.error), 0);
  const unresolved = frames.reduce((most, frame) => Math.max(most, frame.unresolved), 0);
  const found = [...warnings];
  if (unresolved > tolerance) {
    const message = `A probability of ${brief(unresolved)} is in waves too fast to follow, which come from a jump or a kink in the input. It is counted as outflow, shared evenly between the open sides, and is missing from the energy.`;
    found.push({ code: "fast-waves", message });
  }
  if (error > tolerance)
    found.push(
      toleranceWarning(
        error,
        method.step !== null || method.spacing !== null || method.exponentials !== null,
      ),
    );
  return { converged: error <= tolerance, error, warnings: found };
}

export function streamedFrame(
  job: PacketJob,
  { frames, probes }: PacketResponse,
  index: number,
): StreamedFrame {
  return { ...toFrame(job, frames[0], index), x: probes, ...verdict(job, frames) };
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
    ...verdict(job, response.frames),
    method: sizedMethod(request.method, response.sizes, hbar),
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
