/** The columns of a sweep that names none. They follow from the shape of a result, so every kind has them. */
import { formatPath, type Pattern } from "../io/field-path.js";
import type { Result } from "../problems/kinds.js";
import { isList, isRecord } from "./edit.js";
import type { Output } from "./outputs.js";

/** A longer list gives no columns. */
const MAX_ENTRIES = 8;
const MAX_COLUMNS = 200;
const COMMON = new Set(["kind", "version", "converged", "error", "warnings", "method", "backend"]);
const DIAGNOSTIC =
  /^(converged|(\w*E|e)rror|iterations|jumps|imbalance|evidence|discretization|rejected|steps|unknowns)$/;

/** Whether it tells how a solve went, not what it found. */
export function isDiagnostic(pattern: Pattern): boolean {
  return pattern.some((step) => typeof step === "string" && DIAGNOSTIC.test(step));
}

/** The single values in `value`, with those of its lists of up to `most` entries. */
function leaves(value: unknown, pattern: Pattern, most: number): Pattern[] {
  if (isRecord(value))
    return Object.entries(value).flatMap(([name, part]) => leaves(part, [...pattern, name], most));
  if (!isList(value)) return value === undefined ? [] : [pattern];
  return value.length > most
    ? []
    : Array.from(value).flatMap((entry, i) => leaves(entry, [...pattern, i], most));
}

/** The columns of an object of long, equal arrays, such as a spectrum, if that is all that a record has to say. */
function curveOf(record: Record<string, unknown>): Pattern[] {
  // The first field says where the record is, such as its bias.
  const [, ...findings] = Object.entries(record).filter(([name]) => !isDiagnostic([name]));
  const [name, part] = findings[0] ?? [];
  if (!isRecord(part) || findings.some(([, value]) => typeof value === "number") || "re" in part) return [];
  const arrays = Object.entries(part);
  const long = arrays.every(([, array]) => array instanceof Float64Array && array.length > MAX_ENTRIES);
  return long ? arrays.map(([column]) => [name, column, { letter: "j" }]) : [];
}

/** A row for each entry of the result's first list of records, such as `points`, `frames` or `resonances`. */
export function defaultOutputs(result: Result): Output[] {
  const own = Object.entries(result).filter(([name]) => !COMMON.has(name));
  const [listName, records = []] =
    own.find(([, value]) => Array.isArray(value) && value.every(isRecord)) ?? [];
  const curve = records.length > 0 ? curveOf(records[0]) : [];
  const most = curve.length > 0 ? 0 : MAX_ENTRIES;
  const inRecords = new Map<string, Pattern>();
  for (const record of records as unknown[])
    for (const pattern of leaves(record, [], most)) inRecords.set(formatPath(pattern), pattern);
  const outside = own.flatMap(([name, value]) => (name === listName ? [] : leaves(value, [name], most)));
  return [
    ...[...inRecords.values(), ...curve].map((pattern) => ({
      name: formatPath(pattern.filter((step) => typeof step !== "object")),
      pattern: [listName ?? "", { letter: "i" }, ...pattern],
    })),
    ...outside.map((pattern) => ({ name: formatPath(pattern), pattern })),
  ].slice(0, MAX_COLUMNS);
}
