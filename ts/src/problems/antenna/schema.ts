import * as z from "zod";
import { commonFields } from "../common.js";
import { choice, count, expecting, list, quantity, record } from "../fields.js";
import { latticeSchema, MAX_LEADS } from "../lattice/schema.js";
import { anyFunction } from "../profile.js";
import { range } from "../range.js";
import { type ComplexConstant, complexNumber } from "../sheet.js";

export const PERMITTIVITY = { what: "a relative permittivity", min: -1e9, max: 1e9 };
const LENGTH = { what: "a coordinate", min: -1e12, max: 1e12 };
const SIZE = { what: "a length", min: 1e-12, max: 1e12 };
const MAX_CORNERS = 10_000;

const point = list(quantity(LENGTH), "coordinates, as [x, y, z]", 3, 3);
const interval = list(quantity(LENGTH), "positions, as [from, to]", 2, 2);
const wall = quantity(LENGTH).optional();
const amperes = complexNumber({ what: "a current in A", min: -1e30, max: 1e30 });

/** A place on a wire. `s` is the length from its start, and `k` the wavenumber in the background. */
export type WireScope = Record<"x" | "y" | "z" | "s" | "k", number>;
type Current =
  ComplexConstant | readonly ComplexConstant[] | ((scope: WireScope) => Exclude<ComplexConstant, string>);

const wire = record({
  path: list(point, "points", MAX_CORNERS, 2),
  current: (
    z.union(
      [amperes, list(amperes, "currents", MAX_CORNERS), anyFunction],
      expecting("a current in A, a formula in s, x, y, z and k, or one value for each point of the path"),
    ) as z.ZodType<Current, Current>
  ).describe("In A, along the path."),
});

const region = record({
  box: record({ x: interval, y: interval, z: interval }).optional(),
  sphere: record({ center: point, radius: quantity(SIZE) }).optional(),
  cylinder: record({ from: point, to: point, radius: quantity(SIZE) }).optional(),
  permittivity: complexNumber(PERMITTIVITY).describe("A positive imaginary part is loss."),
});

const { hamiltonian, leads, build, positions, temperature, voltages, fermiLevel } = latticeSchema.shape;

const device = record({
  hamiltonian,
  leads,
  positions: positions.describe("Of each orbital."),
  build,
  fermiLevel: fermiLevel.unwrap().describe("In eV."),
  temperature,
  voltages,
  acVoltages: list(complexNumber({ what: "a voltage", min: -1e30, max: 1e30 }), "amplitudes", MAX_LEADS)
    .describe("In V, one for each lead.")
    .optional(),
  feeds: list(list(point, "points", MAX_CORNERS), "paths", MAX_LEADS)
    .describe("For each lead, the wire from its generator to the device; by default from the nearest wall.")
    .optional(),
  degeneracy: count("a degeneracy", 1, 100).describe("Of spin and valley; by default 1.").optional(),
});

const samples = range(LENGTH, 1000);

export const antennaSchema = record({
  kind: z.literal("antenna"),
  lengthUnit: choice(["nm", "um", "mm", "m"]).describe("By default nm.").optional(),
  frequency: range({ what: "a frequency in Hz", min: 0, max: 1e20 }, 10_000),
  device: device.describe("A lattice between reservoirs, with its energies in eV.").optional(),
  feedback: choice(["full", "quasi-static", "off"])
    .describe("The field that acts back on the device; by default full.")
    .optional(),
  currents: list(wire, "wires", 1000).describe("Prescribed ones.").optional(),
  walls: record({ xMin: wall, xMax: wall, yMin: wall, yMax: wall, zMin: wall, zMax: wall })
    .describe("The places of infinite metal planes.")
    .optional(),
  regions: list(region, "regions", 1000, 0).describe("Later ones cover earlier ones.").optional(),
  permittivity: quantity({ ...PERMITTIVITY, min: 1e-3 })
    .describe("Of the background; by default 1.")
    .optional(),
  domain: record({ x: interval.optional(), y: interval.optional(), z: interval.optional() })
    .describe("The box of the field; by default one about everything in it.")
    .optional(),
  probes: z
    .union(
      [list(point, "points", 1_000_000, 0), record({ x: samples, y: samples, z: samples })],
      expecting("a list of points, or a grid as { x, y, z }"),
    )
    .optional(),
  directions: record({
    theta: range({ what: "an angle from z in degrees", min: 0, max: 180 }, 1801),
    phi: range({ what: "an angle from x in degrees", min: -360, max: 360 }, 3601),
  })
    .describe("Of the far field; by default every 5°.")
    .optional(),
  method: record({
    spacing: quantity(SIZE).describe("Of the grid.").optional(),
    layer: count("a number of cells", 1, 14).describe("Of the absorbing layer.").optional(),
  }).optional(),
  ...commonFields,
});

/** Currents and a tight-binding device in their electromagnetic field. */
export type AntennaProblem = z.infer<typeof antennaSchema>;
