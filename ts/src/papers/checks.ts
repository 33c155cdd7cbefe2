/** What an experiment yields: checks of our figures, and notes on published ones that cannot be reproduced. */

/** Who gives the expected value: the paper, or we, from a closed form or an independent solver. */
export type Source = "published" | "reference";

type Rule = (actual: number, expected: number, tolerance: number) => boolean;

const RULES = {
  absolute: (actual, expected, tolerance) => Math.abs(actual - expected) <= tolerance,
  relative: (actual, expected, tolerance) => Math.abs(actual / expected - 1) <= tolerance,
  factor: (actual, expected, factor) => actual / expected <= factor && actual / expected >= 1 / factor,
  "at-most": (actual, bound, slack) => actual <= bound + slack,
  "at-least": (actual, bound, slack) => actual >= bound - slack,
} satisfies Record<string, Rule>;

export type Comparison = keyof typeof RULES;

/** Its numbers are always finite. */
export interface Check {
  name: string;
  source: Source;
  expected: number;
  actual: number;
  tolerance: number;
  comparison: Comparison;
  pass: boolean;
  /** Why there is no figure to compare. The numbers then count failures: none expected, one found. */
  error?: string;
}

/** A published result that we do not reproduce. It is no miss. */
export interface Note {
  name: string;
  published?: number;
  actual?: number;
  reason: string;
}

export type Finding = Check | Note;

export const isCheck = (finding: Finding): finding is Check => "pass" in finding;

export function failure(name: string, error: string, source: Source = "reference"): Check {
  return { name, source, expected: 0, actual: 1, tolerance: 0, comparison: "absolute", pass: false, error };
}

export function notReproduced(name: string, note: Omit<Note, "name">): Note {
  return { name, ...note };
}

type Near = (name: string, actual: number | undefined, expected: number, tolerance: number) => Check;
type Bound = (name: string, actual: number | undefined, bound: number, slack?: number) => Check;

export interface Checks {
  within: Near;
  relative: Near;
  withinFactor: Near;
  atMost: Bound;
  atLeast: Bound;
}

function checksFrom(source: Source): Checks {
  const by =
    (comparison: Comparison): Bound =>
    (name, actual = Number.NaN, expected, tolerance = 0) => {
      if (![actual, expected, tolerance].every(Number.isFinite))
        return failure(name, `cannot compare ${actual} with ${expected} to ${tolerance}`, source);
      const pass = RULES[comparison](actual, expected, tolerance);
      return { name, source, expected, actual, tolerance, comparison, pass };
    };
  return {
    within: by("absolute"),
    relative: by("relative"),
    withinFactor: by("factor"),
    atMost: by("at-most"),
    atLeast: by("at-least"),
  };
}

/** Checks against a figure that the paper prints. */
export const published: Checks = checksFrom("published");
/** Checks against a closed form, or a figure or bound of our own. */
export const reference: Checks = checksFrom("reference");
