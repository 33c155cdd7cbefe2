/** A field in space, as maps on planes across the axes. */
import { modulus } from "../problems/common.js";
import type { Structure } from "../problems/frequency/schema.js";
import { AXES } from "../problems/solid/figures.js";
import { maps, type Places, type Sheet, type ShownField } from "./field-figures.js";
import { type Cut, outlinesOn } from "./slice-outlines.js";
import { type Figure, precise } from "./view.js";

/** A plane of a grid. */
interface Slice extends Cut {
  x: Float64Array;
  y: Float64Array;
  /** The numbers of its points among those of the result. */
  places: number[];
}

/** Whether a map can be drawn along an axis. */
function isEven(values: Float64Array): boolean {
  const step = values[1] - values[0];
  return step > 0 && values.every((value, n) => Math.abs(value - values[0] - n * step) < 0.01 * step);
}

/** The planes through the middles of the grids. */
function slicesOf({ grids = [] }: Places): Slice[] {
  let next = 0;
  return grids.flatMap((grid) => {
    const [lines, first] = [AXES.map((axis) => grid[axis]), next];
    const strides = [1, grid.x.length, grid.x.length * grid.y.length];
    next += strides[2] * grid.z.length;
    return [2, 1, 0].flatMap((normal) => {
      const [[across, up], middle] = [[0, 1, 2].filter((axis) => axis !== normal), lines[normal].length >> 1];
      const [x, y] = [lines[across], lines[up]];
      if (!isEven(x) || !isEven(y)) return [];
      const places = Array.from(y).flatMap((_, j) =>
        Array.from(x, (_, i) => first + middle * strides[normal] + i * strides[across] + j * strides[up]),
      );
      return [{ normal, across, up, level: lines[normal][middle], x, y, places }];
    });
  });
}

export function hasSlices(places: Places): boolean {
  return slicesOf(places).length > 0;
}

const energy = (values: Float64Array): number => values.reduce((sum, value) => sum + (value * value || 0), 0);

/** Maps of the size of a field and of its strongest component, on the `most` slices where it is strongest. */
export function sliceFigures(problem: Structure, result: Places, shown: ShownField, most: number): Figure[] {
  const { components = 1 } = result;
  const [{ re, im }, all] = [shown.field, modulus(shown.field, components)];
  const sheets = slicesOf(result).map((slice): [Slice, Required<Sheet>] => {
    const { x, y, places, across, up } = slice;
    const gather = (values: Float64Array, width: number, part = 0): Float64Array =>
      Float64Array.from(places, (place) => values[width * place + part]);
    const [{ axis, field }] = AXES.slice(0, components)
      .map((axis, part) => ({
        axis,
        field: { re: gather(re, components, part), im: gather(im, components, part) },
      }))
      .sort((a, b) => energy(modulus(b.field)) - energy(modulus(a.field)));
    const [symbol, size] = components === 1 ? ["u", "|u|"] : [`E${axis}`, "|E|"];
    return [slice, { x, y, field, sizes: gather(all, 1), labels: [AXES[across], AXES[up], symbol, size] }];
  });
  const strength = ([, { sizes }]: (typeof sheets)[number]): number => energy(sizes) / sizes.length;
  const chosen =
    sheets.length > most ? sheets.sort((a, b) => strength(b) - strength(a)).slice(0, most) : sheets;
  return chosen.flatMap(([slice, sheet]) => {
    const span = slice.x[slice.x.length - 1] - slice.x[0];
    const level = Math.abs(slice.level) < 1e-9 * span ? 0 : slice.level;
    const name = `${shown.name}, on ${AXES[slice.normal]} = ${precise(level, 4)}`;
    return maps(sheet, outlinesOn(problem, slice), { ...shown, name });
  });
}
