import * as z from "zod";
import { commonFields } from "../common.js";
import { type Bounds, count, expecting, list, quantity, record, text } from "../fields.js";
import { BOUNDS, transportFields } from "../heterostructure/schema.js";
import { range } from "../range.js";
import { methodSchema } from "./method.js";
import { planeProfile } from "./profiles.js";

const POSITION: Bounds = { what: "a position in nm", min: -1e7, max: 1e7 };
const VOLTAGE: Bounds = { what: "a voltage in V", min: -1000, max: 1000 };
const MAX_PARTS = 1000;
const MAX_VALLEYS = 12;

const pair = (what: string): z.ZodReadonly<z.ZodArray<z.ZodNumber>> => list(quantity(POSITION), what, 2, 2);
const span = pair("positions, [from, to]").describe("[from, to], in nm.");
const lineOrSpan = z.union([quantity(POSITION), span], expecting("a position in nm, or [from, to]"));

const partFields = {
  x: span,
  z: span,
  material: text.describe("As for a layer. Si has its six valleys.").optional(),
  permittivity: planeProfile(BOUNDS.permittivity).describe("Relative.").optional(),
  doping: planeProfile(BOUNDS.doping)
    .describe("Fixed positive charges less negative ones, in cm^-3.")
    .optional(),
  name: text.optional(),
};

const valleySchema = record({
  mass: record({ x: quantity(BOUNDS.mass), y: quantity(BOUNDS.mass), z: quantity(BOUNDS.mass) }).describe(
    "In electron masses: along the device, along its width, and across it.",
  ),
  degeneracy: count("a number of equivalent valleys", 1, 100).describe("By default 1.").optional(),
  offset: quantity(BOUNDS.energy).describe("Above bandEdge, in eV.").optional(),
});

const regionSchema = record({
  ...partFields,
  fraction: planeProfile(BOUNDS.fraction).describe("Of an alloy's first element.").optional(),
  mass: planeProfile(BOUNDS.mass)
    .describe("In electron masses, the same in every direction and valley.")
    .optional(),
  valleys: list(valleySchema, "valleys", MAX_VALLEYS).describe("In place of mass.").optional(),
  bandEdge: planeProfile(BOUNDS.energy).describe("In eV; 0 is GaAs.").optional(),
});

const insulatorSchema = record(partFields);

const gateSchema = record({
  x: lineOrSpan,
  z: lineOrSpan,
  workFunction: quantity({ what: "a work function in eV", min: 0, max: 20 }).describe("In eV."),
  voltage: quantity(VOLTAGE).describe("In V. Without it the gate follows gateVoltage.").optional(),
  name: text.optional(),
});

const contactSchema = record({
  wedge: quantity({ what: "an opening angle in degrees", min: 1, max: 160 }).describe(
    "The full opening angle, in degrees.",
  ),
});

export const deviceSchema = record({
  kind: z.literal("device"),
  regions: list(regionSchema, "regions", MAX_PARTS).describe(
    "Rectangles of semiconductor. The contacts continue the left and right edges.",
  ),
  insulators: list(insulatorSchema, "insulators", MAX_PARTS, 0)
    .describe("Rectangles that electrons do not enter.")
    .optional(),
  gates: list(gateSchema, "gates", MAX_PARTS, 0).describe("Lines or rectangles of metal.").optional(),
  contacts: record({ left: contactSchema.optional(), right: contactSchema.optional() })
    .describe("A contact that is not listed is a strip.")
    .optional(),
  ...transportFields,
  gateVoltage: range(VOLTAGE, 10_000).describe("In V, against the left contact; by default 0.").optional(),
  electronAffinity: quantity({ what: "an electron affinity in eV", min: 0, max: 20 })
    .describe("Of a band edge of 0, in eV; by default that of GaAs, 4.07.")
    .optional(),
  thresholdCurrent: quantity({ what: "a current in A/m", min: 1e-30, max: 1e10 })
    .describe("In A/m; by default 100 nA over the gate's length.")
    .optional(),
  probes: z
    .union(
      [
        list(pair("coordinates, [x, z]"), "points", 200_000),
        record({ x: range(POSITION, 4000), z: range(POSITION, 4000) }),
      ],
      expecting("a list of points [x, z], or a grid { x, z } of two ranges"),
    )
    .describe("Positions of the profiles, in nm.")
    .optional(),
  method: methodSchema.optional(),
  ...commonFields,
});

export type Region = z.infer<typeof regionSchema>;
export type Insulator = z.infer<typeof insulatorSchema>;
export type Gate = z.infer<typeof gateSchema>;
export type Valley = z.infer<typeof valleySchema>;

/** A semiconductor device in the (x, z) plane, uniform along y. Units: nm, eV, V, K, cm⁻³; masses in electron masses. */
export type DeviceProblem = z.infer<typeof deviceSchema>;
