/** Plane waves and point sources in space. */
import type { SolidSource, Triple } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { type Pair, present } from "../frequency/figures.js";
import { MATERIAL } from "../frequency/filling.js";
import { type ComplexConstant, complexValue } from "../sheet.js";
import { along, toTriple } from "./figures.js";
import type { PointSources } from "./schema.js";

type Amplitude = [Pair, Pair, Pair];

/** A polarization may lean this far towards the direction, as typed decimals make it. */
const LEAN = 2e-3;

const sizeOf = (amplitude: Amplitude): number => Math.hypot(...amplitude.flat());

function toAmplitude(given: readonly ComplexConstant[], field: string): Amplitude {
  const amplitude = along((axis) => complexValue(given[axis], MATERIAL, `${field}[${axis}]`));
  if (sizeOf(amplitude) === 0) throw invalid(field, "is zero; give a vector such as [0, 0, 1]");
  return amplitude;
}

/** Without a polarization, E of light is as near to z as it can be, or else along x. */
export function planeWave(
  direction: Triple,
  polarization: readonly ComplexConstant[] | undefined,
  isLight: boolean,
): SolidSource {
  const field = "incident.planeWave.polarization";
  if (!isLight) {
    if (polarization) throw invalid(field, "sound has none; remove it");
    return { planeWave: { direction, amplitude: along((axis) => [Number(axis === 0), 0]) } };
  }
  const given = toAmplitude(
    polarization ?? (Math.hypot(direction[0], direction[1]) > 1e-6 ? [0, 0, 1] : [1, 0, 0]),
    field,
  );
  const [re, im] = [0, 1].map((part) => direction.reduce((sum, d, axis) => sum + d * given[axis][part], 0));
  if (polarization && Math.hypot(re, im) > LEAN * sizeOf(given))
    throw invalid(
      field,
      `must be at right angles to the direction [${direction.map((d) => Number(d.toFixed(4))).join(", ")}]`,
    );
  const across = along(
    (axis): Pair => [given[axis][0] - re * direction[axis], given[axis][1] - im * direction[axis]],
  );
  const size = sizeOf(across);
  return {
    planeWave: { direction, amplitude: along((axis) => [across[axis][0] / size, across[axis][1] / size]) },
  };
}

/** The one source of `given`, with its position. */
export function pointSourceOf(given: PointSources, field: string, isLight: boolean): [SolidSource, Triple] {
  const [[name, second], dipole] = [present(given), given.electricDipole ?? given.magneticDipole];
  const fitting = isLight ? "electricDipole or magneticDipole" : "pointSource";
  if (second || !name) throw invalid(field, `needs exactly one source; give ${fitting}`);
  if (isLight !== Boolean(dipole) || name === "mode")
    throw invalid(
      `${field}.${name}`,
      `does not go with ${isLight ? "light" : "sound"} in space; give ${fitting}`,
    );
  const position = toTriple((dipole ?? given.pointSource)?.position, `${field}.${name}.position`);
  if (!dipole) return [{ monopole: { position } }, position];
  const body = { position, moment: toAmplitude(dipole.moment, `${field}.${name}.moment`) };
  return [given.electricDipole ? { electricDipole: body } : { magneticDipole: body }, position];
}
