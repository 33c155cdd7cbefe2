/** The structure, which scattering and resonance problems describe alike. */
import * as z from "zod";
import { commonFields } from "../common.js";
import { choice, expecting, list, numbers, quantity, record, text } from "../fields.js";
import { COORDINATE } from "../profile.js";
import { complexProfile } from "../sheet.js";
import { dipoleFields, gridSchema, pointSource, solidFields } from "../solid/schema.js";
import { anyPosition, figureFields, LENGTH } from "./figures.js";
import { fillingFields, MATERIAL, PHYSICS } from "./filling.js";
import { meshSchema } from "./mesh-data.js";
import { methodSchema } from "./method.js";
import { planeField } from "./plane-field.js";

const MAX_PROBES = 1_000_000;

const field = planeField(MATERIAL);
const filling = {
  ...fillingFields(field),
  data: z
    .union(
      [field, list(field, "components", 3, 3), record({ pointSource, ...dipoleFields })],
      expecting("a number, a formula, a table, three of them, or a source"),
    )
    .describe(
      "On a wall: the value if it is dirichlet, and otherwise the flux into it. In space also a source.",
    )
    .optional(),
};

export const structureFields = {
  ...commonFields,
  physics: choice(PHYSICS)
    .describe(
      "tm is E_z, and the default in the plane; te is H_z; acoustic is the pressure; maxwell is E in space.",
    )
    .optional(),
  shapes: list(record({ ...figureFields, ...solidFields, ...filling }), "shapes", 10_000, 0)
    .describe("Later ones cover earlier ones.")
    .optional(),
  background: record(filling).describe("By default vacuum.").optional(),
  layers: list(
    record({ thickness: quantity(LENGTH).optional(), ...fillingFields(complexProfile(MATERIAL)) }),
    "layers",
    20_000,
  )
    .describe("From x = 0. The two ends continue outward, unless they are walls.")
    .optional(),
  mesh: z
    .union(
      [meshSchema, text],
      expecting("what readGmsh returns, or in a problem file the path of a Gmsh mesh"),
    )
    .optional(),
  groups: z
    .record(text, record(filling), expecting("a material or a wall for each physical group, by name"))
    .optional(),
  holes: record({ wall: filling.wall.unwrap() })
    .describe("The wall of a mesh's holes that are in no group.")
    .optional(),
  probes: z
    .union(
      [
        list(anyPosition, "positions", MAX_PROBES, 0),
        numbers(COORDINATE, MAX_PROBES),
        choice(["mesh"]),
        gridSchema,
      ],
      expecting("a list of positions, mesh, or in space the ranges { x, y, z }"),
    )
    .optional(),
  method: methodSchema.optional(),
};

export type Filling = z.output<z.ZodObject<typeof filling>>;
export type Structure = z.output<z.ZodObject<typeof structureFields>>;
