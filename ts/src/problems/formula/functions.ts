/** The operators and functions of a formula, on real numbers. */

/** By its power series near zero, and by Laplace's continued fraction beyond. */
function erfc(x: number): number {
  if (x < 0) return 2 - erfc(-x);
  if (x < 2) return 1 - erf(x);
  let fraction = x;
  for (let n = 90; n > 0; n--) fraction = x + n / 2 / fraction;
  return Math.exp(-x * x) / (Math.sqrt(Math.PI) * fraction);
}

function erf(x: number): number {
  if (Math.abs(x) >= 2) return 1 - erfc(x);
  let sum = 1;
  for (let n = 36; n > 0; n--) sum = 1 + (sum * 2 * x * x) / (2 * n + 1);
  return (2 * x * Math.exp(-x * x) * sum) / Math.sqrt(Math.PI);
}

export const OPERATORS = {
  "+": (a: number, b: number): number => a + b,
  "-": (a: number, b: number): number => a - b,
  "*": (a: number, b: number): number => a * b,
  "/": (a: number, b: number): number => a / b,
  "^": Math.pow,
};

const { abs, acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, ceil, cos, cosh, exp, floor } = Math;
const { log, log2, log10, max, min, pow, sign, sin, sinh, sqrt, tan, tanh } = Math;

export const FUNCTIONS = {
  ...{ sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, asinh, acosh, atanh },
  ...{ exp, log, ln: log, log2, log10, sqrt, cbrt, pow, erf, erfc, abs, sign, floor, ceil, min, max },
  sech: (x: number): number => 1 / cosh(x),
  step: (x: number): number => (sign(x) + 1) / 2,
};

export type Operator = keyof typeof OPERATORS;
export type FunctionName = keyof typeof FUNCTIONS;
