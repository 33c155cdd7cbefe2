/**
 * Conduction bands of common materials. Band edges are measured from that of GaAs at the same temperature.
 *
 * - Arsenides, Γ valley, unstrained: gaps, Varshni coefficients, valence-band offsets, masses and bowing from
 *   Vurgaftman, Meyer and Ram-Mohan, J. Appl. Phys. 89, 5815 (2001), as tabulated in Solcore.
 * - Permittivities are static and interpolated linearly: GaAs and AlAs from the Ioffe Institute's NSM archive,
 *   the others customary values.
 * - Si: the conductivity mass, the customary masses of its valleys, and the band edge by electron affinity (4.05 eV against 4.07 eV).
 * - SiO2: the 3.15 eV barrier against Si, and the mass given in "On tunneling in metal-oxide-silicon
 *   structures" (J. Appl. Phys.).
 */
import { invalid } from "../../errors.js";
import { describe, suggest } from "../suggest.js";

export interface Properties {
  mass: number;
  bandEdge: number;
  permittivity: number;
}

export interface Material {
  /** The fraction of an alloy's first element: fixed by the name, a default, or absent. */
  fraction?: number;
  /** Whether a layer may give the fraction. */
  adjustable: boolean;
  properties(fraction: number, temperature: number): Properties;
}

/** Varshni's law for the gap is `gap - alpha T² / (T + beta)`. */
const ARSENIDES = {
  Ga: { gap: 1.519, alpha: 0.5405e-3, beta: 204, valenceEdge: -0.8, mass: 0.067, permittivity: 12.9 },
  Al: { gap: 3.099, alpha: 0.885e-3, beta: 530, valenceEdge: -1.33, mass: 0.15, permittivity: 10.06 },
  In: { gap: 0.417, alpha: 0.276e-3, beta: 93, valenceEdge: -0.59, mass: 0.026, permittivity: 15.15 },
};
type Cation = keyof typeof ARSENIDES;

interface Alloy {
  cations: [Cation, Cation];
  /** Of the gap plus the valence-band offset. */
  edgeBowing(fraction: number): number;
  massBowing: number;
  /** Lattice-matched to InP. */
  usualFraction?: number;
}

const ALLOYS: Record<string, Alloy> = {
  AlGaAs: { cations: ["Al", "Ga"], edgeBowing: (x) => -0.127 + 1.31 * x, massBowing: 0 },
  InGaAs: { cations: ["In", "Ga"], edgeBowing: () => 0.477 - 0.38, massBowing: 0.0091, usualFraction: 0.53 },
  InAlAs: { cations: ["In", "Al"], edgeBowing: () => 0.7 - 0.64, massBowing: 0.049, usualFraction: 0.52 },
};

function arsenide(cation: Cation, temperature: number): Properties {
  const edge = ({ gap, alpha, beta, valenceEdge }: (typeof ARSENIDES)[Cation]): number =>
    valenceEdge + gap - (alpha * temperature ** 2) / (temperature + beta);
  const { mass, permittivity } = ARSENIDES[cation];
  return { mass, permittivity, bandEdge: edge(ARSENIDES[cation]) - edge(ARSENIDES.Ga) };
}

const COMPOUNDS: Record<string, (temperature: number) => Properties> = {
  GaAs: (temperature) => arsenide("Ga", temperature),
  AlAs: (temperature) => arsenide("Al", temperature),
  InAs: (temperature) => arsenide("In", temperature),
  Si: () => ({ mass: 0.26, bandEdge: 0.02, permittivity: 11.7 }),
  SiO2: () => ({ mass: 0.5, bandEdge: 0.02 + 3.15, permittivity: 3.9 }),
};

const [LONGITUDINAL, TRANSVERSE] = [0.916, 0.19];

/** The six Δ valleys in pairs, with the crystal's axes along x, y and z. The pair that a thin body lowers most is first. */
export const SILICON_VALLEYS = (["z", "y", "x"] as const).map((axis) => ({
  mass: { x: TRANSVERSE, y: TRANSVERSE, z: TRANSVERSE, [axis]: LONGITUDINAL },
  degeneracy: 2,
}));

function mix({ cations, edgeBowing, massBowing }: Alloy): Material["properties"] {
  return (x, temperature) => {
    const [first, second] = cations.map((cation) => arsenide(cation, temperature));
    const blend = (name: keyof Properties, bowing: number): number =>
      x * first[name] + (1 - x) * second[name] - x * (1 - x) * bowing;
    return {
      mass: blend("mass", massBowing),
      bandEdge: blend("bandEdge", edgeBowing(x)),
      permittivity: blend("permittivity", 0),
    };
  };
}

/** The nearest name, with the fractions that were typed. */
function cure(name: string): string {
  const [first, second] = name.match(/\d*\.\d+/g) ?? [];
  const alloys = Object.entries(ALLOYS).map(([plain, { cations }]) =>
    first && second ? `${cations[0]}${first}${cations[1]}${second}As` : plain,
  );
  return suggest(name, [...Object.keys(COMPOUNDS), ...alloys]);
}

/** A compound (`GaAs`), an alloy (`AlGaAs`), or an alloy with its fractions (`Al0.3Ga0.7As`), in either order. */
function findMaterial(name: string, field: string): Material {
  if (Object.hasOwn(COMPOUNDS, name))
    return { adjustable: false, properties: (_, temperature) => COMPOUNDS[name](temperature) };
  const [, first, firstShare, second, secondShare] =
    /^(Al|Ga|In)(\d*\.?\d*)(Al|Ga|In)(\d*\.?\d*)As$/.exec(name) ?? [];
  const alloy = ALLOYS[`${first}${second}As`] ?? ALLOYS[`${second}${first}As`];
  if (!alloy) throw invalid(field, `unknown material ${describe(name)}; ${cure(name)}`);

  const swapped = alloy.cations[0] !== first;
  const properties: Material["properties"] = (x, temperature) => mix(alloy)(swapped ? 1 - x : x, temperature);
  if (!firstShare && !secondShare) {
    return {
      adjustable: true,
      properties,
      fraction: alloy.usualFraction && (swapped ? 1 - alloy.usualFraction : alloy.usualFraction),
    };
  }
  const fraction = firstShare ? Number(firstShare) : 1 - Number(secondShare);
  if (
    !(fraction >= 0 && fraction <= 1) ||
    (secondShare && !(Math.abs(fraction + Number(secondShare) - 1) < 1e-9))
  ) {
    throw invalid(field, `the fractions in ${describe(name)} must add up to 1, as in Al0.3Ga0.7As`);
  }
  return { adjustable: false, properties, fraction };
}

/** The material of a layer or a region, if it names one. An alloy must have its fraction, and nothing else may. */
export function materialOf(
  part: { material?: string; fraction?: unknown },
  field: string,
): Material | undefined {
  const material = part.material === undefined ? undefined : findMaterial(part.material, `${field}.material`);
  if (part.fraction !== undefined && !material?.adjustable)
    throw invalid(
      `${field}.fraction`,
      "needs an alloy named without numbers; set material to AlGaAs, InGaAs or InAlAs",
    );
  if (material?.adjustable && (part.fraction ?? material.fraction) === undefined)
    throw invalid(
      `${field}.fraction`,
      "is missing; give the alloy's fraction, or name it as in Al0.3Ga0.7As",
    );
  return material;
}
