/** The files that a problem names, read into it: from those that the user opened, or those of the examples. */
import { examples } from "playground:built";
import { readGmsh, readWannier90, SommerfeldError } from "sommerfeld";
import { buildSchema } from "../../src/problems/lattice/build/schema.js";
import { validate } from "../../src/problems/validate.js";
import { openedFile } from "./opened-files.js";

interface Linking {
  mesh?: unknown;
  build?: { lattice?: { wannier90?: unknown } };
}

const shipped = new Set(examples.flatMap(({ links }) => links));
const fetched = new Map<string, Blob>();

async function bytesOf(path: string, field: string): Promise<Uint8Array> {
  let file = openedFile(path) ?? fetched.get(path);
  if (!file && shipped.has(path)) {
    const response = await fetch(`examples/${path.split("/").map(encodeURIComponent).join("/")}`);
    if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
    file = await response.blob();
    fetched.set(path, file);
  }
  if (!file)
    throw new SommerfeldError("invalid-input", `${path} is not open; choose it under "Open a file"`, field);
  return new Uint8Array(await file.arrayBuffer());
}

async function withWannier90({ build }: Linking): Promise<object> {
  if (build?.lattice?.wannier90 === undefined) return {};
  const { lattice } = validate(buildSchema, build, "build");
  if (typeof lattice !== "object" || !("wannier90" in lattice)) return {};
  const { hr, wsvec } = lattice.wannier90;
  const field = "build.lattice.wannier90";
  // As on the command line, the shifts beside the hoppings are not left out by oversight.
  const beside = hr.replace(/_hr\.dat$/, "_wsvec.dat");
  const shifts = wsvec ?? (beside !== hr && (openedFile(beside) || shipped.has(beside)) ? beside : undefined);
  const hoppings = await bytesOf(hr, `${field}.hr`);
  const crystal = readWannier90(
    hoppings,
    shifts === undefined ? undefined : await bytesOf(shifts, `${field}.wsvec`),
  );
  return {
    build: { ...build, lattice: { ...crystal, vectors: lattice.vectors ?? crystal.vectors } },
  };
}

export async function withLinkedFiles(problem: unknown): Promise<unknown> {
  if (typeof problem !== "object" || problem === null || Array.isArray(problem)) return problem;
  const { mesh }: Linking = problem;
  return {
    ...problem,
    ...(await withWannier90(problem)),
    ...(typeof mesh === "string" && { mesh: readGmsh(await bytesOf(mesh, "mesh")) }),
  };
}
