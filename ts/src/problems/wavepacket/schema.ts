import * as z from "zod";
import { commonFields } from "../common.js";
import { type Bounds, choice, expecting, list, quantity, record } from "../fields.js";
import { profile } from "../profile.js";
import { range } from "../range.js";
import { complexNumber, complexProfile } from "../sheet.js";
import { AMPLITUDE } from "../waves/initial.js";
import { interval, POSITION, windowFields } from "../waves/window.js";
import { methodSchema } from "./method.js";

export const BOUNDS = {
  mass: { what: "a mass", min: 1e-9, max: 1e9 },
  energy: { what: "an energy", min: -1e15, max: 1e15 },
  coefficient: { what: "a coefficient", min: -1e15, max: 1e15 },
  wavenumber: { what: "a wavenumber", min: -1e9, max: 1e9 },
  luttinger: { what: "a Luttinger parameter", min: -1e4, max: 1e4 },
} satisfies Record<string, Bounds>;

const MAX_BANDS = 32;

const perBand = <Item extends z.ZodType>(item: Item, what: string): z.ZodReadonly<z.ZodArray<Item>> =>
  list(item, what, MAX_BANDS);

const entry = complexProfile(BOUNDS.coefficient);
const matrix = z.union(
  [perBand(perBand(entry, "entries"), "rows"), perBand(entry, "entries")],
  expecting("a matrix as a list of rows, or its diagonal as a list"),
);

const bandsSchema = z.union(
  [
    record({
      quadratic: matrix.describe("N in H = k N k + (P k + k P)/2 + C."),
      linear: matrix.describe("P.").optional(),
      constant: matrix.describe("C.").optional(),
    }),
    record({
      luttingerKohn: record({
        gamma: z
          .array(profile(BOUNDS.luttinger), expecting("the three Luttinger parameters"))
          .length(3)
          .readonly(),
        inPlane: z
          .array(quantity(BOUNDS.wavenumber), expecting("two wavenumbers along the layers"))
          .length(2)
          .readonly()
          .optional(),
      }),
    }),
  ],
  expecting("{ quadratic, linear, constant } or { luttingerKohn }"),
);

const gaussian = record({
  center: quantity(POSITION),
  width: quantity({ what: "a width", min: 1e-12, max: 1e12 }).describe("The standard deviation of |ψ|²."),
  wavenumber: quantity(BOUNDS.wavenumber).optional(),
  amplitude: z
    .union(
      [complexNumber(AMPLITUDE), perBand(complexNumber(AMPLITUDE), "amplitudes")],
      expecting("a number, { re, im }, or a list with one for each band"),
    )
    .describe("A factor, or one for each band.")
    .optional(),
});

export const wavepacketSchema = record({
  kind: z.literal("wavepacket"),
  ...windowFields,
  times: range({ what: "a time", min: 0, max: 1e15 }, 5_000_000).describe(
    "Of the frames. The start is t = 0.",
  ),
  units: choice(["atomic", "nano"])
    .describe("atomic, the default, has ħ = 1; nano has eV, nm, fs and electron masses.")
    .optional(),
  mass: profile(BOUNDS.mass).describe("By default 1.").optional(),
  potential: complexProfile(BOUNDS.energy, "t")
    .describe("In x and t. A negative imaginary part absorbs.")
    .optional(),
  bias: record({
    value: profile(BOUNDS.energy, "t").describe("In t. It lowers the potential energy on the right."),
    across: interval
      .describe("It drops evenly between these positions; by default over the domain.")
      .optional(),
  }).optional(),
  bands: bandsSchema.describe("A k·p model in place of the one parabolic band.").optional(),
  initial: z
    .union(
      [
        record({
          gaussian: z.union(
            [gaussian, perBand(gaussian, "Gaussians")],
            expecting("{ center, width, wavenumber }, or a list of them"),
          ),
        }),
        complexProfile(AMPLITUDE),
        perBand(complexProfile(AMPLITUDE), "profiles"),
      ],
      expecting(
        "{ gaussian }, a formula in x, { x, values }, { re, im }, or a list with one profile for each band",
      ),
    )
    .optional(),
  incoming: record({
    from: choice(["left", "right"]).describe("By default left.").optional(),
    energy: quantity(BOUNDS.energy).optional(),
    wavenumber: quantity({ ...BOUNDS.wavenumber, min: 1e-12 }).optional(),
    amplitude: quantity({ ...AMPLITUDE, min: 1e-12 }).optional(),
  })
    .describe("A steady wave from one lead. The run starts from its scattering state.")
    .optional(),
  leadBands: z
    .union(
      [z.boolean(), range(BOUNDS.wavenumber, 100_000)],
      expecting("true, or the wavenumbers as a number, a list or { from, to, points }"),
    )
    .describe("true, or the wavenumbers at which to report the bands of the leads.")
    .optional(),
  method: methodSchema.optional(),
  ...commonFields,
});

/** The time-dependent Schrödinger equation on the whole line, followed in a window. */
export type WavepacketProblem = z.infer<typeof wavepacketSchema>;
