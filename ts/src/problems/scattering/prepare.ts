import type { Incident } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, type Job } from "../common.js";
import { atAngle, inPlane, unit } from "../frequency/figures.js";
import { type Prepared, prepareSetup } from "../frequency/setup.js";
import { expand, isRange } from "../range.js";
import { prepareSolidScattering } from "../solid/scattering.js";
import { isSolid } from "../solid/setup.js";
import { checkOffSource, checkOutput, driveOf } from "./checks.js";
import { type ScatteringResult, scatteringResult } from "./result.js";
import type { ScatteringProblem } from "./schema.js";

/** With the angle of each plane wave. */
function toIncident(
  { incident, layers, probes }: ScatteringProblem,
  { setup }: Prepared,
): [Incident, number[]] {
  const data = setup.regions.flatMap((region) => ("wall" in region && region.wall.data) || []).at(0);
  const given = driveOf(incident, data?.name);
  if (data) return ["nothing", []];
  if (given?.endsWith("Dipole") || incident?.planeWave?.polarization)
    throw invalid(
      `incident.${given === "planeWave" ? "planeWave.polarization" : given}`,
      "is for physics: maxwell, in three dimensions; remove it",
    );
  const { planeWave = {}, pointSource, mode } = incident ?? {};
  if (layers && (pointSource || mode))
    throw invalid(`incident.${given}`, "layers take a plane wave only; draw them as shapes instead");
  if (!layers && !given)
    throw invalid("incident", "is missing; give a planeWave, a pointSource or a mode, or data on a wall");
  if (mode) return [{ mode: { port: mode.port ?? 0, order: mode.order ?? 0 } }, []];
  if (pointSource) {
    checkOffSource(probes, pointSource.position);
    return [{ pointSource: inPlane(pointSource.position, "incident.pointSource.position") }, []];
  }
  if (planeWave.angle === undefined) {
    const direction = unit(planeWave.direction ?? [1, 0], "incident.planeWave.direction");
    return [{ planeWaves: [direction] }, [(Math.atan2(direction[1], direction[0]) * 180) / Math.PI]];
  }
  const angles = Array.from(expand(planeWave.angle, "incident.planeWave.angle"));
  return [{ planeWaves: angles.map(atAngle) }, angles];
}

export function prepareScattering(problem: ScatteringProblem): Job<ScatteringResult> {
  if (isSolid(problem)) return prepareSolidScattering(problem);
  const prepared = prepareSetup(problem, false);
  const [[incident, angles], wavenumbers] = [
    toIncident(problem, prepared),
    expand(problem.wavenumber, "wavenumber"),
  ];
  if (problem.layers && problem.farField !== undefined)
    throw invalid("farField", "layers have none; remove it");
  const { farField: wanted = { from: 0, to: 360, points: 361 } } = problem;
  if (!isRange(wanted)) throw invalid("farField", "in the plane it is a range of angles in degrees");
  const farField = problem.layers ? new Float64Array() : expand(wanted, "farField");
  const probes = Array.isArray(problem.probes) ? problem.probes.length : 300;
  checkOutput(wavenumbers.length * Math.max(angles.length, 1), probes + farField.length);
  return {
    request: {
      scattering: { setup: prepared.setup, wavenumbers, incident, farField: Array.from(farField, atAngle) },
    },
    finish: (response, backend) =>
      scatteringResult({ ...prepared, problem }, answer(response, "scattering"), backend, angles, farField),
  };
}
