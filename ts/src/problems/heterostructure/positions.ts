/** Where the mesh must break, and where profiles are reported. */
import { invalid } from "../../errors.js";
import { type Piece, singularities } from "../piecewise.js";
import { expand, type Range } from "../range.js";

/** Intervals of the default grid, over the whole device and at least in each layer. */
const PLOT_INTERVALS = { device: 400, layer: 8 };

/** The interfaces, and every kink or jump of a profile that does not lie on one. */
export function joints(interfaces: number[], profiles: Piece[][]): Float64Array {
  const near = 1e-11 * interfaces[interfaces.length - 1];
  const fixed = new Set(interfaces);
  const kept: number[] = [];
  for (const x of Float64Array.from([...interfaces, ...profiles.flatMap(singularities)]).sort()) {
    const last = kept.length - 1;
    if (last < 0 || x - kept[last] > near) kept.push(x);
    else if (fixed.has(x)) kept[last] = x;
  }
  return Float64Array.from(kept);
}

/** Even within each layer, with a point just before each interface so that a plot shows the step. */
function plotGrid(interfaces: number[]): Float64Array {
  const length = interfaces[interfaces.length - 1];
  const least = interfaces.length > 200 ? 2 : PLOT_INTERVALS.layer;
  const layers = interfaces.slice(1).flatMap((to, layer) => {
    const from = interfaces[layer];
    const intervals = Math.max(least, Math.ceil((PLOT_INTERVALS.device * (to - from)) / length));
    const even = Array.from({ length: intervals }, (_, i) => from + ((to - from) * i) / intervals);
    return [...even, to === length ? to : to - Math.min(1e-6 * length, 1e-3 * (to - from))];
  });
  return Float64Array.from(layers);
}

export function probePositions(probes: Range | undefined, interfaces: number[]): Float64Array {
  if (probes === undefined) return plotGrid(interfaces);
  const length = interfaces[interfaces.length - 1];
  const positions = expand(probes, "probes");
  const outside = positions.find((x) => x < -1e-12 * length || x > (1 + 1e-12) * length);
  if (outside !== undefined) {
    throw invalid(
      "probes",
      `${outside} nm lies outside the device, which runs from 0 to ${length} nm; move it, or thicken the end layer`,
    );
  }
  return positions;
}
