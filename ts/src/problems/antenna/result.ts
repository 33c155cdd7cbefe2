import type { BackendName } from "../../backend/backend.js";
import type {
  AntennaErrors,
  AntennaRadiation,
  AntennaRequest,
  AntennaResponse,
  AntennaSample,
} from "../../backend/wire.js";
import { type CommonResult, type ComplexArray, FORMAT_VERSION, type Warning } from "../common.js";
import { SPEED_OF_LIGHT, VACUUM_IMPEDANCE } from "../constants.js";
import type { Positions } from "../lattice/entries.js";
import { bondsOf, scaledComplex } from "../lattice/result.js";

export type Grid = Record<"x" | "y" | "z", Float64Array>;
export type Vectors = Record<"x" | "y" | "z", ComplexArray>;

/** One frequency. Amplitudes are peak values of exp(-iωt), in SI units. */
export interface AntennaPoint {
  frequency: number;
  error: number;
  /** How far ∇·A is from iωεμV, relative to their terms. */
  lorenzError: number;
  /** In Ω; an inductance makes `im` negative. `im` is that of wires as thick as the grid makes them. */
  impedance?: { re: number; im: number };
  /** In W: from the generators and the prescribed currents, in the far field, out of a closed surface, and lost in regions. */
  power: { input: number; radiated?: number; surface?: number; absorbed: number };
  /** The highest, and its direction in degrees. There is no far field between opposite walls. */
  directivity?: number;
  peak?: { theta: number; phi: number };
  /** Over `directions`, with phi running fastest. The two components are r E exp(-ikr), in V. */
  farField?: { directivity: Float64Array; theta: ComplexArray; phi: ComplexArray };
  device?: {
    /** On each orbital: in C, and the scalar potential that acts on it in V. */
    charge: ComplexArray;
    potential: ComplexArray;
    /** In A: along each of `bonds`, and from each lead into the device. */
    current: ComplexArray;
    leadCurrent: ComplexArray;
    iterations: number;
    /** In V: by how much one more iteration would change the potentials. */
    change: number;
  };
  /** At the probes, or on `grid` with x running fastest. The potentials are in the Lorenz gauge. */
  field: { potential: ComplexArray; vectorPotential: Vectors; electric: Vectors; magnetic: Vectors };
}

export interface AntennaResult extends CommonResult<"antenna", { spacing: number; layer: number }> {
  points: AntennaPoint[];
  /** In degrees: theta from z, and phi from x towards y. */
  directions: { theta: Float64Array; phi: Float64Array };
  grid?: Grid;
  /** Of the device's orbitals. */
  positions?: Positions;
  bonds?: { from: Float64Array; to: Float64Array };
}

interface Setting extends Pick<AntennaResult, "directions" | "grid" | "positions" | "warnings"> {
  request: AntennaRequest;
  frequencies: Float64Array;
  /** In the unit of length. */
  metres: number;
}

const FAULTS: Record<keyof AntennaErrors, string> = {
  grid: "the grid. Give a smaller method.spacing, remove method.layer, or loosen the tolerance",
  regions: "the cells that the regions' surfaces cut. Give a smaller method.spacing, or loosen the tolerance",
  solver: "the iteration in the regions. Lower their contrast, add loss, or loosen the tolerance",
  lorenz: "rounding in the potentials. Loosen the tolerance",
  device: "the device's integral over the energy, or its feedback. Loosen the tolerance",
};

/** NaN counts as no digit. */
const bounded = (error: number): number => (Number.isNaN(error) ? 1 : Math.min(error, 1));

function radiationOf(
  { power, strongest, peak, amplitudes }: AntennaRadiation,
  permittivity: number,
): Partial<AntennaPoint> {
  const [[theta, phi], degrees] = [amplitudes, 180 / Math.PI];
  const factor = power > 0 ? (2 * Math.PI * Math.sqrt(permittivity)) / power : 0;
  const pattern = theta.re.map(
    (re, n) => factor * (re ** 2 + theta.im[n] ** 2 + phi.re[n] ** 2 + phi.im[n] ** 2),
  );
  return {
    directivity: factor * strongest ** 2,
    peak: { theta: peak[0] * degrees, phi: peak[1] * degrees },
    farField: { directivity: pattern, theta, phi },
  };
}

