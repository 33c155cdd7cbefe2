import * as jsonc from "jsonc-parser";
import { isMap, isNode, isScalar, parseDocument, stringify } from "yaml";
import { isJson, type Source } from "../example.js";

/** The text of a problem that parses, with this `method`, and all else as it was typed. */
export function withMethod({ name, text }: Source, method: object): string {
  if (isJson(name))
    return jsonc.applyEdits(
      text,
      jsonc.modify(text, ["method"], method, { formattingOptions: { insertSpaces: true, tabSize: 2 } }),
    );
  const { contents: root } = parseDocument(text, { logLevel: "silent" });
  if (!isMap(root)) return text;
  const entry = `method: ${stringify(method, { collectionStyle: "flow", lineWidth: 0 }).trim()}`;
  const { key, value } = root.items.find(({ key }) => isScalar(key) && key.value === "method") ?? {};
  // A block's range takes in the line break that ends it.
  const trimmed = (end: number): number => text.slice(0, end).trimEnd().length;
  if (isNode(key) && isNode(value))
    return text.slice(0, key.range[0]) + entry + text.slice(trimmed(value.range[1]));
  const [start, end] = root.range;
  if (root.flow) return `${text.slice(0, start + 1)} ${entry},${text.slice(start + 1)}`;
  const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
  return `${text.slice(0, trimmed(end))}\n${indent}${entry}${text.slice(trimmed(end))}`;
}
