/** A formula with `i`, rewritten as two real ones. Parts without `i` stay real functions. */
import { invalid } from "../../errors.js";
import { OPERATIONS } from "./evaluate.js";
import type { FunctionName, Operator } from "./functions.js";
import type { Expression } from "./parse.js";

/** Each complex operation repeats its operands, so nesting multiplies the work of an evaluation. */
const MAX_OPERATIONS = 20_000;

export type Parts = [re: Expression, im: Expression];

const ZERO: Expression = { number: 0 };
const ONE: Expression = { number: 1 };

export function isNumber(expression: Expression, value: number): boolean {
  return "number" in expression && expression.number === value;
}

/** An operation on real formulas, with constants folded and zeros dropped. */
export function call(apply: FunctionName | Operator, ...to: Expression[]): Expression {
  const [a, b = ZERO] = to;
  if ("number" in a && "number" in b) return { number: OPERATIONS[apply](a.number, b.number) };
  if (apply === "*" && (isNumber(a, 0) || isNumber(b, 0))) return ZERO;
  if ((apply === "+" && isNumber(a, 0)) || (apply === "*" && isNumber(a, 1))) return b;
  if (apply === "/" && isNumber(a, 0)) return ZERO;
  return ((apply === "+" || apply === "-") && isNumber(b, 0)) || (apply === "*" && isNumber(b, 1))
    ? a
    : { apply, to };
}

export function multiply([a, b]: Parts, [c, d]: Parts): Parts {
  return [call("-", call("*", a, c), call("*", b, d)), call("+", call("*", a, d), call("*", b, c))];
}

const square = ([a, b]: Parts): Expression => call("+", call("*", a, a), call("*", b, b));
const negated = (value: Expression): Expression => call("-", ZERO, value);

function divide(top: Parts, [c, d]: Parts): Parts {
  const [[a, b], bottom] = isNumber(d, 0) ? [top, c] : [multiply(top, [c, negated(d)]), square([c, d])];
  return [call("/", a, bottom), call("/", b, bottom)];
}

const polar = (size: Expression, angle: Expression): Parts => [
  call("*", size, call("cos", angle)),
  call("*", size, call("sin", angle)),
];
const exp = ([a, b]: Parts): Parts => polar(call("exp", a), b);
const log = (z: Parts): Parts => [
  call("/", call("log", square(z)), { number: 2 }),
  call("atan2", z[1], z[0]),
];
const sinh = ([a, b]: Parts): Parts => [
  call("*", call("sinh", a), call("cos", b)),
  call("*", call("cosh", a), call("sin", b)),
];
const cosh = ([a, b]: Parts): Parts => [
  call("*", call("cosh", a), call("cos", b)),
  call("*", call("sinh", a), call("sin", b)),
];
const cos = ([a, b]: Parts): Parts => cosh([negated(b), a]);
const sin = ([a, b]: Parts): Parts => multiply([ZERO, { number: -1 }], sinh([negated(b), a]));

function power(base: Parts, exponent: Parts): Parts {
  if (!isNumber(exponent[1], 0)) return exp(multiply(exponent, log(base)));
  if (isNumber(exponent[0], 2)) return multiply(base, base);
  return polar(
    call("^", square(base), call("/", exponent[0], { number: 2 })),
    call("*", exponent[0], log(base)[1]),
  );
}

const COMPLEX: Partial<Record<FunctionName | Operator, (z: Parts, w: Parts) => Parts>> = {
  "+": ([a, b], [c, d]) => [call("+", a, c), call("+", b, d)],
  "-": ([a, b], [c, d]) => [call("-", a, c), call("-", b, d)],
  "*": multiply,
  "/": divide,
  "^": power,
  pow: power,
  sqrt: (z) => power(z, [{ number: 0.5 }, ZERO]),
  abs: (z) => [call("sqrt", square(z)), ZERO],
  ...{ exp, log, ln: log, sin, cos, sinh, cosh },
  tan: (z) => divide(sin(z), cos(z)),
  tanh: (z) => divide(sinh(z), cosh(z)),
  sech: (z) => divide([ONE, ZERO], cosh(z)),
};

export function parts(formula: Expression, field: string): Parts {
  const sizes = new Map<Expression, number>();
  const size = (node: Expression): number => {
    if (!sizes.has(node))
      sizes.set(node, "apply" in node ? node.to.reduce((sum, operand) => sum + size(operand), 1) : 1);
    return sizes.get(node) ?? 1;
  };
  const split = (node: Expression): Parts => {
    if (!("apply" in node)) return "variable" in node && node.variable === "i" ? [ZERO, ONE] : [node, ZERO];
    const operands = node.to.map(split);
    if (operands.every(([, im]) => isNumber(im, 0)))
      return [call(node.apply, ...operands.map(([re]) => re)), ZERO];
    const result = COMPLEX[node.apply]?.(operands[0], operands[1]);
    if (!result) throw invalid(field, `${node.apply} takes real arguments only; move i out of it`);
    if (size(result[0]) + size(result[1]) > MAX_OPERATIONS)
      throw invalid(field, "nests too many complex operations; give it as { re, im }");
    return result;
  };
  return split(formula);
}
