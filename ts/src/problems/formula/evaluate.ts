import { FUNCTIONS, OPERATORS } from "./functions.js";
import type { Expression } from "./parse.js";

const OPERATIONS: Record<string, (a: number, b: number) => number> = { ...OPERATORS, ...FUNCTIONS };

/** A real formula in one variable, as a function. */
export function evaluator(expression: Expression): (x: number) => number {
  if ("number" in expression) return () => expression.number;
  if ("variable" in expression) return (x) => x;
  const operation = OPERATIONS[expression.apply];
  const [first, second] = expression.to.map(evaluator);
  return second ? (x) => operation(first(x), second(x)) : (x) => operation(first(x), 0);
}
