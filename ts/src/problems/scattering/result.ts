import type { BackendName } from "../../backend/backend.js";
import type { PortModes, ScatteringResponse, ScatteringValues } from "../../backend/wire.js";
import type { ComplexArray } from "../common.js";
import { type Complex, type FrequencyResult, frequencyResult, type Setting } from "../frequency/result.js";

/** A mode of a port. Its phase is zero on the line across the guide through the origin. */
export interface PortMode {
  port: number;
  order: number;
  /** β of exp(iβt). */
  propagation: Complex;
  /** Of the wave that leaves through it. The square of its modulus is the power. */
  amplitude: Complex;
}

export interface ScatteringPoint {
  wavenumber: number;
  /** Of a plane wave's direction, in degrees from the x axis. In space, only if it was given so. */
  angle?: number;
  converged: boolean;
  error: number;
  /** The total field, at the probes or on the grid. It is zero in a wall. For `maxwell`, each place has E's x, y and z in turn. */
  field: ComplexArray;
  /** F of the outgoing field F exp(i k n r)/√r, over `farFieldAngles`; in space of F exp(i k n r)/r, over `farFieldDirections`. */
  farField?: ComplexArray;
  /** For a plane wave in a background without loss. They are lengths, and in space areas. */
  crossSection?: { scattering: number; absorption: number; extinction: number };
  /** For any other source: Im ∮ ū a ∂u/∂n, or for a guided mode its shares of what comes in. In space, against what the source radiates alone. */
  power?: { supplied: number; guided: number; radiated: number; absorbed: number };
  modes?: PortMode[];
  /** For a guided mode, by rows over `modes`: `[outgoing].re[incoming]`. */
  scatteringMatrix?: ComplexArray[];
  /** Of layers: the two outgoing waves at the ends, and the shares of the power. */
  reflection?: Complex;
  transmission?: Complex;
  reflectance?: number;
  transmittance?: number;
  absorptance?: number;
  /** How far power fails to be conserved, relatively. It is part of `error`. */
  imbalance: number;
}

export interface ScatteringResult extends FrequencyResult<"scattering"> {
  /** By wavenumber, and then by angle. */
  points: ScatteringPoint[];
  /** In degrees. */
  farFieldAngles?: Float64Array;
  /** In space: x, y and z of each unit vector in turn. */
  farFieldDirections?: Float64Array;
  /** Each by a point of its axis, the way out, and the width of its core. */
  ports?: { through: [number, number]; direction: [number, number]; width: number }[];
}

function entry({ re, im }: ComplexArray, index: number): Complex {
  return { re: re[index], im: im[index] };
}

function portResults({ names, propagation, outgoing, matrix }: PortModes): Partial<ScatteringPoint> {
  const row = (values: Float64Array, i: number): Float64Array =>
    values.slice(i * names.length, (i + 1) * names.length);
  return {
    modes: names.map(([port, order], i) => ({
      port,
      order,
      propagation: entry(propagation, i),
      amplitude: entry(outgoing, i),
    })),
    ...(matrix && {
      scatteringMatrix: names.map((_, i) => ({ re: row(matrix.re, i), im: row(matrix.im, i) })),
    }),
  };
}

export function toPoint(
  values: Omit<ScatteringValues, "modes" | "layered"> & Partial<ScatteringValues>,
  angle: number | undefined,
  tolerance: number,
  misfit: number,
): ScatteringPoint {
  const { wavenumber, field, farField, crossSection: section, power, modes, layered, imbalance } = values;
  const error = Math.max(Number.isFinite(values.error) ? values.error : 1, misfit);
  return {
    wavenumber,
    ...(angle !== undefined && { angle }),
    converged: error <= tolerance,
    error,
    field,
    ...(farField && { farField }),
    ...(section && { crossSection: { ...section, extinction: section.scattering + section.absorption } }),
    ...(power && { power }),
    ...(modes && portResults(modes)),
    ...(layered && {
      reflection: entry(layered.amplitudes, 0),
      transmission: entry(layered.amplitudes, 1),
      reflectance: layered.shares[0],
      transmittance: layered.shares[1],
      absorptance: layered.shares[2],
    }),
    imbalance,
  };
}

export function scatteringResult(
  setting: Setting<"scattering">,
  response: ScatteringResponse,
  backend: BackendName,
  angles: number[],
  farFieldAngles: Float64Array,
): ScatteringResult {
  const points = response.points.map((values, i) =>
    toPoint(values, angles[i % angles.length], setting.setup.tolerance, setting.misfit),
  );
  // An outgoing wave is known to about 1e-13 of the incident one.
  const least = (1e-13 / setting.setup.tolerance) ** 2;
  const faint = points.find(
    ({ crossSection, wavenumber }) => crossSection && crossSection.scattering * wavenumber < least,
  );
  const message = `At the wavenumber ${faint?.wavenumber} the scattered wave is so faint that rounding may leave its cross section and far field less exact than the tolerance.`;
  return {
    ...frequencyResult(
      setting,
      response.overview,
      backend,
      points.reduce((worst, { error }) => Math.max(worst, error), 0),
      faint ? [{ code: "faint-scatterer", message }] : [],
    ),
    points,
    ...(points.some(({ farField }) => farField) && { farFieldAngles }),
    ...(response.ports.length > 0 && { ports: response.ports }),
  };
}
