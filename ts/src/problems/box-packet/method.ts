/** The `method` of a wave packet in two or three dimensions. */
import type * as z from "zod";
import { choice, count, record } from "../fields.js";
import { sizeFields } from "../waves/scheme.js";

export const methodSchema = record({
  scheme: choice(["elements"]).describe("By default elements.").optional(),
  boundary: choice(["pole"]).describe("With elements, pole.").optional(),
  ...sizeFields,
  degree: count("a polynomial degree", 2, 48).describe("Of the elements.").optional(),
  stages: count("a number of stages", 1, 6)
    .describe("elements: the splittings that a step is extrapolated from; its order is twice this.")
    .optional(),
  modes: count("a number of unknowns", 1, 200).describe("pole: those beyond each open side.").optional(),
});

export type Method = z.infer<typeof methodSchema>;
