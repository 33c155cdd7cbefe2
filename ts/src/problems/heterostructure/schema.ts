import * as z from "zod";
import { commonFields } from "../common.js";
import { type Bounds, choice, expecting, quantity, record, text } from "../fields.js";
import { profile } from "../profile.js";
import { range } from "../range.js";
import { methodSchema } from "./method.js";

export const BOUNDS = {
  mass: { what: "a mass in electron masses", min: 1e-4, max: 1000 },
  energy: { what: "an energy in eV", min: -1000, max: 1000 },
  permittivity: { what: "a relative permittivity", min: 0.01, max: 1e6 },
  doping: { what: "a net donor density in cm^-3", min: -1e24, max: 1e24 },
  fraction: { what: "an alloy fraction", min: 0, max: 1 },
  drop: { what: "a fraction of the bias", min: -10, max: 10 },
} satisfies Record<string, Bounds>;

const MAX_LAYERS = 10_000;

const layerSchema = record({
  thickness: quantity({ what: "a thickness in nm", min: 1e-6, max: 1e6 }).describe("In nm."),
  material: text
    .describe("GaAs, AlAs, InAs, AlGaAs, InGaAs, InAlAs, Si, SiO2, or an alloy such as Al0.3Ga0.7As.")
    .optional(),
  fraction: profile(BOUNDS.fraction)
    .describe("Of an alloy's first element. { from, to } grades the layer.")
    .optional(),
  mass: profile(BOUNDS.mass).describe("In electron masses.").optional(),
  bandEdge: profile(BOUNDS.energy).describe("In eV; 0 is GaAs.").optional(),
  permittivity: profile(BOUNDS.permittivity).describe("Relative.").optional(),
  doping: profile(BOUNDS.doping).describe("Ionised donors less acceptors, in cm^-3.").optional(),
  name: text.optional(),
});

/** The fields that a two-dimensional device has too. */
export const transportFields = {
  temperature: quantity({ what: "a temperature in K", min: 0, max: 5000 })
    .describe("In K; by default 300.")
    .optional(),
  bias: range({ what: "a bias in V", min: -1000, max: 1000 }, 10_000)
    .describe("In V. It lowers the right contact's Fermi level.")
    .optional(),
  electrostatics: choice(["self-consistent", "linear"])
    .describe("By default self-consistent if anything is doped.")
    .optional(),
  biasDrop: profile(BOUNDS.drop)
    .describe("linear: the fraction of the bias dropped up to x; by default x over the length.")
    .optional(),
  fermiLevel: quantity(BOUNDS.energy)
    .describe("Of the left contact, in eV; by default that contact is neutral.")
    .optional(),
  transverseMass: quantity(BOUNDS.mass)
    .describe("For free motion across the current; by default the left contact's mass.")
    .optional(),
  boundStates: choice(["fill", "ignore"]).describe("By default they are found and filled.").optional(),
  energies: range(BOUNDS.energy, 5_000_000)
    .describe("Of the transmission spectrum, in eV; by default adaptive.")
    .optional(),
  localDensityOfStates: z
    .union(
      [z.boolean(), range(BOUNDS.energy, 100_000)],
      expecting("true, or the energies in eV as a number, a list or { from, to, points }"),
    )
    .describe("true, or the energies at which to report it.")
    .optional(),
};

export const heterostructureSchema = record({
  kind: z.literal("heterostructure"),
  layers: z
    .array(layerSchema, expecting(`a list of 1 to ${MAX_LAYERS} layers`))
    .min(1)
    .max(MAX_LAYERS)
    .readonly()
    .describe("From x = 0. The contacts continue the two ends."),
  ...transportFields,
  initialPotential: profile(BOUNDS.energy)
    .describe("self-consistent: a first guess of the electrostatic energy, in eV.")
    .optional(),
  probes: range({ what: "a position in nm", min: -1e9, max: 1e9 }, 200_000)
    .describe("Positions of the profiles, in nm.")
    .optional(),
  scatteringStates: range(BOUNDS.energy, 100_000)
    .describe("Energies at which to report the wave functions.")
    .optional(),
  method: methodSchema.optional(),
  ...commonFields,
});

export type Layer = z.infer<typeof layerSchema>;

/** A layered semiconductor device. Units: nm, eV, V, K, cm⁻³; masses in electron masses. */
export type HeterostructureProblem = z.infer<typeof heterostructureSchema>;
