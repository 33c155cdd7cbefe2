/** A field on triangles, sampled on an even grid so that it can be drawn as an image. */
import type { ComplexArray } from "../problems/common.js";
import type { FrequencyResult } from "../problems/frequency/result.js";
import { expand } from "../problems/range.js";
import { extent } from "./view.js";

/** Along the longer side. */
const PIXELS = 480;

export interface GridField {
  x: Float64Array;
  y: Float64Array;
  /** With x running fastest. */
  field: ComplexArray;
}

/** Linear in each triangle, and zero outside them as in a wall. */
export function resampled(
  { nodes, triangles }: NonNullable<FrequencyResult<string>["mesh"]>,
  given: ComplexArray,
): GridField {
  const coordinates = [0, 1].map((axis) => nodes.filter((_, n) => n % 2 === axis));
  const spans = coordinates.map(extent);
  const longest = Math.max(...spans.map(([from, to]) => to - from));
  const [x, y] = spans.map(([from, to]) =>
    expand({ from, to, points: Math.ceil((PIXELS * (to - from)) / longest) + 1 }, "mesh"),
  );
  // In pixels.
  const [u, v] = [x, y].map(({ length }, axis) => {
    const [from, to] = spans[axis];
    return coordinates[axis].map((at) => ((length - 1) * (at - from)) / (to - from));
  });
  const field = { re: new Float64Array(x.length * y.length), im: new Float64Array(x.length * y.length) };
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = triangles.subarray(first, first + 3);
    const area = (u[b] - u[a]) * (v[c] - v[a]) - (u[c] - u[a]) * (v[b] - v[a]);
    for (let j = Math.ceil(Math.min(v[a], v[b], v[c])); j <= Math.max(v[a], v[b], v[c]); j++)
      for (let i = Math.ceil(Math.min(u[a], u[b], u[c])); i <= Math.max(u[a], u[b], u[c]); i++) {
        // The barycentric coordinates of b and c.
        const s = ((i - u[a]) * (v[c] - v[a]) - (u[c] - u[a]) * (j - v[a])) / area;
        const t = ((u[b] - u[a]) * (j - v[a]) - (i - u[a]) * (v[b] - v[a])) / area;
        if (!(Math.min(s, t, 1 - s - t) >= -1e-9)) continue;
        for (const part of ["re", "im"] as const)
          field[part][j * x.length + i] =
            (1 - s - t) * given[part][a] + s * given[part][b] + t * given[part][c];
      }
  }
  return { x, y, field };
}
