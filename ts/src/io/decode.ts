import { invalid } from "../errors.js";

/** UTF-16 shows by its byte-order mark, or by the zero beside a first character that is ASCII. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** The text of a file in UTF-8 or UTF-16, with `\n` ending its lines. */
export function decodeText(bytes: Uint8Array, field = ""): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw invalid(field, `line ${line} is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
  return text;
}
