/** The spacing of the grid. Its dispersion leaves an error of about (kh)²/8. */
import type { AntennaSpace } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { AntennaProblem } from "./schema.js";
import { hull, longest, type Placed, regionsOf } from "./space.js";

/** A default grid has no more cells than this, counting this many beyond each axis of the domain. */
const MAX_CELLS = 1.5e6;
const OUTER_CELLS = 14;
/** The layer of a longer axis would take minutes to set up. */
const MAX_ACROSS = 400;
/** The fewest cells along a wire or a region. */
const CELLS_EACH = 10;

interface Scales {
  /** The highest, in vacuum. */
  wavenumber: number;
  tolerance: number;
  wires: Placed[];
  /** The device's shortest bond, if it has one. */
  bond?: number;
}

function wanted(
  problem: AntennaProblem,
  space: AntennaSpace,
  { wavenumber, tolerance, wires, bond }: Scales,
): number {
  const regions = regionsOf(problem);
  const densest = Math.max(1e-3, ...regions.map(({ permittivity }) => Math.hypot(...permittivity)));
  const byWaves = (margin: number): number =>
    Math.min(
      Math.sqrt((margin * tolerance) / space.permittivity),
      0.5 / Math.sqrt(Math.max(densest, space.permittivity)),
    ) / wavenumber;
  if (bond) return bond / Math.ceil(bond / byWaves(7) - 1e-9);
  const size = longest(hull(wires.slice(0, 1))) || longest(space.content);
  const parts = [...wires, ...regions].map((part) => longest(hull([part])));
  const most = Math.min(byWaves(5), ...[size, ...parts].map((part) => part / CELLS_EACH));
  // The first wire then has nodes at its ends and its middle.
  return size / (2 * Math.ceil(size / (2 * most) - 1e-9));
}

export function spacingOf(problem: AntennaProblem, space: AntennaSpace, scales: Scales): number {
  const given = problem.method?.spacing;
  if (longest(space.content) === 0 && !given)
    throw invalid(
      "device.positions",
      "are all at one point, so nothing radiates; spread them, or add a feed",
    );
  const cells = (spacing: number): number[] =>
    space.domain.map(([low, high]) => (high - low) / spacing + OUTER_CELLS).sort((a, b) => a - b);
  const fits = ([least, middle, most]: number[]): boolean =>
    least * middle * most <= MAX_CELLS && middle <= MAX_ACROSS;
  let spacing = given ?? wanted(problem, space, scales);
  const start = spacing;
  while (!given && !fits(cells(spacing))) spacing *= 1.1;
  if (scales.bond && spacing > Math.max(start, scales.bond))
    throw invalid(
      problem.domain ? "domain" : "method.spacing",
      `a grid as fine as the device's shortest bond, ${scales.bond.toPrecision(3)}, is too large for this box; give a smaller domain, or method.spacing of ${spacing.toPrecision(2)} or more`,
    );
  if (cells(spacing)[1] > 2 * MAX_ACROSS)
    throw invalid("method.spacing", `makes the box over ${2 * MAX_ACROSS} cells wide; enlarge it`);
  const shorted = space.walls.some((ends, axis) =>
    ends.some(
      (wall, side) =>
        wall && Math.abs(space.content[axis][1 - side] - space.domain[axis][side]) < 1e-6 * spacing,
    ),
  );
  if (shorted)
    throw invalid(
      "walls",
      "hold every source in their plane, which shorts it; move the sources off the wall",
    );
  const phase = spacing * scales.wavenumber * Math.sqrt(space.permittivity);
  if (phase > 1)
    throw invalid(
      given ? "method.spacing" : "frequency",
      `the grid has ${((2 * Math.PI) / phase).toPrecision(2)} cells to a wavelength, too few to carry it; ${given ? "refine it" : "check lengthUnit, or make the box smaller"}`,
    );
  return spacing;
}
