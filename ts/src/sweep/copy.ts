import { invalid } from "../errors.js";

export type Callable = (...args: unknown[]) => unknown;

const MAX_DEPTH = 50;

/** A deep copy of plain data, in which each function is what `replace` makes of it. */
export function copy(value: unknown, replace = (given: Callable): Callable => given, depth = 0): unknown {
  if (typeof value === "function") return replace(value as Callable);
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH) throw invalid("", "is nested too deeply, or contains itself; give plain data");
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  const inner = (entry: unknown): unknown => copy(entry, replace, depth + 1);
  if (Array.isArray(value)) return value.map(inner);
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, inner(entry)]));
}
