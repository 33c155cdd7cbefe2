import { distance } from "fastest-levenshtein";

/** The cure for an unknown name: the nearest known one if it is near, and otherwise all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 80).toLowerCase();
  const gap = (candidate: string): number => distance(typed, candidate.toLowerCase());
  const nearest = known.reduce((best, candidate) => (gap(candidate) < gap(best) ? candidate : best));
  const near = gap(nearest) <= Math.max(typed.length > 2 ? 2 : 1, typed.length / 3);
  return near ? `did you mean "${nearest}"?` : `use one of ${known.join(", ")}`;
}

/** A value as it appears in a message. */
export function describe(value: unknown): string {
  if (value === undefined || value === null) return "nothing";
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "number")
    return Math.abs(value) >= 1e6 ? value.toExponential().replace("e+", "e") : String(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === "object" ? "an object" : typeof value === "function" ? "a function" : String(value);
}
