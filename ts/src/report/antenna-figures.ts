/** An antenna at one frequency: its pattern, its near field, and the charge and current of its device. */
import * as Plot from "@observablehq/plot";
import type { AntennaPoint, AntennaResult, Grid } from "../problems/antenna/result.js";
import type { AntennaProblem } from "../problems/antenna/schema.js";
import { AXES, byAxis } from "../problems/antenna/space.js";
import type { ComplexArray } from "../problems/common.js";
import { modulus } from "../problems/common.js";
import type { Pair } from "../problems/frequency/figures.js";
import { trueShape } from "./field-figures.js";
import { type Line, lineFigure } from "./lines.js";
import { polarFigure } from "./polar.js";
import { BAR_MARGIN, type Colors, colorBar, rasterMark } from "./raster.js";
import { SiteMap } from "./site-map.js";
import { extent, type Figure, short } from "./view.js";

/** Of the near field that the colours show. */
const DECADES = 3;

/** The planes of the cuts through the pattern. Each gives a direction's angle in it, if it lies there. */
const CUTS: Record<string, (theta: number, phi: number) => number | undefined> = {
  "x to y": (theta, phi) => (theta === 90 ? phi : undefined),
  "x to z": (theta, phi) => ({ 0: 90 - theta, 180: 90 + theta })[(phi + 360) % 360],
  "y to z": (theta, phi) => ({ 90: 90 - theta, 270: 90 + theta })[(phi + 360) % 360],
};

function isEven(values: Float64Array): boolean {
  const step = values[1] - values[0];
  return step > 0 && values.every((value, n) => Math.abs(value - values[0] - n * step) < 1e-6 * step);
}

function patternFigures(
  { theta, phi }: AntennaResult["directions"],
  pattern: Float64Array,
  at: string,
): Figure[] {
  const top = extent(pattern)[1];
  if (!(top > 0)) return [];
  const cuts = Object.entries(CUTS).flatMap(([label, angleOf]): Line[] => {
    const found = Array.from(pattern, (value, n) => [
      angleOf(theta[Math.floor(n / phi.length)], phi[n % phi.length]),
      value,
    ]);
    const within = found.filter((pair): pair is Pair => pair[0] !== undefined);
    const drawn = within.length > 2 && within.some(([, value]) => value > 1e-6 * top);
    return drawn ? [{ label, x: within.map(([angle]) => angle), y: within.map(([, value]) => value) }] : [];
  });
  const colors: Colors = { scheme: "viridis", domain: [0, top] };
  const map: Figure = {
    title: `Directivity over the sphere ${at}`,
    plot: {
      marginRight: BAR_MARGIN,
      x: { label: "φ (°)", domain: extent(phi) },
      y: { label: "θ (°)", domain: extent(theta) },
      marks: [
        rasterMark({ values: pattern, columns: phi.length }, colors),
        Plot.frame(),
        colorBar(colors, "D"),
      ],
    },
  };
  const caption = `In the planes of the axes, with the angle from ${cuts.map(({ label }) => label).join(", ")}.`;
  return [
    ...(cuts.length > 0 ? [polarFigure(`Directivity ${at}`, caption, cuts)] : []),
    ...(isEven(theta) && isEven(phi) ? [map] : []),
  ];
}

