/** The files that a problem may name, and how their contents enter it. */
import { invalid, SommerfeldError } from "../errors.js";
import { buildSchema } from "../problems/lattice/build/schema.js";
import { validate } from "../problems/validate.js";
import { readGmsh } from "./gmsh/read.js";
import { readWannier90 } from "./wannier90.js";

/** The most that a file may hold, and what to do about a larger one. */
export interface SizeLimit {
  megabytes: number;
  cure: string;
}

/** Files that are read together, and what a problem gets from them. */
export interface Link {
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

/** Whether a mesh is named by the script from which Gmsh makes it. */
export const isGeometryScript = (name: string): boolean => /\.geo$/i.test(name);

const gmsh: LinkFinder = (problem) =>
  "mesh" in problem && typeof problem.mesh === "string"
    ? {
        prefix: "",
        what: "a Gmsh mesh (.msh) or geometry (.geo)",
        limit: {
          megabytes: 1024,
          cure: "mesh more coarsely, since the elements' order supplies the accuracy",
        },
        names: { mesh: problem.mesh },
        parse: ({ mesh }) => readGmsh(mesh),
        place: (mesh) => ({ mesh }),
      }
    : undefined;

/** What a link's files hold. `read` names a file in its errors by the key. */
export async function follow(
  { prefix, names, parse }: Link,
  read: (name: string, key: string) => Promise<Uint8Array>,
): Promise<unknown> {
  try {
    const contents: Record<string, Uint8Array> = {};
    for (const [key, name] of Object.entries(names))
      if (name !== undefined) contents[key] = await read(name, key);
    return parse(contents);
  } catch (error) {
    throw error instanceof SommerfeldError && error.field
      ? invalid(prefix + error.field, `${names[error.field]}: ${error.reason}`)
      : error;
  }
}

/** The problem with the contents of its files in place of their names. */
export async function linked(
  problem: unknown,
  exists: (name: string) => boolean,
  load: (link: Link) => Promise<unknown>,
): Promise<unknown> {
  if (typeof problem !== "object" || problem === null) return problem;
  let whole = problem;
  for (const find of [wannier90, gmsh]) {
    const link = find(whole, exists);
    if (link) whole = { ...whole, ...link.place(await load(link)) };
  }
  return whole;
}
