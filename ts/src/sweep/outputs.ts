/** The columns that a table takes from results: paths in which a letter, as in `points[i]`, runs over a list. */
import { invalid } from "../errors.js";
import { formatPath, type Pattern, parsePattern } from "../io/field-path.js";
import { describe, suggest } from "../problems/suggest.js";
import { isList, isRecord } from "./edit.js";

export interface Output {
  name: string;
  pattern: Pattern;
}

/** The entry that each letter stands for. */
export type Binding = Record<string, number>;

export function parseOutputs(given: Record<string, unknown>): Output[] {
  return Object.entries(given).map(([name, text]) => {
    const pattern = typeof text === "string" ? parsePattern(text.trim()) : undefined;
    if (pattern) return { name, pattern };
    throw invalid(
      formatPath(["outputs", name]),
      `expected a path into the result, such as points[i].current, got ${describe(text)}`,
    );
  });
}

export function lettersOf({ pattern }: Output): string[] {
  return pattern.flatMap((step) => (typeof step === "object" ? [step.letter] : []));
}

/** Nothing if the result has no such part, or a letter stands for nothing. */
export function valueAt(result: unknown, pattern: Pattern, binding: Binding): unknown {
  let value = result;
  for (const step of pattern) {
    if (typeof step === "string")
      value = isRecord(value) && Object.hasOwn(value, step) ? value[step] : undefined;
    else value = isList(value) ? value[typeof step === "number" ? step : binding[step.letter]] : undefined;
  }
  return value;
}

/** The length of the longest list that a letter runs over, when the letters before it are bound. */
export function extentOf(result: unknown, outputs: Output[], letter: string, binding: Binding): number {
  return outputs.reduce((longest, { pattern }) => {
    const place = pattern.findIndex((step) => typeof step === "object" && step.letter === letter);
    const entries = place < 0 ? undefined : valueAt(result, pattern.slice(0, place), binding);
    return Math.max(longest, isList(entries) ? entries.length : 0);
  }, 0);
}

/** One for each row of a result. A letter whose lists are empty stays unbound, so there is always a row. */
export function* bindingsOf(
  result: unknown,
  outputs: Output[],
  letters: string[],
  binding: Binding = {},
): Generator<Binding> {
  if (letters.length === 0) return yield binding;
  const [letter, ...inner] = letters;
  const extent = extentOf(result, outputs, letter, binding);
  if (extent === 0) yield* bindingsOf(result, outputs, inner, binding);
  for (let i = 0; i < extent; i++) yield* bindingsOf(result, outputs, inner, { ...binding, [letter]: i });
}

/** The letters of all outputs, each after those that lead to its list. */
export function letterOrder(outputs: Output[]): string[] {
  const depth = (letter: string): number =>
    Math.max(...outputs.map((output) => lettersOf(output).indexOf(letter)));
  return [...new Set(outputs.flatMap(lettersOf))].sort((a, b) => depth(a) - depth(b));
}

/** Why a path gives no value in a result. It is `certain` unless another result may have the part. */
export interface Miss {
  reason: string;
  certain: boolean;
}

export function missOf(value: unknown, pattern: Pattern, depth = 0): Miss | undefined {
  const [around, step] = [formatPath(pattern.slice(0, depth)) || "the result", pattern.at(depth)];
  if (isList(value)) {
    if (step === undefined || typeof step === "string")
      return {
        reason: `${around} is a list; write ${around}[0] for one entry, or a letter in place of 0 for all`,
        certain: true,
      };
    const entries = Array.from(value).slice(...(typeof step === "number" ? [step, step + 1] : []));
    // A list that is too short, such as one of resonances, is an answer.
    const misses = entries.map((entry) => missOf(entry, pattern, depth + 1));
    return misses.includes(undefined) ? undefined : misses[0];
  }
  if (isRecord(value)) {
    const names = Object.keys(value);
    if (typeof step !== "string")
      return { reason: `${around} has fields; add one of ${names.join(", ")}`, certain: names.length > 0 };
    if (Object.hasOwn(value, step)) return missOf(value[step], pattern, depth + 1);
    const cure = names.length > 0 ? suggest(step, names) : "it is empty";
    return { reason: `${around} has no field ${describe(step)}; ${cure}`, certain: cure.endsWith("?") };
  }
  return step === undefined
    ? undefined
    : { reason: `${around} is a single value; end the path there`, certain: true };
}
