/** Chebyshev series `Σ cₘ Tₘ(t)` on [-1, 1]. */

export const TERMS = 24;

/** Chebyshev points of the first kind, which stay off the ends. */
export const POINTS: number[] = Array.from({ length: TERMS }, (_, j) =>
  Math.cos((Math.PI * (j + 0.5)) / TERMS),
);

const TRANSFORM = POINTS.map((_, m) =>
  POINTS.map(
    (_, j) =>
      (Math.cos((Math.PI * ((m * (2 * j + 1)) % (4 * TERMS))) / (2 * TERMS)) * (m === 0 ? 1 : 2)) / TERMS,
  ),
);

/** The series through `values` at the points. A constant comes out exactly. */
export function interpolate(values: number[]): number[] {
  const series = TRANSFORM.map((row) => {
    let sum = 0;
    for (let j = 0; j < TERMS; j++) sum += row[j] * (values[j] - values[0]);
    return sum;
  });
  series[0] += values[0];
  return series;
}

/** Clenshaw's recurrence. */
export function evaluate(series: number[], t: number): number {
  let next = 0;
  let after = 0;
  for (let m = series.length - 1; m > 0; m--) {
    const current = series[m] + 2 * t * next - after;
    after = next;
    next = current;
  }
  return series[0] + t * next - after;
}

/** The derivative at the end `t = side`. */
export function endSlope(series: number[], side: 1 | -1): number {
  return series.reduce((sum, coefficient, m) => sum + coefficient * m * m * side ** (m + 1), 0);
}
