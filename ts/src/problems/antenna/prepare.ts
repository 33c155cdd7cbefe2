/** An antenna problem, turned into the engine's request. Currents cross times the impedance of the vacuum. */
import type { AntennaRequest } from "../../backend/wire.js";
import { invalid, SommerfeldError } from "../../errors.js";
import { answer, type Job, type Warning } from "../common.js";
import { SPEED_OF_LIGHT } from "../constants.js";
import { expand } from "../range.js";
import { inDevice, placedDevice } from "./device.js";
import { type AntennaResult, assemble, type Grid } from "./result.js";
import type { AntennaProblem } from "./schema.js";
import { AXES, byAxis, hull, longest, type Placed, spaceOf } from "./space.js";
import { spacingOf } from "./spacing.js";
import { sampledWire } from "./wires.js";

const DEFAULT_TOLERANCE = 1e-3;
const METRES = { nm: 1e-9, um: 1e-6, mm: 1e-3, m: 1 };
const EVERY_FIVE_DEGREES = {
  theta: { from: 0, to: 180, points: 37 },
  phi: { from: 0, to: 360, points: 73 },
};
/** Probes or directions, over all frequencies. */
const MAX_SAMPLES = 5e6;

/** In vacuum, per unit of length. */
export function wavenumbersOf({ frequency, lengthUnit = "nm" }: AntennaProblem): Float64Array {
  return expand(frequency, "frequency").map(
    (hertz) => (2 * Math.PI * hertz * METRES[lengthUnit]) / SPEED_OF_LIGHT,
  );
}

function checkCount(field: string, count: number): void {
  if (count > MAX_SAMPLES)
    throw invalid(
      field,
      `come to ${count.toExponential(1)} over all frequencies, and the limit is ${MAX_SAMPLES.toExponential(0)}; ask for fewer`,
    );
}

function probesOf({ probes }: AntennaProblem, frequencies: number): { points?: Float64Array; grid?: Grid } {
  if (!probes) return {};
  if ("length" in probes) {
    checkCount("probes", probes.length * frequencies);
    return { points: Float64Array.from(probes.flat()) };
  }
  const [x, y, z] = byAxis((axis) => expand(probes[AXES[axis]], `probes.${AXES[axis]}`));
  checkCount("probes", x.length * y.length * z.length * frequencies);
  const points = new Float64Array(3 * x.length * y.length * z.length);
  for (let n = 0; 3 * n < points.length; n++)
    points.set(
      [x[n % x.length], y[Math.floor(n / x.length) % y.length], z[Math.floor(n / (x.length * y.length))]],
      3 * n,
    );
  return { points, grid: { x, y, z } };
}

function checkSources({ device, currents, feedback }: AntennaProblem): void {
  if (!device && feedback) throw invalid("feedback", "needs a device; give one, or remove feedback");
  if (!device && !currents) throw invalid("currents", "is missing; give prescribed currents, or a device");
  if (device && !device.acVoltages && !currents)
    throw invalid(
      "device.acVoltages",
      "is missing, so nothing drives the field; give an amplitude in V for each lead",
    );
}

export function prepareAntenna(problem: AntennaProblem): Job<AntennaResult> {
  const {
    tolerance = DEFAULT_TOLERANCE,
    currents = [],
    directions: angles = EVERY_FIVE_DEGREES,
    method,
  } = problem;
  checkSources(problem);
  const [frequencies, wavenumbers] = [expand(problem.frequency, "frequency"), wavenumbersOf(problem)];
  if (frequencies.some((hertz) => hertz < 1))
    throw invalid(
      "frequency",
      "must be at least 1 Hz, since nothing radiates at zero; for the static limit use kind: lattice with drive.photonEnergy: 0",
    );
  const device = problem.device && placedDevice(problem, problem.device, frequencies);
  const paths = currents.map(
    ({ path }, n): Placed => ({ field: `currents[${n}].path`, points: path.flat() }),
  );
  const stub = paths.find((path) => longest(hull([path])) === 0);
  if (stub) throw invalid(stub.field, "has no length; give points that differ");
  const { points, grid } = probesOf(problem, frequencies.length);
  const space = spaceOf(
    problem,
    [...(device?.placed ?? []), ...paths],
    points && { field: "probes", points },
  );
  const wavenumber = wavenumbers.reduce((highest, k) => Math.max(highest, k));
  const spacing = spacingOf(problem, space, { wavenumber, tolerance, wires: paths, bond: device?.bond });
  const inBackground = wavenumbers.map((k) => k * Math.sqrt(space.permittivity));
  const directions = {
    theta: expand(angles.theta, "directions.theta"),
    phi: expand(angles.phi, "directions.phi"),
  };
  checkCount("directions", directions.theta.length * directions.phi.length * frequencies.length);
  const radians = (degrees: Float64Array): Float64Array => degrees.map((angle) => (angle * Math.PI) / 180);
  const request: AntennaRequest = {
    space,
    wavenumbers,
    wires: currents.map((wire, n) => {
      const { points, currents } = sampledWire(wire, `currents[${n}]`, spacing, inBackground);
      return { points, currents };
    }),
    device: device?.request ?? null,
    probes: points ?? null,
    directions: [radians(directions.theta), radians(directions.phi)],
    spacing,
    // A device's spacing is the size of its sites.
    refine: !device && method?.spacing === undefined,
    layer: method?.layer ?? null,
    tolerance,
  };
  const gain = space.regions.findIndex(({ permittivity }) => permittivity[1] < 0);
  const warnings: Warning[] = [...(device?.warnings ?? [])];
  if (gain >= 0)
    warnings.push({
      code: "gain",
      message: `Region ${gain} amplifies. With time as exp(-iωt), loss is a positive imaginary part.`,
    });
  const metres = METRES[problem.lengthUnit ?? "nm"];
  const setting = { request, frequencies, metres, directions, grid, positions: device?.positions, warnings };
  return {
    request: { antenna: request },
    finish: (response, backend) => assemble(setting, answer(response, "antenna"), backend),
    explain: (error) =>
      error instanceof SommerfeldError && error.field === "leads" ? inDevice(error) : error,
  };
}