/** |E| in the plane of the grid's two longest axes, where it is strongest. */
function nearFigures(problem: AntennaProblem, grid: Grid, { field }: AntennaPoint, at: string): Figure[] {
  const axes = byAxis((axis) => grid[AXES[axis]]);
  const strides = [1, axes[0].length, axes[0].length * axes[1].length];
  const normal = [1, 0].reduce((least, axis) => (axes[axis].length < axes[least].length ? axis : least), 2);
  const [first, second] = [0, 1, 2].filter((axis) => axis !== normal);
  const parts = byAxis((axis) => modulus(field.electric[AXES[axis]]));
  const sizes = parts[0].map((part, n) => Math.hypot(part, parts[1][n], parts[2][n]));
  const [top, columns] = [extent(sizes)[1], axes[first].length];
  if (!(top > 0 && isEven(axes[first]) && isEven(axes[second]))) return [];
  const weights = new Float64Array(axes[normal].length);
  for (const [n, size] of sizes.entries())
    weights[Math.floor(n / strides[normal]) % weights.length] += size ** 2;
  const plane = weights.indexOf(extent(weights)[1]);
  const values = new Float64Array(columns * axes[second].length).map((_, n) =>
    Math.log10(
      sizes[
        plane * strides[normal] + (n % columns) * strides[first] + Math.floor(n / columns) * strides[second]
      ],
    ),
  );
  const [low, high] = [extent(values)[0], Math.log10(top)];
  const colors: Colors = {
    scheme: "inferno",
    domain: [high - Math.min(Math.max(high - low, 1), DECADES), high],
  };
  const unit = problem.lengthUnit ?? "nm";
  const labels = [first, second].map((axis) => `${AXES[axis]} (${unit})`);
  const wires = (problem.currents ?? []).map(({ path }) =>
    Plot.line(
      path.map((point) => [point[first], point[second]]),
      { stroke: "#56b4e9", clip: true },
    ),
  );
  return [
    {
      title: `Electric field ${at}`,
      caption: `In V/m, at ${AXES[normal]} = ${short(axes[normal][plane])} ${unit}.`,
      plot: {
        ...trueShape([extent(axes[first]), extent(axes[second])], labels),
        marks: [
          rasterMark({ values, columns }, colors),
          ...wires,
          Plot.frame(),
          colorBar(colors, "log₁₀ |E|"),
        ],
      },
    },
  ];
}

/** Curves along a device that lies on an axis, and else maps seen along its thinnest one. */
function deviceFigures({ positions, bonds }: AntennaResult, { device }: AntennaPoint, at: string): Figure[] {
  if (!positions || !bonds || !device) return [];
  const width = (name: keyof Grid): number => extent(positions[name]).reduce((low, high) => high - low);
  const [long, wide, thin] = AXES.toSorted((a, b) => width(b) - width(a));
  if (width(wide) > 0) {
    const [x, y] = [long, wide].sort();
    const map = new SiteMap({ x: positions[x], y: positions[y], z: positions[thin] });
    const [re, im] = [device.current.re, device.current.im].map((part) => extent(part.map(Math.abs))[1]);
    const current = re >= im ? device.current.re : device.current.im;
    return [
      map.field(`|Charge| in C ${at}`, modulus(device.charge)),
      map.flow(`${re >= im ? "Re" : "Im"} current ${at}`, bonds, current),
    ].map(({ plot, ...figure }) => ({
      ...figure,
      plot: { ...plot, x: { ...plot.x, label: x }, y: { ...plot.y, label: y } },
    }));
  }
  const along = positions[long];
  // Values at one place add up, each with its sign.
  const curves = (
    title: string,
    y: string,
    places: Float64Array,
    values: ComplexArray,
    sign = (_: number): number => 1,
  ): Figure => {
    const x = [...new Set(places)];
    const [slots, sums] = [
      new Map(x.map((place, n) => [place, n])),
      { re: new Float64Array(x.length), im: new Float64Array(x.length) },
    ];
    for (const [n, place] of places.entries())
      for (const part of ["re", "im"] as const)
        sums[part][slots.get(place) ?? 0] += sign(n) * values[part][n];
    return lineFigure(`${title} ${at}`, { x: long, y }, [
      { label: "modulus", x, y: modulus(sums) },
      { label: "Re", x, y: sums.re },
      { label: "Im", x, y: sums.im },
    ]);
  };
  const middles = bonds.from.map((from, b) => (along[from] + along[bonds.to[b]]) / 2);
  const onward = (b: number): number => Math.sign(along[bonds.to[b]] - along[bonds.from[b]]);
  return [
    curves("Charge", "C per site", along, device.charge),
    ...(middles.length > 0 ? [curves("Current", "A", middles, device.current, onward)] : []),
  ];
}

export function figuresAt(problem: AntennaProblem, result: AntennaResult, point: AntennaPoint): Figure[] {
  const at = `at ${short(point.frequency)} Hz`;
  return [
    ...deviceFigures(result, point, at),
    ...(point.farField ? patternFigures(result.directions, point.farField.directivity, at) : []),
    ...(result.grid ? nearFigures(problem, result.grid, point, at) : []),
  ];
}
