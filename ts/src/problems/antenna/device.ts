/** A lattice in the field: its orbitals' places, and the wires that feed its leads. */
import type { AntennaDevice, AntennaFeed } from "../../backend/wire.js";
import { invalid, SommerfeldError } from "../../errors.js";
import type { Warning } from "../common.js";
import { CONDUCTANCE_QUANTUM, HBAR, VACUUM_IMPEDANCE } from "../constants.js";
import { oneEach } from "../lattice/drive.js";
import type { Positions } from "../lattice/entries.js";
import { latticeSetting } from "../lattice/prepare.js";
import type { AntennaProblem } from "./schema.js";
import { AXES, byAxis, hull, type Interval, longest, type Placed, type Triple, wallsOf } from "./space.js";

export interface PlacedDevice {
  request: AntennaDevice;
  positions: Positions;
  /** The orbitals, and then the feeds. */
  placed: Placed[];
  /** The shortest, if any has a length. */
  bond?: number;
  warnings: Warning[];
}

/** An error in the lattice, as one in the field `device`. */
export function inDevice(error: unknown): unknown {
  return error instanceof SommerfeldError && error.field
    ? new SommerfeldError(error.code, error.reason, `device.${error.field}`)
    : error;
}

/** Straight from the wall that is nearest to the orbitals that a lead touches. */
function grounded(walls: Triple<Interval>, touched: number[], field: string): [AntennaFeed, Placed] {
  const box = hull([{ field, points: touched }]);
  const [nearest] = walls
    .flatMap((places, axis) =>
      places.map((place) => ({ axis, place, way: Math.abs(2 * place - box[axis][0] - box[axis][1]) })),
    )
    .filter(({ place }) => Number.isFinite(place))
    .sort((a, b) => a.way - b.way || 0);
  if (!nearest)
    throw invalid(
      field,
      "is missing, and there is no wall to take the leads' current; give each lead a path from its generator, or add a ground plane in walls",
    );
  const points = touched.map((place, at) => (at % 3 === nearest.axis ? nearest.place : place));
  return [{ wall: [nearest.axis, nearest.place] }, { field, points }];
}

export function placedDevice(
  problem: AntennaProblem,
  { acVoltages, feeds, degeneracy = 1, ...lattice }: NonNullable<AntennaProblem["device"]>,
  frequencies: Float64Array,
): PlacedDevice {
  const { request, unit, positions, warnings } = ((): ReturnType<typeof latticeSetting> => {
    try {
      return latticeSetting({ kind: "lattice", ...lattice });
    } catch (error) {
      throw inDevice(error);
    }
  })();
  if (!positions)
    throw invalid("device.positions", "is missing; give { x, y, z } of each orbital, or use build");
  if (feeds && feeds.length !== request.leads.length)
    throw invalid(
      "device.feeds",
      `has ${feeds.length} paths; give one for each of the ${request.leads.length} leads`,
    );
  const at = (orbital: number): number[] => byAxis((axis) => positions[AXES[axis]][orbital]);
  const points = new Float64Array(3 * request.size).map((_, n) => positions[AXES[n % 3]][Math.floor(n / 3)]);
  const sites = { field: lattice.build ? "device.build.shape" : "device.positions", points };
  const fed = request.leads.map(({ coupling }, lead): [AntennaFeed, Placed] => {
    if (!feeds) return grounded(wallsOf(problem), Array.from(coupling.columns).flatMap(at), "device.feeds");
    const through = Float64Array.from(feeds[lead].flat());
    return [{ through }, { field: `device.feeds[${lead}]`, points: through }];
  });
  const [{ rows, columns }, least] = [request.hamiltonian, 1e-6 * longest(hull([sites]))];
  const bond = rows.reduce((shortest, row, n) => {
    const [from, to] = [at(row), at(columns[n])];
    const length = Math.hypot(...byAxis((axis) => to[axis] - from[axis]));
    return length > least ? Math.min(shortest, length) : shortest;
  }, Infinity);
  return {
    request: {
      lattice: request,
      positions: points,
      feeds: fed.map(([feed]) => feed),
      voltages: oneEach(acVoltages, request.leads.length, "leads", "device.acVoltages"),
      frequencies: frequencies.map((hertz) => (2e-15 * Math.PI * HBAR * hertz) / unit),
      conductance: degeneracy * CONDUCTANCE_QUANTUM * VACUUM_IMPEDANCE,
      feedback: problem.feedback ?? "full",
    },
    positions,
    placed: [sites, ...fed.map(([, placed]) => placed)],
    bond: bond < Infinity ? bond : undefined,
    warnings,
  };
}
