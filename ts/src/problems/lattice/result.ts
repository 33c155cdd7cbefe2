import type { BackendName } from "../../backend/backend.js";
import type {
  LatticeEigenstate,
  LatticeRequest,
  LatticeResponse,
  LatticeSample,
  LatticeSolver,
} from "../../backend/wire.js";
import {
  type CommonResult,
  type ComplexArray,
  FORMAT_VERSION,
  toleranceWarning,
  type Warning,
} from "../common.js";
import { CONDUCTANCE_QUANTUM, ELEMENTARY_CHARGE } from "../constants.js";
import type { Positions } from "./entries.js";

/** The device at one energy. Tables over leads are `[to][from]`; modes are numbered lead by lead. */
export interface LatticePoint {
  energy: number;
  /** The diagonal is the reflection. */
  transmission: Float64Array[];
  /** For each lead, the wavenumbers per cell of its propagating modes, counted away from the device. */
  modes: { incoming: Float64Array; outgoing: Float64Array }[];
  /** How far the flux is from conserved. */
  error: number;
  /** By rows: `[outgoing mode].re[incoming mode]`. */
  scatteringMatrix?: ComplexArray[];
  /** Σ T(1 - T) over the transmission eigenvalues. */
  shotNoise?: Float64Array[];
  /** Over the orbitals, for each incoming mode at unit flux. */
  waveFunctions?: ComplexArray[];
  /** Per orbital and unit of energy, without the bound states. */
  localDensityOfStates?: Float64Array;
  /** Over `bonds`, when all modes of one lead come in. Across the device they add up to the transmission. */
  bondCurrents?: Float64Array[];
}

/** The response to the drive at one frequency, as amplitudes of exp(-iωt) and without spin. */
export interface LatticeAcPoint {
  photonEnergy: number;
  /** Of each orbital, per u. */
  occupation: ComplexArray;
  /** The flow of particles from each lead into the device, times h/u. */
  inflow: ComplexArray;
  /** The same along each of `bonds`. */
  flow: ComplexArray;
  /** In e²/h. `[to].re[from]` is the inflow from lead `to` when lead `from` alone is driven. */
  admittance: ComplexArray[];
  error: number;
}

export interface LatticeState {
  energy: number;
  /** Over the orbitals of the device. The norm includes the tails in the leads. */
  psi: ComplexArray;
  probability: Float64Array;
}

export interface LatticeResult extends CommonResult<"lattice", { solver: LatticeSolver }> {
  points: LatticePoint[];
  ac?: LatticeAcPoint[];
  /** Of each orbital, if known. */
  positions?: Positions;
  bonds?: { from: Float64Array; to: Float64Array };
  /** Between the reservoirs, without spin. */
  transport?: {
    /** The transmissions averaged about the Fermi level: conductances in e²/h. */
    conductance: Float64Array[];
    /** In A, positive for electrons moving from each lead into the device. */
    current: Float64Array;
    /** Of the current in each lead at low frequency, in A²/Hz. */
    noise: Float64Array;
  };
  /** The occupation of each orbital, from 0 to 1. */
  density?: Float64Array;
  /** By rising energy; a degenerate level appears once for each state. */
  boundStates?: LatticeState[];
  levels?: LatticeState[];
  /** `energies[lead][band]` lies over the wavenumbers, from the lowest band. */
  leadBands?: { wavenumber: Float64Array; energies: Float64Array[][] };
  /** `energies[band]` lies over the points `k`. */
  bands?: { k: Float64Array[]; energies: Float64Array[] };
}

export interface Setting {
  request: LatticeRequest;
  unit: number;
  energies: Float64Array;
  photonEnergies?: Float64Array;
  positions?: Positions;
  warnings: Warning[];
}

function scaled(values: Float64Array, factor: number): Float64Array {
  return factor === 1 ? values : values.map((value) => value * factor);
}

export function scaledComplex({ re, im }: ComplexArray, factor: number): ComplexArray {
  return { re: scaled(re, factor), im: scaled(im, factor) };
}

/** The entries off the diagonal. */
export function bondsOf({
  hamiltonian: { rows, columns },
}: LatticeRequest): Required<LatticeResult>["bonds"] {
  const offDiagonal = (_: number, i: number): boolean => rows[i] !== columns[i];
  return { from: rows.filter(offDiagonal), to: columns.filter(offDiagonal) };
}

