/** The files that a problem names, read into it. Paths are relative to the problem's file. */
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { runGmsh } from "../io/gmsh/program.js";
import { follow, isGeometryScript, type Link, linked } from "../io/links.js";
import { Recent } from "../recent.js";
import { readInput } from "./files.js";

/** A sweep may go through many files, and only the latest stay in memory. */
const MAX_KEPT = 8;

/** Reads linked files into the problems that come from the file at `path`, and parses each only once. */
export function linkerFor(path: string): (problem: unknown) => Promise<unknown> {
  const folder = dirname(path);
  const kept = new Recent<Promise<unknown>>(MAX_KEPT);
  const read = (link: Link): Promise<unknown> =>
    kept.get(JSON.stringify(link.names), () =>
      follow(link, async (name, field) => {
        const content = await readInput(resolve(folder, name), field, link.what, link.limit);
        return field === "mesh" && isGeometryScript(name) ? runGmsh(resolve(folder, name)) : content;
      }),
    );
  return (problem) => linked(problem, (name) => existsSync(resolve(folder, name)), read);
}
