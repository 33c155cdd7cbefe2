/** Maps of a device over its outline, and its profiles for ParaView. */
import * as Plot from "@observablehq/plot";
import { rectangularGrid, toVtu } from "../io/vtk.js";
import { Geometry } from "../problems/device/geometry.js";
import type { DevicePoint, DeviceResult } from "../problems/device/result.js";
import type { DeviceProblem } from "../problems/device/schema.js";
import { tick } from "./lines.js";
import { BAR_MARGIN, type Colors, colorBar, rasterMark } from "./raster.js";
import { extent, type Figure, type View } from "./view.js";

const DENSITY_DECADES = 6;

function isEven(axis: Float64Array): boolean {
  const step = (axis[axis.length - 1] - axis[0]) / (axis.length - 1);
  return step > 0 && axis.every((value, i) => Math.abs(value - axis[0] - i * step) < 0.01 * step);
}

/** There are none unless the probes form an even grid. */
export function deviceMaps(
  problem: DeviceProblem,
  { grid }: DeviceResult,
  { profile }: DevicePoint,
  where: string,
): Figure[] {
  if (!grid || !isEven(grid.x) || !isEven(grid.z)) return [];
  const { regions, gates } = new Geometry(problem);
  const corners = { x1: "0", x2: "1", y1: "2", y2: "3", clip: true };
  const [outlines, metal] = [regions, gates].map((parts) => parts.map(({ extent }) => extent.flat()));
  const map = (
    title: string,
    label: string,
    values: Float64Array,
    colors: Colors,
    caption?: string,
  ): Figure => ({
    title: `${title} at ${where}`,
    caption,
    plot: {
      height: 260,
      marginRight: BAR_MARGIN,
      x: { label: "x (nm)", domain: extent(grid.x), tickFormat: tick },
      y: { label: "z (nm)", domain: extent(grid.z), tickFormat: tick },
      marks: [
        rasterMark({ values, columns: grid.x.length }, colors),
        Plot.rect(outlines, { ...corners, stroke: "white", strokeOpacity: 0.6 }),
        Plot.link(
          metal.flatMap(([x1, x2, y1, y2]) => [
            [x1, x2, y1, y1],
            [x1, x2, y2, y2],
            [x1, x1, y1, y2],
            [x2, x2, y1, y2],
          ]),
          { ...corners, stroke: "#c00000", strokeWidth: 7 },
        ),
        colorBar(colors, label),
      ],
    },
  });
  const [name, energies] =
    gates.length > 0 ? ["Electrostatic energy", profile.potential] : ["Band edge", profile.bandEdge];
  const [low, high] = extent(energies);
  const figures = [
    map(
      name,
      "eV",
      energies,
      { scheme: "viridis", domain: [low, Math.max(high, low + 1e-6)] },
      gates.length > 0 ? "The gates are red." : undefined,
    ),
  ];
  const top = Math.log10(extent(profile.density ?? [0])[1]);
  if (!profile.density || !Number.isFinite(top)) return figures;
  const logarithms = profile.density.map((value) => Math.log10(value));
  return [
    ...figures,
    map("Electron density", "log₁₀ cm⁻³", logarithms, {
      scheme: "inferno",
      domain: [top - DENSITY_DECADES, top],
    }),
  ];
}

/** The fields of each point of the sweep are numbered after it. */
export function deviceFiles({ grid, points }: DeviceResult): View["files"] {
  if (!grid || grid.x.length < 2 || grid.z.length < 2) return [];
  const digits = String(points.length - 1).length;
  const fields = points.flatMap(({ profile: { x: _x, z: _z, ...values } }, n) =>
    Object.entries(values).map(([name, field]) => [
      points.length > 1 ? `${name}_${String(n).padStart(digits, "0")}` : name,
      field,
    ]),
  );
  return [
    {
      name: "field.vtu",
      content: toVtu({ ...rectangularGrid(grid.x, grid.z), fields: Object.fromEntries(fields) }),
    },
  ];
}
