/** The fragment of the URL, which names an example or holds a problem. It never reaches a server. */
import { invalid, SommerfeldError } from "../src/errors.js";
import { decodeText } from "../src/io/decode.js";
import { type Example, type Source, stem } from "./example.js";

const VERSION = "1";
const MAX_MEGABYTES = 4;

async function filtered(
  bytes: BlobPart,
  filter: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(filter).getReader();
  const parts: BlobPart[] = [];
  for (let size = 0; size <= MAX_MEGABYTES * 2 ** 20; ) {
    const { value } = await reader.read();
    if (!value) return new Uint8Array(await new Blob(parts).arrayBuffer());
    parts.push(value);
    size += value.length;
  }
  throw invalid("", `it holds more than ${MAX_MEGABYTES} MB`);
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
  const bytes = await filtered(text, new CompressionStream("deflate"));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const problem = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `#${new URLSearchParams({ v: VERSION, name, problem })}`;
}

function unreadable(cause = "it is cut short or damaged"): Error {
  return new Error(`This link cannot be read: ${cause}. Ask for it again, or for the problem's file.`);
}

async function unpacked(base64url: string): Promise<string> {
  try {
    const binary = atob(base64url.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (code) => code.charCodeAt(0));
    return decodeText(await filtered(bytes, new DecompressionStream("deflate")));
  } catch (error) {
    throw unreadable(error instanceof SommerfeldError ? error.message : undefined);
  }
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
  if (v === undefined && problem === undefined) return undefined;
  if (!v || !problem) throw unreadable();
  if (v !== VERSION)
    throw new Error("This link was made by another release of the playground. Open it there.");
  return { name, text: await unpacked(problem) };
}
