import * as z from "zod";
import { commonFields } from "../common.js";
import { choice, count, expecting, list, numbers, quantity, record } from "../fields.js";
import { range } from "../range.js";
import { complexNumber } from "../sheet.js";
import { buildSchema, MAX_ORBITALS, vector } from "./build/schema.js";
import type { DenseMatrix, Entry } from "./matrices.js";

const ENERGY = { what: "an energy", min: -1e100, max: 1e100 };
const WEIGHT = { ...ENERGY, what: "a weight" };
export const MAX_LEADS = 1000;

/** A list whose items `matrices.ts` checks. */
function rows<Items>(what: string, least = 0): z.ZodType<Items, Items> {
  const schema = z.custom<Items>((value) => Array.isArray(value) && value.length >= least, expecting(what));
  return schema.meta({ type: "array", items: { type: "array" } });
}

const entries = rows<readonly Entry[]>("a list of [row, column, value]");
const block = rows<DenseMatrix>("a square matrix as a list of rows", 1);
const flag = (meaning: string): z.ZodOptional<z.ZodBoolean> =>
  z.boolean(expecting("true or false")).describe(meaning).optional();
const coordinates = numbers({ what: "a position", min: -1e100, max: 1e100 }, MAX_ORBITALS);

export const latticeSchema = record({
  kind: z.literal("lattice"),
  hamiltonian: record({
    size: count("a number of orbitals", 1, MAX_ORBITALS),
    entries: entries.describe("The Hermitian partners are implied."),
  }).optional(),
  leads: list(
    record({
      cell: block,
      hopping: block.describe("⟨cell n+1|H|cell n⟩, counted away from the device."),
      coupling: entries.describe(
        "[orbital of the lead's first cell, orbital of the device, ⟨lead|H|device⟩].",
      ),
    }),
    "leads",
    MAX_LEADS,
    0,
  ).optional(),
  build: buildSchema.describe("A lattice, a shape and leads, in place of hamiltonian and leads.").optional(),
  positions: record({ x: coordinates, y: coordinates.optional(), z: coordinates.optional() })
    .describe("Of each orbital, for the plots.")
    .optional(),
  energies: range(ENERGY, 1_000_000).optional(),
  scatteringMatrix: flag("Report it at each energy."),
  shotNoise: flag("Report Σ T(1 - T) at each energy."),
  waveFunctions: flag("Report the wave of each incoming mode at each energy."),
  localDensityOfStates: flag("Report it at each energy."),
  bondCurrents: flag("Report them for each lead at each energy."),
  fermiLevel: quantity(ENERGY).describe("In eV. It asks for the conductance, currents and noise.").optional(),
  temperature: quantity({ what: "a temperature in K", min: 0, max: 1e30 })
    .describe("In K; by default 0.")
    .optional(),
  voltages: numbers({ ...ENERGY, what: "a voltage" }, MAX_LEADS)
    .describe("In V, one for each lead. Each lowers its lead's Fermi level.")
    .optional(),
  density: flag("Report the occupation of each orbital."),
  drive: record({
    photonEnergy: range({ ...ENERGY, what: "a photon energy in eV", min: 0 }, 100_000),
    leads: list(complexNumber(WEIGHT), "weights", MAX_LEADS, 0)
      .describe("Each lead's electron energy rises by its weight times u cos ωt.")
      .optional(),
    sites: z
      .union(
        [
          list(complexNumber(WEIGHT), "weights", MAX_ORBITALS),
          numbers(WEIGHT, MAX_ORBITALS),
          complexNumber(WEIGHT),
        ],
        expecting("a weight for each orbital, one for all, or a formula in x, y and z"),
      )
      .describe("The same for each orbital.")
      .optional(),
    bonds: entries
      .describe("[from, to, weight]: the energy that an induced field gives along a bond.")
      .optional(),
  })
    .describe("A small alternating drive. It asks for the AC response.")
    .optional(),
  boundStates: z
    .union(
      [z.boolean(), record({ from: quantity(ENERGY), to: quantity(ENERGY) })],
      expecting("true, or a window as { from, to }"),
    )
    .optional(),
  levels: record({ near: quantity(ENERGY), count: count("a number of levels", 1, 1000) })
    .describe("Of the device without its leads.")
    .optional(),
  leadBands: z
    .union(
      [z.boolean(), range({ what: "a wavenumber per cell", min: -1e6, max: 1e6 }, 100_000)],
      expecting("true, or the wavenumbers as a number, a list or { from, to, points }"),
    )
    .optional(),
  bands: record({
    path: list(vector, "points in fractions of the reciprocal vectors", 100_000),
    steps: count("a number of steps", 1, 10_000)
      .describe("From each point to the next; by default 1.")
      .optional(),
  })
    .describe("Of the infinite lattice in build.")
    .optional(),
  method: record({
    solver: choice(["sparse", "recursion", "dense"])
      .describe("By default the one that costs less.")
      .optional(),
  }).optional(),
  ...commonFields,
});

/** A tight-binding device between leads. */
export type LatticeProblem = z.infer<typeof latticeSchema>;
