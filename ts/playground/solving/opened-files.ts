/** The files that the user opens. A page sees no folders, so a linked file is known by the end of its path. */
import { messageOf } from "../../src/errors.js";
import { decodeText } from "../../src/io/decode.js";
import type { Source } from "../example.js";

const MAX_PROBLEM_MEGABYTES = 8;

const opened = new Map<string, File>();

export function openedFile(path: string): File | undefined {
  return opened.get(path.replace(/.*[/\\]/, ""));
}

export function openedNames(): string[] {
  return [...opened.keys()];
}

/** Returns the problem among them, if there is one, and keeps the others for it to link. */
export async function openFiles(files: File[]): Promise<Source | undefined> {
  const problems = files.filter(({ name }) => /\.(ya?ml|jsonc?|txt)$/i.test(name));
  if (problems.length > 1) throw new Error("Open one problem at a time, with the files that it links.");
  for (const file of files) if (!problems.includes(file)) opened.set(file.name, file);
  const [problem] = problems;
  if (!problem) return undefined;
  const { name, size } = problem;
  if (size > MAX_PROBLEM_MEGABYTES * 2 ** 20)
    throw new Error(`${name} is over ${MAX_PROBLEM_MEGABYTES} MB; solve it with sommerfeld run.`);
  try {
    return { name, text: decodeText(new Uint8Array(await problem.arrayBuffer())) };
  } catch (error) {
    throw new Error(`${name}: ${messageOf(error)}`);
  }
}
