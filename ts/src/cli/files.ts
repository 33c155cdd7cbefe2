import { access, constants, mkdir, readFile, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { invalid, messageOf } from "../errors.js";

const MAX_INPUT_BYTES = 64 * 2 ** 20;

export async function readInput(
  path: string,
  field = "",
  what = "a JSON or YAML problem",
): Promise<Uint8Array> {
  const info = await stat(path).catch(() => undefined);
  if (!info || info.isDirectory()) throw invalid(field, `there is no such file; give the path of ${what}`);
  if (info.size > MAX_INPUT_BYTES)
    throw invalid(
      field,
      `is over ${MAX_INPUT_BYTES / 2 ** 20} MB; give long lists as { from, to, points }, and lattices by build`,
    );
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
export async function writeAtomically(folder: string, name: string, contents: string): Promise<string> {
  const path = resolve(folder, name);
  try {
    await mkdir(folder, { recursive: true });
    await writeFileAtomic(path, contents);
  } catch (error) {
    throw new Error(`cannot write ${path} (${messageOf(error)})`);
  }
  return path;
}
