/** Prescribed currents, cut into short pieces on which they are constant. */
import type { AntennaWire } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { VACUUM_IMPEDANCE } from "../constants.js";
import { compile } from "../lattice/build/terms.js";
import { oneEach } from "../lattice/drive.js";
import type { AntennaProblem, WireScope } from "./schema.js";
import { byAxis } from "./space.js";

/** A wire has at least this many pieces, and so many in each cell. */
const PIECES = { wire: 400, cell: 4 };
const MAX_VALUES = 2e7;

type Wire = NonNullable<AntennaProblem["currents"]>[number];

/** The middle of a piece, which is `part` of the way from a corner to the next. */
interface Piece {
  scope: Omit<WireScope, "k">;
  corner: number;
  part: number;
}

function cut({ path }: Wire, spacing: number, field: string): { points: Float64Array; pieces: Piece[] } {
  const lengths = path.slice(1).map((end, n) => Math.hypot(...byAxis((axis) => end[axis] - path[n][axis])));
  const total = lengths.reduce((sum, length) => sum + length);
  const most = Math.min(total / PIECES.wire, spacing / PIECES.cell);
  if (total / most > 1e6)
    throw invalid(`${field}.path`, "is too long for the grid; shorten it, or enlarge method.spacing");
  const [points, pieces] = [[...path[0]], [] as Piece[]];
  let start = 0;
  for (const [corner, length] of lengths.entries()) {
    const count = Math.ceil(length / most - 1e-9);
    const at = (part: number): number[] =>
      byAxis((a) => path[corner][a] + part * (path[corner + 1][a] - path[corner][a]));
    for (let n = 0; n < count; n++) {
      const part = (n + 0.5) / count;
      const [x, y, z] = at(part);
      pieces.push({ scope: { x, y, z, s: start + part * length }, corner, part });
      points.push(...at((n + 1) / count));
    }
    start += length;
  }
  return { points: Float64Array.from(points), pieces };
}

function currentOf({ path, current }: Wire, field: string): (piece: Piece, k: number) => ArrayLike<number> {
  if (typeof current === "object" && "length" in current) {
    const { re, im } = oneEach(current, path.length, "points of the path", field);
    return ({ corner, part }) =>
      [re, im].map((values) => (1 - part) * values[corner] + part * values[corner + 1]);
  }
  const scope = { x: 0, y: 0, z: 0, s: 0, k: 0 };
  const value = compile(current, 1, scope, field);
  return (piece, k) => {
    Object.assign(scope, piece.scope, { k });
    return value();
  };
}

/** Also gives each piece's length from the start. `wavenumbers` are those in the background. */
export function sampledWire(
  wire: Wire,
  field: string,
  spacing: number,
  wavenumbers: Float64Array,
): AntennaWire & { lengths: Float64Array } {
  const [{ points, pieces }, current] = [cut(wire, spacing, field), currentOf(wire, `${field}.current`)];
  if (pieces.length * wavenumbers.length > MAX_VALUES)
    throw invalid("frequency", "has too many values for wires this long; ask for fewer");
  const currents = Array.from(wavenumbers, (k) => {
    const [re, im] = [new Float64Array(pieces.length), new Float64Array(pieces.length)];
    for (const [n, piece] of pieces.entries()) {
      const value = current(piece, k);
      [re[n], im[n]] = [value[0] * VACUUM_IMPEDANCE, value[1] * VACUUM_IMPEDANCE];
    }
    return { re, im };
  });
  return { points, currents, lengths: Float64Array.from(pieces, ({ scope }) => scope.s) };
}
