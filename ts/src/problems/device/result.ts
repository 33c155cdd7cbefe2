import type { BackendName } from "../../backend/backend.js";
import type { DeviceRequest, DeviceResponse, DevicePoint as WirePoint } from "../../backend/wire.js";
import {
  type CommonResult,
  FORMAT_VERSION,
  gatherWarnings,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { AMPERES_PER_EV, NM_PER_CM } from "../constants.js";
import { NOT_SETTLED } from "../heterostructure/result.js";
import { type Method, type ResolvedMethod, sizedMethod } from "./method.js";
import type { Probes } from "./probes.js";
import { type TransistorFigures, transistorFigures } from "./transistor.js";

/** From the engine's current per nm of width. */
const AMPERES_PER_METRE = AMPERES_PER_EV * 1e9;

/** The device at one bias and one gate voltage. Currents and densities need doping or a Fermi level. */
export interface DevicePoint {
  bias: number;
  /** If a gate follows the sweep. */
  gateVoltage?: number;
  converged: boolean;
  error: number;
  /** Of the self-consistent iteration, on all grids together. */
  iterations: number;
  /** In A/m, both spins and all valleys, positive for electrons moving right. */
  current?: number;
  /** `transmission` is that of the first valley, summed over its modes. `current` is dI/dE of all, in A/(m eV). */
  spectrum: { energy: Float64Array; transmission: Float64Array; current?: Float64Array };
  /** One entry for each probe. `potential` is the electrostatic energy and `bandEdge` the total, in eV; `density` is in cm⁻³. */
  profile: {
    x: Float64Array;
    z: Float64Array;
    potential: Float64Array;
    bandEdge: Float64Array;
    density?: Float64Array;
  };
  /** `current` includes the degeneracy, and `transmission` does not. `subbands[n]` lies over `nodes.x`, in eV. */
  valleys: { current?: number; transmission: Float64Array; subbands: Float64Array[] }[];
  /** Over `nodes.x`, in cm⁻². */
  sheetDensity?: Float64Array;
  /** In A/m, through the cross section between each two of `nodes.x`. */
  sectionCurrents?: Float64Array;
  /** `values[i]` lies over `nodes.x` at `energy[i]`, in 1/(eV nm) for one spin and all valleys, without the bound states. */
  localDensityOfStates?: { energy: Float64Array; values: Float64Array[] };
}

export interface DeviceResult extends CommonResult<"device", Method> {
  /** Of the left contact, in eV. */
  fermiLevel?: number;
  /** Of the grid on which the device was solved. */
  nodes: { x: Float64Array; z: Float64Array };
  /** The axes of the probes, if they form a grid. Then x runs fastest in a profile. */
  grid?: { x: Float64Array; z: Float64Array };
  /** For each bias in turn, every gate voltage. */
  points: DevicePoint[];
  /** If the gate voltage is swept. */
  transistor?: TransistorFigures;
}

function toPoint(request: DeviceRequest, point: WirePoint, index: number): DevicePoint {
  const [{ bias, gate }, { error, iterations, potential, bandEdge }] = [request.drives[index], point];
  const scaled = (values: Float64Array, unit: number): Float64Array => values.map((value) => value * unit);
  const valleys = point.valleys.map(({ current, ...rest }) => ({
    ...(current !== null && { current: current * AMPERES_PER_METRE }),
    ...rest,
  }));
  const [x, z] = request.probes.map((values) => values.slice());
  return {
    bias,
    ...(request.gates.some(({ voltage }) => voltage === null) && { gateVoltage: gate }),
    converged: point.settled && error <= request.tolerance,
    error,
    iterations,
    ...(request.filling && { current: valleys.reduce((sum, { current = 0 }) => sum + current, 0) }),
    spectrum: {
      energy: point.energies,
      transmission: valleys[0].transmission.slice(),
      ...(point.currentSpectrum && { current: scaled(point.currentSpectrum, AMPERES_PER_METRE) }),
    },
    profile: {
      x,
      z,
      potential,
      bandEdge,
      ...(point.density && { density: scaled(point.density, NM_PER_CM ** 3) }),
    },
    valleys,
    ...(point.sheetDensity && { sheetDensity: scaled(point.sheetDensity, NM_PER_CM ** 2) }),
    ...(point.sections && { sectionCurrents: scaled(point.sections, AMPERES_PER_METRE) }),
    ...(point.localDensity && { localDensityOfStates: point.localDensity }),
  };
}

function failure(request: DeviceRequest, { settled, error }: WirePoint): Warning[] {
  if (!settled) return [NOT_SETTLED];
  return error <= request.tolerance
    ? []
    : [toleranceWarning(error, request.method.size !== null || request.method.modes !== null)];
}

interface Context {
  method: ResolvedMethod;
  backend: BackendName;
  grid: Probes["grid"];
  thresholdCurrent?: number;
}

export function assemble(
  request: DeviceRequest,
  response: DeviceResponse,
  { method, backend, grid, thresholdCurrent }: Context,
): DeviceResult {
  const points = response.points.map((point, index) => toPoint(request, point, index));
  const place = (index: number): string => {
    const [bias, gate] = [points[index].bias, points[index].gateVoltage].map((value) =>
      value?.toPrecision(6),
    );
    return gate === undefined ? `${Number(bias)}` : `(bias ${Number(bias)}, gate ${Number(gate)})`;
  };
  const swept = new Set(points.map(({ gateVoltage }) => gateVoltage)).size > 1;
  return {
    kind: "device",
    version: FORMAT_VERSION,
    converged: points.every((point) => point.converged),
    error: points.reduce((worst, point) => Math.max(worst, point.error), 0),
    warnings: [
      ...response.warnings,
      ...gatherWarnings(
        response.points.map((point) => failure(request, point)),
        place,
      ),
    ],
    method: sizedMethod(method, response.method),
    backend,
    ...(response.fermiLevel !== null && { fermiLevel: response.fermiLevel }),
    nodes: { x: response.nodes[0], z: response.nodes[1] },
    ...(grid && { grid }),
    points,
    ...(swept &&
      thresholdCurrent && {
        transistor: transistorFigures(
          points.filter((_, index) => response.points[index].settled),
          thresholdCurrent,
        ),
      }),
  };
}