function byBand(levels: Float64Array[], unit: number): Float64Array[] {
  return Array.from(levels[0], (_, band) => Float64Array.from(levels, (at) => at[band] * unit));
}

function toPoint(sample: LatticeSample, energy: number, unit: number): LatticePoint {
  const {
    transmission,
    wavenumbers,
    error,
    scatteringMatrix,
    shotNoise,
    waveFunctions,
    localDensityOfStates,
    bondCurrents,
  } = sample;
  return {
    energy,
    transmission,
    modes: wavenumbers.map(([incoming, outgoing]) => ({ incoming, outgoing })),
    error,
    ...(scatteringMatrix && { scatteringMatrix }),
    ...(shotNoise && { shotNoise }),
    ...(waveFunctions && { waveFunctions: waveFunctions.map((psi) => scaledComplex(psi, unit ** -0.5)) }),
    ...(localDensityOfStates && { localDensityOfStates: scaled(localDensityOfStates, 1 / unit) }),
    ...(bondCurrents && { bondCurrents }),
  };
}

function shiftWarnings({ energies, unit }: Setting, points: LatticeSample[]): Warning[] {
  const moved = points.flatMap(({ shift }, i) => (Math.abs(shift) > 1e-11 ? [i] : []));
  if (moved.length === 0) return [];
  const others = moved.length > 1 ? ` So were ${moved.length - 1} more.` : "";
  const message = `The energy ${energies[moved[0]]} lies on a flat band or a band edge of a lead, and was moved by ${(points[moved[0]].shift * unit).toExponential(0)}.${others}`;
  return [{ code: "energy-shifted", message }];
}

export function assemble(setting: Setting, response: LatticeResponse, backend: BackendName): LatticeResult {
  const [
    { request, unit, energies, photonEnergies = [], positions },
    { points, ac, transport, density, boundStates, levels, leadBands, bands },
  ] = [setting, response];
  const parts = [...points, ...(ac ?? []), transport, density, ...(boundStates ?? []), ...(levels ?? [])];
  const error = Math.min(
    1,
    parts.reduce((worst, part) => Math.max(worst, part?.error ?? 0), Number.EPSILON),
  );
  const converged = error <= request.tolerance;
  const toState = ({ energy, psi }: LatticeEigenstate): LatticeState => ({
    energy: energy * unit,
    psi,
    probability: psi.re.map((re, i) => re ** 2 + psi.im[i] ** 2),
  });
  const amperes = CONDUCTANCE_QUANTUM * unit;
  return {
    kind: "lattice",
    version: FORMAT_VERSION,
    converged,
    error,
    warnings: [
      ...setting.warnings,
      ...shiftWarnings(setting, points),
      ...(converged ? [] : [toleranceWarning(error, false)]),
    ],
    method: { solver: response.solver },
    backend,
    points: points.map((point, i) => toPoint(point, energies[i], unit)),
    ...(ac && {
      ac: ac.map((point, i) => ({
        photonEnergy: photonEnergies[i],
        ...point,
        occupation: scaledComplex(point.occupation, 1 / unit),
      })),
    }),
    ...(positions && { positions }),
    ...((request.outputs.bondCurrents || ac) && { bonds: bondsOf(request) }),
    ...(transport && {
      transport: {
        conductance: transport.conductance,
        current: scaled(transport.current, amperes),
        noise: scaled(transport.noise, 2 * ELEMENTARY_CHARGE * amperes),
      },
    }),
    ...(density && { density: density.values }),
    ...(boundStates && { boundStates: boundStates.map(toState) }),
    ...(levels && { levels: levels.map(toState) }),
    ...(request.leadWavenumbers.length > 0 && {
      leadBands: {
        wavenumber: request.leadWavenumbers,
        energies: leadBands.map((lead) => byBand(lead, unit)),
      },
    }),
    ...(request.crystal && {
      bands: {
        k: bands.map((_, i) => request.crystal?.points.slice(3 * i, 3 * i + 3) ?? new Float64Array()),
        energies: byBand(bands, 1),
      },
    }),
  };
}
