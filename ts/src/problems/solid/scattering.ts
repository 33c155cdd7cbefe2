/** A scattering problem in space. */
import type { SolidSource, Triple } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, type Job } from "../common.js";
import { atAngle } from "../frequency/figures.js";
import { expand, isRange } from "../range.js";
import { checkOffSource, checkOutput, driveOf } from "../scattering/checks.js";
import { type ScatteringResult, toPoint } from "../scattering/result.js";
import type { ScatteringProblem } from "../scattering/schema.js";
import { along, unitTriple } from "./figures.js";
import { solidResult } from "./result.js";
import { prepareSolid } from "./setup.js";
import { planeWave, pointSourceOf } from "./sources.js";

interface Drive {
  sources: SolidSource[];
  /** Of the plane waves, if they were given so. */
  angles: number[];
  positions: Triple[];
}

function toDrive({ incident = {}, physics, probes }: ScatteringProblem): Drive {
  const [isLight, { planeWave: wave }] = [physics !== "acoustic", incident];
  if (!driveOf(incident)) return { sources: [], angles: [], positions: [] };
  if (!wave) {
    const [source, position] = pointSourceOf(incident, "incident", isLight);
    checkOffSource(probes, position);
    return { sources: [source], angles: [], positions: [position] };
  }
  const angles = wave.angle === undefined ? [] : Array.from(expand(wave.angle, "incident.planeWave.angle"));
  const directions =
    wave.angle === undefined ? [wave.direction ?? [1, 0, 0]] : angles.map((angle) => [...atAngle(angle), 0]);
  const sources = directions.map((direction) =>
    planeWave(unitTriple(direction, "incident.planeWave.direction"), wave.polarization, isLight),
  );
  return { sources, angles, positions: [] };
}

/** A range of angles is taken in each of the planes x-y, y-z and z-x, from its first axis. */
function toDirections(given: ScatteringProblem["farField"] = { from: 0, to: 360, points: 121 }): Triple[] {
  if (isRange(given)) {
    const turns = Array.from(expand(given, "farField"), atAngle);
    return [0, 1, 2].flatMap((first) =>
      turns.map((turn) => along((axis) => turn[(axis + 3 - first) % 3] ?? 0)),
    );
  }
  if (!("theta" in given)) return given.map((direction, i) => unitTriple(direction, `farField[${i}]`));
  const [thetas, phis] = (["theta", "phi"] as const).map((name) =>
    Array.from(expand(given[name], `farField.${name}`), atAngle),
  );
  if (thetas.length * phis.length > 1e6)
    throw invalid("farField", "has over a million directions; give fewer");
  return thetas.flatMap(([cos, sin]) => phis.map(([x, y]): Triple => [sin * x, sin * y, cos]));
}

export function prepareSolidScattering(problem: ScatteringProblem): Job<ScatteringResult> {
  const [{ sources, angles, positions }, wavenumbers] = [
    toDrive(problem),
    expand(problem.wavenumber, "wavenumber"),
  ];
  const fields = wavenumbers.length * Math.max(sources.length, 1);
  const prepared = prepareSolid(problem, {
    fields,
    marks: positions,
    wavelength: (2 * Math.PI) / wavenumbers[0],
  });
  const { setup, misfit, data } = prepared;
  if (!driveOf(problem.incident, data) && !data)
    throw invalid("incident", "is missing; give a planeWave, a pointSource or a dipole, or data on a wall");
  const farField = Float64Array.from(toDirections(problem.farField).flat());
  checkOutput(fields, setup.probes.length + setup.plots.length + farField.length);
  return {
    request: { solidScattering: { setup, wavenumbers, sources, farField } },
    finish(response, backend) {
      const { overview, points: values } = answer(response, "solidScattering");
      const points = values.map(({ power, ...rest }, i) =>
        toPoint(
          { ...rest, power: power && { ...power, guided: 0 } },
          angles[i % angles.length],
          setup.tolerance,
          misfit,
        ),
      );
      const error = points.reduce((worst, point) => Math.max(worst, point.error), 0);
      return {
        ...solidResult({ ...prepared, problem }, overview, backend, error),
        points,
        ...(points.some((point) => point.farField) && { farFieldDirections: farField }),
      };
    },
  };
}
