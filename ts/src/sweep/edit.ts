/** Changing the fields of a problem by path. Nothing is changed in place, and what stays the same is shared. */
import { invalid, type SommerfeldError } from "../errors.js";
import { formatPath, type Path } from "../io/field-path.js";
import { describe, suggest } from "../problems/suggest.js";

/** A field and its new value. `null` removes the field of an object. */
export type Change = [Path, unknown];

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || value instanceof Float64Array;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** The start of the reason of every error about a path that leads nowhere, here and in the schemas. */
export const UNKNOWN_FIELD = "unknown field";

function astray(data: unknown, path: Path, depth: number): SommerfeldError {
  const [around, step] = [formatPath(path.slice(0, depth)) || "the problem", path[depth]];
  let cure = `${around} is ${describe(data)}, which has no ${typeof step === "number" ? "entries" : "fields"}; vary it as a whole`;
  if (isList(data))
    cure = `${around} is a list of ${data.length}; name an entry from ${around}[0] to ${around}[${data.length - 1}]`;
  else if (data === undefined) cure = `the problem has no list ${around}; add it, or vary it as a whole`;
  else if (isRecord(data)) cure = `${around} is not a list; name one of ${Object.keys(data).join(", ")}`;
  return invalid(formatPath(path.slice(0, depth + 1)), `${UNKNOWN_FIELD}; ${cure}`);
}

function changed(data: unknown, path: Path, value: unknown, depth: number): unknown {
  if (depth === path.length) return value;
  const step = path[depth];
  if (isList(data) && typeof step === "number" && step < data.length)
    return Array.from(data).with(step, changed(data[step], path, value, depth + 1));
  if (typeof step === "number" || (data !== undefined && !isRecord(data))) throw astray(data, path, depth);
  if (data === undefined && value === null) return undefined;
  if (data && data[step] === undefined && typeof path[depth + 1] === "number") {
    const lists = Object.keys(data).filter((name) => isList(data[name]));
    const cure = lists.length > 0 ? suggest(step, lists) : "add it, or vary it as a whole";
    throw invalid(
      formatPath(path.slice(0, depth + 1)),
      `${UNKNOWN_FIELD}; the problem has no such list; ${cure}`,
    );
  }
  const { [step]: old, ...others } = data ?? {};
  const fresh = changed(data && Object.hasOwn(data, step) ? old : undefined, path, value, depth + 1);
  return fresh === null || fresh === undefined ? others : { ...data, [step]: fresh };
}

export function withChanges(problem: unknown, changes: Change[]): unknown {
  return changes.reduce((data, [path, value]) => changed(data, path, value, 0), problem);
}

/** A list with more changed entries than this is replaced as a whole. */
const MAX_CHANGED_ENTRIES = 16;

/** What turns `before` into `after`. It depends only on their contents. */
export function changesBetween(before: unknown, after: unknown, path: Path = []): Change[] {
  if (Object.is(before, after)) return [];
  if (isRecord(before) && isRecord(after)) {
    const names = [...new Set([...Object.keys(before), ...Object.keys(after)])].sort();
    return names.flatMap((name) => changesBetween(before[name], after[name], [...path, name]));
  }
  if (!isList(before) || !isList(after) || before.length !== after.length) return [[path, after ?? null]];
  const entries: Change[][] = [];
  for (let i = 0; i < after.length && entries.length <= MAX_CHANGED_ENTRIES; i++) {
    const changes = before[i] === after[i] ? [] : changesBetween(before[i], after[i], [...path, i]);
    if (changes.length > 0) entries.push(changes);
  }
  return entries.length > MAX_CHANGED_ENTRIES ? [[path, after]] : entries.flat();
}
