/** Which outputs of a sweep are worth a figure, and against what. It is judged from a few of the points. */
import type { Result } from "../problems/kinds.js";
import { isDiagnostic } from "../sweep/default-outputs.js";
import { extentOf, lettersOf, type Output, valueAt } from "../sweep/outputs.js";
import type { FinishedSweep } from "../sweep/run.js";
import { spread } from "../sweep/spread.js";

const SURVEY = { points: 40, entries: 64 };
const MAX_QUANTITIES = { asked: 12, found: 4 };
/** A list of more entries is a curve, even if each point has it at other places. */
const CURVE_LENGTH = 30;

/** What a quantity is a function of within one result, such as the bias. */
export interface Coordinate {
  output: Output;
  /** Whether all points have the same values of it. */
  shared: boolean;
}

export interface Quantity {
  output: Output;
  /** Whether a point has several values of it. */
  listed: boolean;
  coordinate?: Coordinate;
  /** Its letters before the last that run over several entries. Figures show the first. */
  held: string[];
}

/** Along its last letter, at no more than `most` entries. NaN where there is no number. */
export function seriesOf(result: Result | undefined, output: Output, most = Infinity): number[] {
  const letters = lettersOf(output);
  const [last = "", binding] = [letters.at(-1), Object.fromEntries(letters.map((letter) => [letter, 0]))];
  return spread(last ? extentOf(result, [output], last, binding) : 1, most).map((entry) => {
    const value = valueAt(result, output.pattern, { ...binding, [last]: entry });
    return typeof value === "number" && Number.isFinite(value) ? value : Number.NaN;
  });
}

function isComplexPart({ pattern }: Output): boolean {
  return pattern.includes("re") || pattern.includes("im");
}

function alike(a: number[], b: number[], floor = 0): boolean {
  const near = (value: number, i: number): boolean =>
    Object.is(value, b[i]) || Math.abs(value - b[i]) <= Math.max(1e-9 * Math.abs(value), floor);
  return a.length === b.length && a.every(near);
}

export async function quantitiesOf({ plan, tally, indexAt, read }: FinishedSweep): Promise<Quantity[]> {
  const outputs = tally.outputs.filter(({ pattern }) => plan.outputs || !isDiagnostic(pattern));
  const surveyed = new Map(outputs.map((output): [Output, number[][]] => [output, []]));
  const settings: unknown[][] = [];
  const start = Object.fromEntries(outputs.flatMap(lettersOf).map((letter) => [letter, 0]));
  const running = new Set<string>();
  for (const index of new Set([...spread(tally.count, SURVEY.points).map(indexAt), tally.firstSolved])) {
    const point = index === undefined ? undefined : await read(index);
    if (!point?.result) continue;
    settings.push(Object.values(point.values));
    for (const letter of Object.keys(start))
      if (extentOf(point.result, outputs, letter, start) > 1) running.add(letter);
    for (const [output, samples] of surveyed) samples.push(seriesOf(point.result, output, SURVEY.entries));
  }
  const numeric = [...surveyed].filter(([, samples]) => samples.flat().some(Number.isFinite));
  const letterOf = (output: Output): string | undefined => lettersOf(output).at(-1);

  const coordinateFor = (output: Output): Coordinate | undefined => {
    const peers = numeric.filter(([peer]) => letterOf(peer) === letterOf(output));
    const [first, samples = []] =
      peers.find(([, all]) => all.some((series) => new Set(series).size > 1)) ?? [];
    if (!first || first === peers.at(-1)?.[0] || isComplexPart(first)) return undefined;
    const curve =
      samples.every((series) => series[0] === samples[0][0]) ||
      samples.some(({ length }) => length > CURVE_LENGTH);
    return curve
      ? { output: first, shared: samples.every((series) => alike(series, samples[0])) }
      : undefined;
  };

  const candidates = numeric.flatMap(([output, samples], place) => {
    const coordinate = coordinateFor(output);
    const echo = settings[0].some((_, field) =>
      samples.every((series, i) => series[0] === settings[i][field]),
    );
    // No eye could tell their figures apart.
    const floor = 1e-4 * Math.max(...samples.flat().filter(Number.isFinite).map(Math.abs));
    const twin = numeric.slice(0, place).some(([, other]) => alike(other.flat(), samples.flat(), floor));
    if (coordinate?.output === output || (!plan.outputs && (echo || twin))) return [];
    const quantity = {
      output,
      coordinate,
      listed: samples.some(({ length }) => length > 1),
      held: lettersOf(output)
        .slice(0, -1)
        .filter((letter) => running.has(letter)),
    };
    return [{ quantity, moves: samples.some((series) => !alike(series, samples[0])) }];
  });
  const moving = candidates.filter(({ moves }) => moves);
  const chosen = (moving.length > 0 ? moving : candidates).map(({ quantity }) => quantity);
  if (plan.outputs) return chosen.slice(0, MAX_QUANTITIES.asked);
  // A power says more than the parts of its amplitude.
  return chosen
    .sort((a, b) => Number(isComplexPart(a.output)) - Number(isComplexPart(b.output)))
    .slice(0, MAX_QUANTITIES.found);
}
