import type { ComplexArray } from "sommerfeld";

export function zeros(length: number): ComplexArray {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}
