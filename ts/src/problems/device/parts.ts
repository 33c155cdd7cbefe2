/** What fills each rectangle of a device, in the engine's units. */
import type { DeviceBand, DevicePart, DeviceValley, Surface } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { MASS_UNIT, NM_PER_CM, PERMITTIVITY_UNIT } from "../constants.js";
import { materialOf, type Properties, SILICON_VALLEYS } from "../heterostructure/materials.js";
import { BOUNDS } from "../heterostructure/schema.js";
import { approximate, integral } from "../piecewise.js";
import type { Sheet } from "../sheet.js";
import type { Geometry, Placed } from "./geometry.js";
import { planeSheet, toSurface } from "./profiles.js";
import type { DeviceProblem, Region, Valley } from "./schema.js";

const QUANTITIES = {
  mass: BOUNDS.mass,
  bandEdge: BOUNDS.energy,
  permittivity: BOUNDS.permittivity,
  doping: BOUNDS.doping,
};
type Quantity = keyof typeof QUANTITIES;

/** A region or an insulator. */
export class Filling {
  readonly placed: Placed;
  readonly conducts: boolean;
  /** Nothing if one mass serves every direction and valley. */
  readonly valleys?: readonly Valley[];
  readonly #given: Region;
  readonly #sheets: Partial<Record<Quantity, Sheet>> = {};
  readonly #fromMaterial?: (name: keyof Properties) => Sheet;

  constructor(given: Region, placed: Placed, conducts: boolean, temperature: number) {
    [this.#given, this.placed, this.conducts] = [given, placed, conducts];
    if (given.valleys && given.mass !== undefined)
      throw invalid(
        `${placed.field}.mass`,
        "does not go with valleys, which have masses of their own; give one of them",
      );
    this.valleys =
      given.valleys ??
      (conducts && given.material === "Si" && given.mass === undefined ? SILICON_VALLEYS : undefined);
    const material = materialOf(given, placed.field);
    if (!material) return;
    const fraction = planeSheet(
      given.fraction ?? material.fraction ?? 0,
      BOUNDS.fraction,
      `${placed.field}.fraction`,
      placed.extent,
    );
    this.#fromMaterial = (name) => ({
      ...fraction,
      at: (x, z) => material.properties(fraction.at(x, z), temperature)[name],
      linear: typeof given.fraction !== "object" && fraction.linear,
      formula: undefined,
    });
  }

  sheet(name: Quantity): Sheet {
    this.#sheets[name] ??= this.#read(name);
    return this.#sheets[name];
  }

  #read(name: Quantity): Sheet {
    const [{ field, extent }, given] = [this.placed, name === "mass" && this.valleys ? 1 : this.#given[name]];
    if (given === undefined && name !== "doping" && this.#fromMaterial) return this.#fromMaterial(name);
    if (given === undefined && (name === "mass" || name === "permittivity"))
      throw invalid(`${field}.${name}`, `is missing; give ${QUANTITIES[name].what}, or a material`);
    return planeSheet(given ?? 0, QUANTITIES[name], `${field}.${name}`, extent);
  }

  /** The integral across it, on the line at this share of its length. */
  across(name: Quantity, share: number): number {
    const [{ at, field, knots, linear }, [[from, to]]] = [this.sheet(name), this.placed.extent];
    const x = from + (to - from) * Math.max(share, 1e-12);
    return integral(approximate({ field, variable: "z", at: (z) => at(x, z), knots: knots[1], linear }));
  }

  /** The jumps and kinks of its profiles become joints of the geometry. */
  toWire(geometry: Geometry, valleys: number, charged: boolean): DevicePart {
    const surface = (name: Quantity, unit?: number): Surface => {
      const found = toSurface(this.sheet(name), unit);
      for (const [axis, joints] of found.joints.entries())
        for (const joint of joints) geometry.joint(axis, joint);
      return found.surface;
    };
    const band = (index: number): DeviceBand => {
      const { mass, offset = 0 } = this.valleys?.[index] ?? {};
      return { masses: [mass?.x ?? 1, mass?.z ?? 1], offset };
    };
    return {
      extent: this.placed.extent,
      permittivity: charged ? surface("permittivity", PERMITTIVITY_UNIT) : null,
      doping: surface("doping", NM_PER_CM ** -3),
      bandEdge: surface("bandEdge"),
      mass: this.conducts ? surface("mass", MASS_UNIT) : null,
      bands: Array.from({ length: this.conducts ? valleys : 0 }, (_, index) => band(index)),
    };
  }
}

export function fillings(
  problem: DeviceProblem,
  { regions, insulators }: Geometry,
  temperature: number,
): Filling[] {
  return [
    ...problem.regions.map((region, i) => new Filling(region, regions[i], true, temperature)),
    ...(problem.insulators ?? []).map(
      (insulator, i) => new Filling(insulator, insulators[i], false, temperature),
    ),
  ];
}

/** The valleys of the whole device. Their masses along y are those of `contact`. */
export function valleysOf(all: Filling[], contact: Filling, transverseMass?: number): DeviceValley[] {
  const [first, ...others] = all.filter(({ valleys }) => valleys);
  const counts = ({ valleys = [] }: Filling): number[] => valleys.map(({ degeneracy = 1 }) => degeneracy);
  const odd = others.find((other) => String(counts(other)) !== String(counts(first)));
  if (odd)
    throw invalid(
      `${odd.placed.field}.valleys`,
      `has the degeneracies [${counts(odd)}], and ${first.placed.label} has [${counts(first)}]; electrons keep their valley, so list the same ones in both, or give one a mass`,
    );
  const [from, to] = contact.placed.extent[1];
  return (first ? counts(first) : [1]).map((degeneracy, index) => ({
    degeneracy,
    freeMass:
      MASS_UNIT *
      (transverseMass ?? contact.valleys?.[index].mass.y ?? contact.across("mass", 0) / (to - from)),
  }));
}
