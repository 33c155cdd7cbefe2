/** The fragment of the URL, which names an example or holds a problem. It never reaches a server. */
import { type Example, type Source, stem } from "./example.js";

const VERSION = "1";
const MAX_MEGABYTES = 4;

async function filtered(bytes: BlobPart, filter: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = new Blob([bytes]).stream().pipeThrough(filter).getReader();
  const parts: BlobPart[] = [];
  for (let size = 0; size <= MAX_MEGABYTES * 2 ** 20; ) {
    const { value } = await reader.read();
    if (!value) return new Blob(parts);
    parts.push(value);
    size += value.length;
  }
  throw new RangeError(`it holds more than ${MAX_MEGABYTES} MB`);
}

export function exampleFragment({ name }: Source): string {
  return `#${new URLSearchParams({ example: stem(name) })}`;
}

/** Nothing if the problem is too long for a link. */
export async function fragmentOf(source: Source, examples: Example[]): Promise<string | undefined> {
  const { name, text } = source;
  if (examples.some((example) => example.name === name && example.text === text))
    return exampleFragment(source);
  if (new Blob([text]).size > (MAX_MEGABYTES * 2 ** 20) / 4) return undefined;
  const bytes = new Uint8Array(await (await filtered(text, new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const problem = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ v: VERSION, name, problem })}`;
}

/** Nothing if the fragment names no problem. Throws if it is damaged. */
export async function sourceAt(fragment: string, examples: Example[]): Promise<Source | undefined> {
  const {
    example,
    v,
    name = "problem.yaml",
    problem,
  } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  if (example !== undefined) {
    const found = examples.find((one) => stem(one.name) === example);
    if (found) return found;
    throw new Error(`There is no example named "${example}". Choose one below.`);
  }
  if (problem === undefined) return undefined;
  if (v !== VERSION)
    throw new Error("This link was made by another release of the playground. Open it there.");
  try {
    const bytes = Uint8Array.from(atob(problem.replaceAll("-", "+").replaceAll("_", "/")), (code) =>
      code.charCodeAt(0),
    );
    return { name, text: await (await filtered(bytes, new DecompressionStream("deflate"))).text() };
  } catch (error) {
    const cause = error instanceof RangeError ? error.message : "it is cut short or damaged";
    throw new Error(`This link cannot be read: ${cause}. Ask for it again, or for the problem's file.`);
  }
}
