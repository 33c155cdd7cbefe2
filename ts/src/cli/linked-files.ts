/** The files that a problem names, read into it. Paths are relative to the problem's file. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { invalid, SommerfeldError } from "../errors.js";
import { readGmsh } from "../io/gmsh/read.js";
import { readWannier90 } from "../io/wannier90.js";
import { buildSchema } from "../problems/lattice/build/schema.js";
import { validate } from "../problems/validate.js";
import { readInput, type SizeLimit } from "./files.js";

/** Files that are read together, and what a problem gets from them. */
interface Link {
  /** Precedes a key of `names` in the path of its field. */
  prefix: string;
  /** What the files are, for an error. */
  what: string;
  /** By default that of a problem's file. */
  limit?: SizeLimit;
  names: Record<string, string | undefined>;
  /** An error names the file at fault by its key. */
  parse(contents: Record<string, Uint8Array>): unknown;
  /** The fields that replace the problem's. */
  place(data: unknown): object;
}

/** Finds the files of one format that a problem names, which has not been validated yet. */
type LinkFinder = (problem: object, exists: (name: string) => boolean) => Link | undefined;

const wannier90: LinkFinder = (problem, exists) => {
  const { build } = problem as { build?: { lattice?: { wannier90?: unknown } } };
  if (build?.lattice?.wannier90 === undefined) return undefined;
  const { lattice } = validate(buildSchema, build, "build");
  if (typeof lattice !== "object" || !("wannier90" in lattice)) return undefined;
  // Leaving the shifts out by oversight would give wrong bands in silence.
  const beside = lattice.wannier90.hr.replace(/_hr\.dat$/, "_wsvec.dat");
  const { hr, wsvec = beside !== hr && exists(beside) ? beside : undefined } = lattice.wannier90;
  return {
    prefix: "build.lattice.wannier90.",
    what: "Wannier90's output",
    names: { hr, wsvec },
    parse: (contents) => readWannier90(contents.hr, contents.wsvec),
    place: (crystal: ReturnType<typeof readWannier90>) => ({
      build: { ...build, lattice: { ...crystal, vectors: lattice.vectors ?? crystal.vectors } },
    }),
  };
};

const gmsh: LinkFinder = (problem) =>
  "mesh" in problem && typeof problem.mesh === "string"
    ? {
        prefix: "",
        what: "a Gmsh mesh (.msh)",
        limit: {
          megabytes: 1024,
          cure: "mesh more coarsely, since the elements' order supplies the accuracy",
        },
        names: { mesh: problem.mesh },
        parse: ({ mesh }) => readGmsh(mesh),
        place: (mesh) => ({ mesh }),
      }
    : undefined;

async function follow({ prefix, what, limit, names, parse }: Link, folder: string): Promise<unknown> {
  try {
    const contents: Record<string, Uint8Array> = {};
    for (const [key, name] of Object.entries(names))
      if (name !== undefined) contents[key] = await readInput(resolve(folder, name), key, what, limit);
    return parse(contents);
  } catch (error) {
    throw error instanceof SommerfeldError && error.field
      ? invalid(prefix + error.field, `${names[error.field]}: ${error.reason}`)
      : error;
  }
}

/** A sweep may go through many files, and only the latest stay in memory. */
const MAX_KEPT = 8;

/** Reads linked files into the problems that come from the file at `path`, and parses each only once. */
export function linkerFor(path: string): (problem: unknown) => Promise<unknown> {
  const folder = dirname(path);
  const kept = new Map<string, Promise<unknown>>();
  const read = (link: Link): Promise<unknown> => {
    const key = JSON.stringify(link.names);
    const data = kept.get(key) ?? follow(link, folder);
    kept.set(key, data);
    if (kept.size > MAX_KEPT) kept.delete([...kept.keys()][0]);
    return data;
  };
  return async (problem) => {
    if (typeof problem !== "object" || problem === null) return problem;
    let whole = problem;
    for (const find of [wannier90, gmsh]) {
      const link = find(whole, (name) => existsSync(resolve(folder, name)));
      if (link) whole = { ...whole, ...link.place(await read(link)) };
    }
    return whole;
  };
}
