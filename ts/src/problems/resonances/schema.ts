import * as z from "zod";
import { expecting, record } from "../fields.js";
import { pair } from "../frequency/figures.js";
import { structureFields } from "../frequency/schema.js";

export const resonancesSchema = record({
  kind: z.literal("resonances", expecting("resonances")),
  ...structureFields,
  window: record({
    re: pair({ what: "a wavenumber", min: 0, max: 1e15 }, "[from, to]"),
    im: pair({ what: "an imaginary part", min: -1e15, max: 1e15 }, "[from, to]").describe(
      "A mode that decays has a negative one.",
    ),
  }).describe("In the plane of the vacuum wavenumber."),
});

export type ResonancesProblem = z.output<typeof resonancesSchema>;
