/** The files that a problem names, read into it: from those that the user opened, or those of the examples. */
import { examples } from "playground:built";
import { invalid } from "../../src/errors.js";
import { follow, isGeometryScript, linked } from "../../src/io/links.js";
import { openedFile } from "./opened-files.js";

const shipped = new Set(examples.flatMap(({ links }) => links));
const fetched = new Map<string, Blob>();

async function bytesOf(path: string, field: string): Promise<Uint8Array> {
  if (isGeometryScript(path))
    throw invalid(field, "a page cannot run Gmsh; mesh it with gmsh -3, and name and open the .msh file");
  let file = openedFile(path) ?? fetched.get(path);
  if (!file && shipped.has(path)) {
    const response = await fetch(`examples/${path.split("/").map(encodeURIComponent).join("/")}`);
    if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
    file = await response.blob();
    fetched.set(path, file);
  }
  if (!file) throw invalid(field, 'is not open; choose it under "Open a file"');
  return new Uint8Array(await file.arrayBuffer());
}

export function withLinkedFiles(problem: unknown): Promise<unknown> {
  const exists = (name: string): boolean => Boolean(openedFile(name)) || shipped.has(name);
  return linked(problem, exists, (link) => follow(link, bytesOf));
}
