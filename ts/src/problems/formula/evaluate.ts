import type { FormulaStep } from "../../backend/wire.js";
import { FUNCTIONS, OPERATORS } from "./functions.js";
import type { Expression } from "./parse.js";

export const OPERATIONS: Record<string, (a: number, b: number) => number> = { ...OPERATORS, ...FUNCTIONS };

type Evaluator = (x: number, t: number) => number;

function compiled(expression: Expression, read: (variable: string) => Evaluator): Evaluator {
  if ("number" in expression) return () => expression.number;
  if ("variable" in expression) return read(expression.variable);
  const operation = OPERATIONS[expression.apply];
  const [a, b] = expression.to.map((operand) => compiled(operand, read));
  // The common operators are spelt out, which saves a call that cannot be inlined.
  if (expression.apply === "*") return (x, t) => a(x, t) * b(x, t);
  if (expression.apply === "+") return (x, t) => a(x, t) + b(x, t);
  if (expression.apply === "-") return (x, t) => a(x, t) - b(x, t);
  return b ? (x, t) => operation(a(x, t), b(x, t)) : (x, t) => operation(a(x, t), 0);
}

/** A real formula as a function: of the variable `first`, and of whichever other it has. */
export function evaluator(expression: Expression, first = "x"): Evaluator {
  return compiled(expression, (variable) => (variable === first ? (x) => x : (_, t) => t));
}

/** A real formula in the variables of `scope`, as they are when it is called. */
export function scopedEvaluator(expression: Expression, scope: Record<string, number>): () => number {
  const evaluate = compiled(expression, (variable) => () => scope[variable]);
  return () => evaluate(0, 0);
}

export function uses(expression: Expression, variable: string): boolean {
  if ("apply" in expression) return expression.to.some((operand) => uses(operand, variable));
  return "variable" in expression && expression.variable === variable;
}

/** In postfix order, for the engine. `third` names the third variable, if there are three. */
export function postfix(expression: Expression, third?: string): FormulaStep[] {
  if ("number" in expression) return [expression];
  if ("variable" in expression)
    return [expression.variable === "x" ? "position" : expression.variable === third ? "depth" : "time"];
  return [...expression.to.flatMap((operand) => postfix(operand, third)), { apply: expression.apply }];
}
