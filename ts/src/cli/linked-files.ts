/** The files that a problem names, read into it. Paths are relative to the problem's file. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { invalid, SommerfeldError } from "../errors.js";
import { readWannier90 } from "../io/wannier90.js";
import { buildSchema } from "../problems/lattice/build/schema.js";
import { validate } from "../problems/validate.js";
import { readInput } from "./files.js";

const FIELD = "build.lattice.wannier90";

export async function withLinkedFiles(problem: unknown, path: string): Promise<unknown> {
  const { build } = (problem ?? {}) as { build?: { lattice?: { wannier90?: unknown } } };
  if (build?.lattice?.wannier90 === undefined) return problem;
  const { lattice } = validate(buildSchema, build, "build");
  if (typeof lattice !== "object" || !("wannier90" in lattice)) return problem;
  const locate = (name: string): string => resolve(dirname(path), name);
  // Leaving the shifts out by oversight would give wrong bands in silence.
  const beside = lattice.wannier90.hr.replace(/_hr\.dat$/, "_wsvec.dat");
  const { hr, wsvec = beside !== hr && existsSync(locate(beside)) ? beside : undefined } = lattice.wannier90;
  try {
    const read = (name: string, field: string): Promise<Uint8Array> =>
      readInput(locate(name), field, "Wannier90's output");
    const crystal = readWannier90(
      await read(hr, "hr"),
      wsvec === undefined ? undefined : await read(wsvec, "wsvec"),
    );
    return {
      ...(problem as object),
      build: { ...build, lattice: { ...crystal, vectors: lattice.vectors ?? crystal.vectors } },
    };
  } catch (error) {
    throw error instanceof SommerfeldError
      ? invalid(`${FIELD}.${error.field}`, `${error.field === "hr" ? hr : wsvec}: ${error.reason}`)
      : error;
  }
}
