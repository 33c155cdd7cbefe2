/** What problems and results of every kind share. */
import * as z from "zod";
import type { BackendName } from "../backend/backend.js";
import type { Request, Response } from "../backend/wire.js";
import { SommerfeldError } from "../errors.js";
import { expecting, quantity, text } from "./fields.js";

export const FORMAT_VERSION = 1;
export const DEFAULT_TOLERANCE = 1e-6;

export const commonFields = {
  $schema: text.optional(),
  version: z
    .literal(FORMAT_VERSION, expecting(`${FORMAT_VERSION}, the newest format that this release reads`))
    .optional(),
  title: text.describe("Heads the report.").nullish(),
  tolerance: quantity({ what: "a tolerance", min: 1e-14, max: 0.5 })
    .describe(
      "Relative for transmissions, currents, cross sections and resonances; absolute for fields, wave functions and for potentials in eV.",
    )
    .optional(),
};

export interface Warning {
  code: string;
  message: string;
}

export interface ComplexArray {
  re: Float64Array;
  im: Float64Array;
}

/** Of each value, or of each vector of several `components`. */
export function modulus({ re, im }: ComplexArray, components = 1): Float64Array {
  const sizes = new Float64Array(re.length / components);
  for (let i = 0; i < re.length; i++) {
    const place = Math.floor(i / components);
    sizes[place] = Math.hypot(sizes[place], re[i], im[i]);
  }
  return sizes;
}

export interface CommonResult<Kind extends string, Method> {
  kind: Kind;
  version: typeof FORMAT_VERSION;
  /** Whether every part met the tolerance. If not, `warnings` says what failed. */
  converged: boolean;
  /** The estimated error, in the sense of `tolerance`. */
  error: number;
  warnings: Warning[];
  /** As resolved. Pasted into the problem, it repeats the run. */
  method: Method;
  backend: BackendName;
}

/** A checked problem: the request for the engine, and the way from its response to the result. */
export interface Job<R> {
  request: Request;
  finish(response: Response, backend: BackendName): R;
  /** Rewords an error of the engine's in the terms of this kind of problem. */
  explain?(error: unknown): unknown;
}

type Answers = { [Variant in Response as keyof Variant]: Variant[keyof Variant] };

/** The body of a response, which must be of the kind that was asked for. */
export function answer<Name extends keyof Answers>(response: Response, name: Name): Answers[Name] {
  if (name in response) return (response as Answers)[name];
  throw new SommerfeldError("internal", `the solver did not answer with a ${name}`);
}

/** The warning of a result that missed its tolerance. `pinned` says whether the method's sizes were given. */
export function toleranceWarning(error: number, pinned: boolean): Warning {
  const cure = pinned
    ? "Refine or remove the sizes in method, or loosen the tolerance."
    : "Refining further does not help or costs too much, so loosen the tolerance.";
  return {
    code: "tolerance-not-met",
    message: `The estimated error, ${error.toExponential(1)}, exceeds the tolerance. ${cure}`,
  };
}

/** One warning for each code, worded for the first point at which it arose. `voltage` names a point. */
export function gatherWarnings(byPoint: Warning[][], voltage: (index: number) => string): Warning[] {
  const found = new Map<string, { message: string; places: string[] }>();
  for (const [index, warnings] of byPoint.entries()) {
    for (const { code, message } of warnings) {
      const entry = found.get(code) ?? { message, places: [] };
      entry.places.push(voltage(index));
      found.set(code, entry);
    }
  }
  return [...found].map(([code, { message, places }]) => {
    const others =
      places.length > 1
        ? ` Also at ${places.slice(1, 7).join(", ")} V${places.length > 7 ? ` and ${places.length - 7} more` : ""}.`
        : "";
    return { code, message: `At ${places[0]} V: ${message}${others}` };
  });
}
