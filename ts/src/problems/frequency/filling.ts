/** What fills a region: a material, or a wall. */
import * as z from "zod";
import type { ComplexField, Medium, Wall } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { Warning } from "../common.js";
import { type Bounds, choice, expecting, record } from "../fields.js";
import { complexNumber, complexValue } from "../sheet.js";

export const PHYSICS = ["tm", "te", "acoustic", "maxwell"] as const;
export type Physics = (typeof PHYSICS)[number];

export const MATERIAL: Bounds = { what: "a number", min: -1e15, max: 1e15 };

const wall = z.union(
  [choice(["dirichlet", "neumann", "conductor"]), record({ impedance: complexNumber(MATERIAL) })],
  expecting("dirichlet, neumann, conductor or { impedance }"),
);

type FillingFields<Value> = Record<
  "permittivity" | "index" | "soundSpeed" | "permeability" | "density",
  z.ZodOptional<z.ZodType<Value, Value>>
> & {
  wall: z.ZodOptional<typeof wall>;
};

/** `value` is the form of a quantity that may vary. */
export function fillingFields<Value>(value: z.ZodType<Value, Value>): FillingFields<Value> {
  return {
    permittivity: value.describe("Relative. A positive imaginary part absorbs.").optional(),
    index: value.describe("In place of the permittivity. A positive imaginary part absorbs.").optional(),
    soundSpeed: value.describe("For sound: relative to the medium that wavenumber refers to.").optional(),
    permeability: value.describe("Relative; by default 1.").optional(),
    density: value.describe("For sound: relative; by default 1.").optional(),
    wall: wall.optional(),
  };
}

type Filled<Value, Given> = z.output<z.ZodObject<FillingFields<Value>>> & { data?: Given };
type Region<Data> = { medium: Medium } | { wall: { admittance: Wall["admittance"]; data: Data | null } };
/** Is given a value and the path of its field. */
type Convert<Value, Wire> = (value: Value, name: string) => Wire;

const MEASURES = { permittivity: "permittivity", index: "index", soundSpeed: "speed" } as const;

function constant(name: string): ComplexField {
  return { name, re: { constant: 1 }, im: { constant: 0 } };
}

/** The regions of a structure. Equal fillings share one, so that no interface lies between them. */
export class Regions<Data = ComplexField> {
  readonly fillings: Region<Data>[] = [];
  readonly warnings: Warning[] = [];
  readonly #numbers = new Map<string, number>();

  constructor(private readonly physics: Physics) {}

  /** `η` of `a ∂u/∂n = i k η u`, or null where `u` is fixed. */
  #admittance(given: z.output<typeof wall>, field: string): Wall["admittance"] {
    if (given === "conductor" && this.physics === "acoustic")
      throw invalid(
        field,
        "a conductor is for light; take neumann for a hard wall, and dirichlet for a soft one",
      );
    if (given === "dirichlet" || given === "neumann") return given === "neumann" ? [0, 0] : null;
    const [re, im] =
      given === "conductor" ? [0, 0] : complexValue(given.impedance, MATERIAL, `${field}.impedance`);
    if (re < 0)
      this.warnings.push({
        code: "gain",
        message: `${field} amplifies waves. A wall that absorbs has an impedance with a positive real part.`,
      });
    const square = re * re + im * im;
    if (this.physics === "te") return [re, im];
    return square === 0 ? null : [re / square, -im / square];
  }

  #filling<Value, Given>(
    given: Filled<Value, Given>,
    field: string,
    convert: Convert<Value, ComplexField>,
    toData: Convert<Given, Data>,
  ): Region<Data> {
    const part = (key: Exclude<keyof FillingFields<Value>, "wall">): ComplexField | undefined =>
      given[key] === undefined ? undefined : convert(given[key] as Value, `${field}.${key}`);
    const present = (
      ["wall", "permittivity", "index", "soundSpeed", "permeability", "density"] as const
    ).filter((key) => given[key] !== undefined);
    const [measure, second] = present.filter((key) => key in MEASURES) as (keyof typeof MEASURES)[];
    if (present.length === 0)
      throw invalid(field, "is filled with nothing; give an index, a permittivity or a wall");
    if (second || (given.wall && present.length > 1))
      throw invalid(field, `has both ${present[0]} and ${present[1]}; give one of them`);
    if (given.wall)
      return {
        wall: {
          admittance: this.#admittance(given.wall, `${field}.wall`),
          data: given.data === undefined ? null : toData(given.data, `${field}.data`),
        },
      };
    if (given.data !== undefined)
      throw invalid(`${field}.data`, "belongs to a wall; give wall, or remove it");
    const foreign = present.find((key) =>
      this.physics === "acoustic" ? key === "permeability" : key === "density" || key === "soundSpeed",
    );
    if (foreign)
      throw invalid(
        `${field}.${foreign}`,
        `does not go with physics: ${this.physics}; remove it, or change physics`,
      );
    const medium = {
      measure: MEASURES[measure ?? (this.physics === "acoustic" ? "index" : "permittivity")],
      value: measure ? (part(measure) as ComplexField) : constant(field),
      permeability: part("permeability") ?? part("density") ?? constant(field),
      exchanged: this.physics === "te",
    };
    for (const { name, re, im } of [medium.value, medium.permeability])
      if ([re, im].every((real) => "constant" in real && real.constant === 0))
        throw invalid(name, "is zero; give a small number instead");
    if (measure === "index" && "constant" in medium.value.re && medium.value.re.constant < 0)
      throw invalid(medium.value.name, "is negative; give a negative permittivity and permeability instead");
    return { medium };
  }

  add<Value, Given>(
    given: Filled<Value, Given>,
    field: string,
    convert: Convert<Value, ComplexField>,
    toData: Convert<Given, Data>,
  ): number {
    const filling = this.#filling(given, field, convert, toData);
    const key = JSON.stringify(filling, (name, value) =>
      name === "name" ? undefined : value instanceof Float64Array ? value.join() : value,
    );
    if (!this.#numbers.has(key)) this.#numbers.set(key, this.fillings.push(filling) - 1);
    return this.#numbers.get(key) as number;
  }
}