/** The power that goes in, and the impedance: of the generators if they are on, and else of the prescribed currents. */
function portOf(
  { wires, device }: AntennaRequest,
  sample: AntennaSample,
  index: number,
): [number, AntennaPoint["impedance"]] {
  const { prescribed, absorbed, radiation } = sample;
  // The far field keeps its digits however small the antenna is.
  const given = radiation && !device ? radiation.power + absorbed : prescribed[0];
  const ratio = (re: number, im: number, by: number): AntennaPoint["impedance"] =>
    by > 0 ? { re: (VACUUM_IMPEDANCE * re) / by, im: (VACUUM_IMPEDANCE * im) / by } : undefined;
  if (device && sample.device) {
    const [{ re, im }, { inflow }] = [device.voltages, sample.device];
    // The largest voltage between two leads, or a lead and the ground.
    const ends = [[0, 0], ...Array.from(re, (part, lead) => [part, im[lead]])];
    const span = Math.max(
      ...ends.map(([a, b]) => Math.max(...ends.map(([c, d]) => (a - c) ** 2 + (b - d) ** 2))),
    );
    const active = re.reduce(
      (sum, part, lead) => sum + part * inflow.re[lead] + im[lead] * inflow.im[lead],
      0,
    );
    const reactive = re.reduce(
      (sum, part, lead) => sum + im[lead] * inflow.re[lead] - part * inflow.im[lead],
      0,
    );
    if (span > 0)
      return [given + active / 2, ratio(span * active, span * reactive, active ** 2 + reactive ** 2)];
  }
  const strongest = wires.reduce((most, { currents }) => {
    const { re, im } = currents[index];
    return re.reduce((most, part, n) => Math.max(most, part ** 2 + im[n] ** 2), most);
  }, 0);
  return [given, ratio(2 * given, 2 * prescribed[1], strongest)];
}

function toPoint(
  { request, frequencies, metres }: Setting,
  sample: AntennaSample,
  index: number,
): AntennaPoint {
  const [{ errors, radiation, device, fields }, [input, impedance]] = [
    sample,
    portOf(request, sample, index),
  ];
  const vectors = (first: number, factor: number): Vectors => {
    const [x, y, z] = fields.slice(first, first + 3).map((component) => scaledComplex(component, factor));
    return { x, y, z };
  };
  const siemens = 1 / VACUUM_IMPEDANCE;
  return {
    frequency: frequencies[index],
    error: bounded(Math.max(...Object.values(errors))),
    lorenzError: errors.lorenz,
    ...(impedance && { impedance }),
    power: {
      input: input * siemens,
      ...(radiation && { radiated: radiation.power * siemens }),
      ...(sample.surface !== null && { surface: sample.surface * siemens }),
      absorbed: sample.absorbed * siemens,
    },
    ...(radiation && radiationOf(radiation, request.space.permittivity)),
    ...(device && {
      device: {
        charge: scaledComplex(device.charge, (siemens * metres) / SPEED_OF_LIGHT),
        potential: device.potential,
        current: scaledComplex(device.current, siemens),
        leadCurrent: scaledComplex(device.inflow, siemens),
        iterations: device.iterations,
        change: device.change,
      },
    }),
    field: {
      potential: fields[0],
      vectorPotential: vectors(1, 1 / SPEED_OF_LIGHT),
      electric: vectors(4, 1 / metres),
      magnetic: vectors(7, 1 / (SPEED_OF_LIGHT * metres)),
    },
  };
}

function faults({ request, frequencies }: Setting, samples: AntennaSample[]): Warning[] {
  return (Object.keys(FAULTS) as (keyof AntennaErrors)[]).flatMap((cause) => {
    const errors = samples.map(({ errors }) => bounded(errors[cause]));
    const worst = errors.reduce((worst, error, n) => (error > errors[worst] ? n : worst), 0);
    const message = `At ${frequencies[worst].toExponential(3)} Hz an estimated error of ${errors[worst].toExponential(1)} comes from ${FAULTS[cause]}.`;
    return errors[worst] > request.tolerance ? [{ code: "tolerance-not-met", message }] : [];
  });
}

export function assemble(setting: Setting, response: AntennaResponse, backend: BackendName): AntennaResult {
  const [{ request, directions, positions }, { spacing, layer }] = [setting, response];
  const points = response.points.map((sample, index) => toPoint(setting, sample, index));
  const error = points.reduce((worst, point) => Math.max(worst, point.error), 0);
  const grid = response.grid
    ? { x: response.grid[0], y: response.grid[1], z: response.grid[2] }
    : setting.grid;
  return {
    kind: "antenna",
    version: FORMAT_VERSION,
    converged: error <= request.tolerance,
    error,
    warnings: [...setting.warnings, ...faults(setting, response.points)],
    method: { spacing, layer },
    backend,
    points,
    directions,
    ...(grid && { grid }),
    ...(request.device && { positions, bonds: bondsOf(request.device.lattice) }),
  };
}
