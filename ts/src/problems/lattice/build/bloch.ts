/** The infinite lattice of a build, for its bands. Formulas take their values in the cell at the origin. */
import type { Crystal } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { EntryList } from "../entries.js";
import { deviceTerms } from "./device.js";
import { Geometry, padded, plus } from "./geometry.js";
import type { LatticeBuild } from "./schema.js";

const MAX_POINTS = 1e6;

export function blochModel(
  build: LatticeBuild,
  { path, steps = 1 }: { path: readonly (readonly number[])[]; steps?: number },
): Crystal {
  if (build.magneticField)
    throw invalid("bands", "has no meaning in a magnetic field; ask for leadBands, or remove the field");
  if (path.length * steps > MAX_POINTS)
    throw invalid("bands.steps", `gives over ${MAX_POINTS} points; lower it`);
  const geometry = new Geometry(build, "build.");
  const [terms, entries, cells] = [deviceTerms(build, geometry, "build."), new EntryList(), [] as number[]];
  const label = (cell: number[]): void => {
    while (cells.length < 3 * entries.length) cells.push(...cell);
  };
  for (const [site, [x, y, z]] of geometry.sites.entries())
    terms.addSite(entries, site, { x, y, z, site, random: 0 }, 0);
  label([0, 0, 0]);
  for (const [b, { cell, from, to }] of terms.bonds.entries()) {
    terms.addBond(entries, b, ...geometry.sites[from], from, to, 0, true);
    label(cell);
  }
  const corners = path.map(padded);
  const points = corners.flatMap((corner, i) =>
    i + 1 < corners.length
      ? Array.from({ length: steps }, (_, n) =>
          plus(corner, plus(corners[i + 1], corner, -1), n / steps),
        ).flat()
      : corner,
  );
  return {
    size: geometry.sites.length * terms.orbitals,
    entries: entries.toWire(1),
    cells: Float64Array.from(cells),
    points: Float64Array.from(points),
  };
}
