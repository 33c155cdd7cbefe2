/** What problems and results of every kind share. */
import * as z from "zod";
import type { BackendName } from "../backend/backend.js";
import type { Request, Response } from "../backend/wire.js";
import { expecting, quantity, text } from "./fields.js";

export const FORMAT_VERSION = 1;

export const commonFields = {
  $schema: text.optional(),
  version: z
    .literal(FORMAT_VERSION, expecting(`${FORMAT_VERSION}, the newest format that this release reads`))
    .optional(),
  title: text.describe("Heads the report.").nullish(),
  tolerance: quantity({ what: "a tolerance", min: 1e-14, max: 0.5 })
    .describe(
      "Relative for transmissions, currents and resonances; absolute for wave functions and for potentials in eV.",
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
}
