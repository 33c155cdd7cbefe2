/** The fields that structures and sources have only in space. */
import * as z from "zod";
import { expecting, list, quantity, record } from "../fields.js";
import { anyPosition, LENGTH, pair } from "../frequency/figures.js";
import { MATERIAL } from "../frequency/filling.js";
import { COORDINATE } from "../profile.js";
import { range } from "../range.js";
import { complexNumber } from "../sheet.js";

export const triple = list(quantity(COORDINATE), "numbers [x, y, z]", 3, 3);
export const amplitude = list(complexNumber(MATERIAL), "components [x, y, z]", 3, 3);

const center = triple.describe("By default the origin.").optional();
const span = pair(COORDINATE, "[from, to]");

export const solidFields = {
  sphere: record({ center, radius: quantity(LENGTH) }).optional(),
  box: z
    .union(
      [
        record({ center, size: list(quantity(LENGTH), "lengths", 3, 3) }),
        record({ x: span, y: span, z: span }),
      ],
      expecting("{ center, size } or { x, y, z }"),
    )
    .optional(),
  halfSpace: record({
    through: triple.describe("A point of its surface; by default the origin.").optional(),
    normal: triple.describe("Points out of it, along an axis."),
  }).optional(),
};

const dipole = record({ position: triple, moment: amplitude }).optional();

export const pointSource = record({ position: anyPosition }).optional();
export const dipoleFields = { electricDipole: dipole, magneticDipole: dipole };

const axis = range(COORDINATE, 10_000);

export const gridSchema = record({ x: axis, y: axis, z: axis });

export type SolidShape = z.output<z.ZodObject<typeof solidFields>>;
export type PointSources = z.output<z.ZodObject<typeof dipoleFields & { pointSource: typeof pointSource }>>;
