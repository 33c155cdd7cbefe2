/** The playground's files: those of `dist/playground`, with the library's two folders among them. */
import { existsSync, readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { invalid } from "../errors.js";
import { checkFolder, writeAtomically } from "./files.js";

/** Where each file is, by its path in the site. */
export type Site = Map<string, string>;

export const INDEX = "index.html";
const FOLDERS = { playground: "", browser: "browser/", wasm: "wasm/" };
/** Tells an earlier copy of the site from another's pages. */
const SIGNATURE = '<meta name="generator" content="sommerfeld">';

/** Leaves out links and hidden files. */
function* filesIn(folder: string, prefix: string): Generator<[string, string]> {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    if (entry.isFile()) yield [prefix + entry.name, join(folder, entry.name)];
    if (entry.isDirectory()) yield* filesIn(join(folder, entry.name), `${prefix}${entry.name}/`);
  }
}

export function findSite(dist = fileURLToPath(new URL("..", import.meta.url))): Site {
  const parts = Object.entries(FOLDERS).flatMap(([name, prefix]) => {
    const folder = join(dist, name);
    if (!existsSync(folder)) throw new Error(`${folder} is missing; run npm run build`);
    return [...filesIn(folder, prefix)];
  });
  return new Map(parts);
}

/** Replaces an earlier copy of the site, but no other file, and deletes nothing. */
export async function writeSite(site: Site, folder: string): Promise<void> {
  await checkFolder(folder);
  // The index goes first, so that a copy that was interrupted is known as one.
  const paths = [...new Set([INDEX, ...site.keys()])];
  const isCopy = (await readFile(join(folder, INDEX), "utf8").catch(() => "")).includes(SIGNATURE);
  const taken = isCopy ? undefined : paths.find((path) => existsSync(join(folder, path)));
  if (taken) throw invalid("--out", `${join(folder, taken)} would be overwritten; choose an empty folder`);
  for (const path of paths)
    await writeAtomically(
      join(folder, dirname(path)),
      basename(path),
      await readFile(site.get(path) ?? path),
    );
}
