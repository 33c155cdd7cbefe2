/**
 * Exact transmission through layers of constant mass and linear potential. In each layer ψ is the power series
 * of Airy's equation (of sines, without a field), summed in 1200-bit fixed point, so rounding plays no part.
 */
import { MASS_UNIT } from "../../ts/src/papers/exact/units.js";

const BITS = 1200n;
const ONE = 1n << BITS;
const fixed = (value: number) => BigInt(Math.round(value * 2 ** 200)) << (BITS - 200n);
const times = (a: bigint, b: bigint) => (a * b) >> BITS;
const over = (a: bigint, b: bigint) => (a << BITS) / b;

function float(value: bigint) {
  const shift = Math.max(0, value.toString(2).length - 80);
  return Number(value >> BigInt(shift)) * 2 ** (shift - Number(BITS));
}

export interface PlainLayer {
  thickness: number;
  mass: number;
  bandEdge: number;
}

/** y(1) and y'(1) for y'' = (a + b t) y. */
function series(a: bigint, b: bigint, value: bigint, slope: bigint) {
  let [older, previous, current] = [0n, value, slope];
  let [sum, derivative] = [value + slope, slope];
  const large = (term: bigint) => term > 1n << 600n || term < -(1n << 600n);
  for (let n = 2n; [older, previous, current].some(large); n++) {
    [older, previous, current] = [previous, current, (times(a, previous) + times(b, older)) / (n * (n - 1n))];
    sum += current;
    derivative += n * current;
  }
  return [sum, derivative];
}

export function exactTransmission(layers: PlainLayer[], bias: number, energy: number) {
  const [first, last] = [layers[0], layers[layers.length - 1]];
  const kinetic = [fixed(energy) - fixed(first.bandEdge), fixed(energy) - fixed(last.bandEdge) + fixed(bias)];
  if (kinetic.some((value) => value <= 0n)) return 0;
  const field = over(
    fixed(bias),
    layers.reduce((sum, layer) => sum + fixed(layer.thickness), 0n),
  );

  // The columns of the transfer matrix of (ψ, ψ'/m).
  let columns = [
    [ONE, 0n],
    [0n, ONE],
  ];
  let x = 0n;
  for (const layer of layers) {
    const width = fixed(layer.thickness);
    const compliance = times(times(fixed(layer.mass), fixed(MASS_UNIT)), width);
    const scale = times(compliance, width);
    const a = times(scale, fixed(layer.bandEdge) - times(field, x) - fixed(energy));
    const b = -times(scale, times(field, width));
    columns = columns.map(([psi, flux]) => {
      const [value, slope] = series(a, b, psi, times(flux, compliance));
      return [value, over(slope, compliance)];
    });
    x += width;
  }
  const [[a, c], [b, d]] = columns;
  const [left2, right2] = [first, last].map((layer, side) =>
    over(kinetic[side], times(fixed(layer.mass), fixed(MASS_UNIT))),
  );
  const square = (value: bigint) => times(value, value);
  const speeds = Math.sqrt(float(times(left2, right2)));
  const sum =
    square(c) + times(times(left2, right2), square(b)) + times(left2, square(d)) + times(right2, square(a));
  return (4 * speeds) / (float(sum) + 2 * speeds);
}
