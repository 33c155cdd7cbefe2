import { access, constants, mkdir, readFile, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { invalid, messageOf } from "../errors.js";
import type { SizeLimit } from "../io/links.js";
import { replaceFile } from "../io/replace-file.js";

const PROBLEM_LIMIT: SizeLimit = {
  megabytes: 64,
  cure: "give long lists as { from, to, points }, and lattices by build",
};

export async function readInput(
  path: string,
  field = "",
  what = "a JSON or YAML problem",
  { megabytes, cure } = PROBLEM_LIMIT,
): Promise<Uint8Array> {
  const info = await stat(path).catch(() => undefined);
  if (!info || info.isDirectory()) throw invalid(field, `there is no such file; give the path of ${what}`);
  if (info.size > megabytes * 2 ** 20) throw invalid(field, `is over ${megabytes} MB; ${cure}`);
  return readFile(path).catch((error: unknown) => {
    throw invalid(field, `cannot be read (${messageOf(error)})`);
  });
}

/** Fails before the work is done if its results could not be written. Creates nothing. */
export async function checkFolder(folder: string): Promise<void> {
  for (let path = resolve(folder); ; path = dirname(path)) {
    const info = await stat(path).catch(() => undefined);
    if (!info && path !== dirname(path)) continue;
    const writable = await access(path, constants.W_OK).then(
      () => true,
      () => false,
    );
    if (info?.isDirectory() && writable) return;
    throw invalid("--out", `${path} is not a folder that can be written to; choose another`);
  }
}

/** The file appears whole or not at all, and an earlier one survives a failure. Returns its full path. */
export async function writeAtomically(
  folder: string,
  name: string,
  contents: string | Uint8Array | AsyncIterable<string>,
): Promise<string> {
  const path = resolve(folder, name);
  try {
    await mkdir(folder, { recursive: true });
    if (typeof contents === "string") await writeFileAtomic(path, contents);
    else if (contents instanceof Uint8Array) await writeFileAtomic(path, Buffer.from(contents));
    else await replaceFile(path, (draft) => writeFile(draft, contents, { flush: true }));
  } catch (error) {
    throw new Error(`cannot write ${path} (${messageOf(error)})`);
  }
  return path;
}
