import * as z from "zod";
import { choice, count, expecting, list, quantity, record } from "../../fields.js";
import { anyFunction, plainProfiles } from "../../profile.js";
import { type ComplexConstant, complexNumber } from "../../sheet.js";
import { type DenseMatrix, ELEMENT } from "../matrices.js";

export const MAX_ORBITALS = 20_000_000;
const MAX_PER_SITE = 1000;
const LENGTH = { what: "a coordinate", min: -1e12, max: 1e12 };

/** Where a site is. `site` counts within its cell, and `random` is even on [-1/2, 1/2] in the device and 0 in leads. */
export type SiteScope = Record<"x" | "y" | "z" | "site" | "random", number>;
/** The middle of a bond, and the step from its start to its end. */
export type BondScope = Record<"x" | "y" | "z" | "dx" | "dy" | "dz", number>;
/** A block over the orbitals of a site. One number stands for a multiple of the identity. */
export type Block<Scope> =
  ComplexConstant | DenseMatrix | ((scope: Scope) => Exclude<ComplexConstant, string> | DenseMatrix);

function block<Scope>(): z.ZodType<Block<Scope>, Block<Scope>> {
  const entry = complexNumber(ELEMENT);
  const matrix = list(list(entry, "entries", MAX_PER_SITE), "rows", MAX_PER_SITE);
  return z.union(
    [entry, matrix, anyFunction],
    expecting("a number, a formula, { re, im } or a matrix of them"),
  ) as z.ZodType<Block<Scope>, Block<Scope>>;
}

export const vector = list(quantity(LENGTH), "coordinates", 3);
const cell = list(count("a number of cells", -1000, 1000), "whole numbers", 3);
const interval = list(quantity(LENGTH), "positions, as [from, to]", 2, 2).optional();

const region = z.union(
  [
    record({ x: interval, y: interval, z: interval }),
    record({
      circle: record({
        center: vector.optional(),
        radius: quantity({ ...LENGTH, what: "a radius", min: 0 }),
      }),
    }),
    record({ polygon: list(vector, "corners", 10_000, 3) }),
    plainProfiles(LENGTH, "x")[1] as z.ZodString,
    anyFunction as z.ZodType<(scope: Record<"x" | "y" | "z", number>) => boolean>,
  ],
  expecting("a box as { x, y, z }, { circle }, { polygon }, or a formula that is positive inside"),
);
const regions = z.union([region, list(region, "regions", 1000)], expecting("a region, or a list of them"));

const bond = record({
  cell: cell.describe("Of the bond's end, from the cell of its start."),
  from: count("a site of the cell", 0, MAX_PER_SITE).optional(),
  to: count("a site of the cell", 0, MAX_PER_SITE).optional(),
  value: block<BondScope>().describe("⟨end|H|start⟩; by default hopping.").optional(),
});
const bonds = list(bond, "bonds", 100_000, 0);

const crystal = record({
  vectors: list(vector, "lattice vectors", 3),
  sites: list(vector, "positions", MAX_PER_SITE)
    .describe("In a cell; by default one at the origin.")
    .optional(),
  bonds: bonds.describe("By default those to the nearest neighbours.").optional(),
});

const terms = {
  onsite: block<SiteScope>().describe("In x, y, z, site and random; by default 0.").optional(),
  hopping: block<BondScope>().describe("⟨end|H|start⟩ in x, y, z, dx, dy and dz; by default -1.").optional(),
};

export const buildSchema = record({
  lattice: z.union(
    [
      choice(["chain", "square", "honeycomb", "cubic"]),
      crystal,
      record({
        wannier90: record({
          hr: z.string(expecting("a path")),
          wsvec: z.string(expecting("a path")).optional(),
        }),
        vectors: crystal.shape.vectors.optional(),
      }),
    ],
    expecting("chain, square, honeycomb, cubic, { vectors, sites, bonds } or { wannier90 }"),
  ),
  spacing: quantity({ what: "a length", min: 1e-12, max: 1e12 })
    .describe("Scales the lattice; by default 1.")
    .optional(),
  shape: regions.describe("The device is the sites in any of them.").optional(),
  holes: regions.describe("Sites to leave out.").optional(),
  orbitals: count("a number of orbitals", 1, MAX_PER_SITE)
    .describe("On each site; by default the size of the matrices.")
    .optional(),
  ...terms,
  bonds: bonds.describe("Beside the lattice's own.").optional(),
  magneticField: quantity({ what: "a field in flux quanta per unit area", min: -1e12, max: 1e12 })
    .describe("Along z, in h/e per unit area.")
    .optional(),
  disorder: quantity({ ...ELEMENT, what: "a width", min: 0 })
    .describe("The full width of a random on-site energy.")
    .optional(),
  seed: count("a seed", 0, 2 ** 32 - 1).optional(),
  leads: list(
    record({
      direction: cell.describe(
        "Its period, in lattice vectors. It continues the device's outermost sites that way.",
      ),
      within: regions.describe("Only sites in these are continued.").optional(),
      ...terms,
      coupling: quantity({ ...ELEMENT, what: "a factor" })
        .describe("Scales the bonds between the lead and the device; by default 1.")
        .optional(),
    }),
    "leads",
    1000,
    0,
  ).optional(),
});

/** A device cut from a lattice. */
export type LatticeBuild = z.infer<typeof buildSchema>;
export type Crystal = z.infer<typeof crystal>;
export type Region = z.infer<typeof region>;
