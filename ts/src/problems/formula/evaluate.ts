import type { FormulaStep } from "../../backend/wire.js";
import { FUNCTIONS, OPERATORS } from "./functions.js";
import type { Expression } from "./parse.js";

export const OPERATIONS: Record<string, (a: number, b: number) => number> = { ...OPERATORS, ...FUNCTIONS };

/** A real formula as a function: of the variable `first`, and of whichever other it has. */
export function evaluator(expression: Expression, first = "x"): (x: number, t: number) => number {
  if ("number" in expression) return () => expression.number;
  if ("variable" in expression) return expression.variable === first ? (x) => x : (_, t) => t;
  const operation = OPERATIONS[expression.apply];
  const [a, b] = expression.to.map((operand) => evaluator(operand, first));
  // The common operators are spelt out, which halves the time of a sample.
  if (expression.apply === "*") return (x, t) => a(x, t) * b(x, t);
  if (expression.apply === "+") return (x, t) => a(x, t) + b(x, t);
  if (expression.apply === "-") return (x, t) => a(x, t) - b(x, t);
  return b ? (x, t) => operation(a(x, t), b(x, t)) : (x, t) => operation(a(x, t), 0);
}

export function uses(expression: Expression, variable: string): boolean {
  if ("apply" in expression) return expression.to.some((operand) => uses(operand, variable));
  return "variable" in expression && expression.variable === variable;
}

/** In postfix order, for the engine. */
export function postfix(expression: Expression): FormulaStep[] {
  if ("number" in expression) return [expression];
  if ("variable" in expression) return [expression.variable === "x" ? "position" : "time"];
  return [...expression.to.flatMap(postfix), { apply: expression.apply }];
}
