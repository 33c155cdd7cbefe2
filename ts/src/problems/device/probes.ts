/** Where the profiles of a device are reported. */
import { invalid } from "../../errors.js";
import { expand } from "../range.js";
import type { Rectangle } from "./profiles.js";
import type { DeviceProblem } from "./schema.js";

const DEFAULT_POINTS = [121, 41];

export interface Probes {
  /** The x and the z of each point. On a grid, x runs fastest. */
  points: [Float64Array, Float64Array];
  grid?: { x: Float64Array; z: Float64Array };
}

export function probesOf(given: DeviceProblem["probes"], box: Rectangle): Probes {
  const check = (values: Float64Array, axis: number, field: (index: number) => string): Float64Array => {
    const [from, to] = box[axis];
    const outside = values.findIndex(
      (value) => Math.abs(value - (from + to) / 2) > (0.5 + 1e-9) * (to - from),
    );
    if (outside < 0) return values;
    throw invalid(
      field(outside),
      `${"xz"[axis]} = ${values[outside]} lies outside the device; give positions from ${from} to ${to}`,
    );
  };
  if (given && "length" in given) {
    const [x, z] = [0, 1].map((axis) =>
      check(
        Float64Array.from(given, (point) => point[axis]),
        axis,
        (index) => `probes[${index}]`,
      ),
    );
    return { points: [x, z] };
  }
  const [x, z] = (["x", "z"] as const).map((name, axis) => {
    const even = { from: box[axis][0], to: box[axis][1], points: DEFAULT_POINTS[axis] };
    return check(expand(given?.[name] ?? even, `probes.${name}`), axis, () => `probes.${name}`);
  });
  const each = (pick: (n: number) => number): Float64Array =>
    new Float64Array(x.length * z.length).map((_, n) => pick(n));
  return { points: [each((n) => x[n % x.length]), each((n) => z[Math.floor(n / x.length)])], grid: { x, z } };
}
