/** Where a formula has jumps and kinks, read from its operations. */
import { scopedEvaluator, uses } from "../formula/evaluate.js";
import type { Expression } from "../formula/parse.js";
import { call } from "../formula/parts.js";
import type { Span } from "./box.js";

const SCAN = 4096;

/** For each operation that is not smooth, a formula whose value changes just where it is not. */
function switches(expression: Expression): Expression[] {
  if (!("apply" in expression)) return [];
  const { apply, to } = expression;
  const inner = to.flatMap(switches);
  const isPositive = (value: Expression): Expression => call("floor", call("step", value));
  if (apply === "step" || apply === "sign" || apply === "abs") return [...inner, isPositive(to[0])];
  if (apply === "min" || apply === "max") return [...inner, isPositive(call("-", to[0], to[1]))];
  return apply === "floor" || apply === "ceil" ? [...inner, expression] : inner;
}

function changes(level: (x: number) => number, [from, to]: Span): number[] {
  const found: number[] = [];
  for (let i = 0; i < SCAN; i++) {
    let [low, high] = [i, i + 1].map((n) => from + ((to - from) * n) / SCAN);
    const before = level(low);
    if (Object.is(before, level(high))) continue;
    for (let halving = 0; halving < 50; halving++) {
      const middle = 0.5 * (low + high);
      if (Object.is(before, level(middle))) low = middle;
      else high = middle;
    }
    found.push(high);
  }
  return found;
}

/** Those along each variable. It is `rough` if it has others, which are curved, slanted or moving. */
export function jointsOf(
  formula: Expression,
  variables: string[],
  spans: Span[],
): { joints: number[][]; rough: boolean } {
  const joints = variables.map((): number[] => []);
  let rough = false;
  for (const level of new Map(switches(formula).map((one) => [JSON.stringify(one), one])).values()) {
    const used = variables.filter((name) => uses(level, name));
    rough ||= used.length > 1;
    if (used.length !== 1) continue;
    const [axis, scope] = [variables.indexOf(used[0]), {} as Record<string, number>];
    const evaluate = scopedEvaluator(level, scope);
    const at = (x: number): number => {
      scope[used[0]] = x;
      return evaluate() + 0;
    };
    joints[axis].push(...changes(at, spans[axis]));
  }
  return { joints, rough };
}

/** Rising, strictly inside the span, and no two within rounding. */
export function distinct(positions: number[], [from, to]: Span): number[] {
  const slack = 1e-9 * (to - from);
  return positions
    .toSorted((a, b) => a - b)
    .filter((x, i, all) => x > from + slack && x < to - slack && !(x - all[i - 1] <= slack));
}
