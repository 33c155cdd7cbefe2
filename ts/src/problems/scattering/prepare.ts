import type { Incident } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, type Job } from "../common.js";
import { atAngle, toPair, unit } from "../frequency/figures.js";
import { type Prepared, prepareSetup } from "../frequency/setup.js";
import { expand } from "../range.js";
import { type ScatteringResult, scatteringResult } from "./result.js";
import { MAX_POINTS, type ScatteringProblem } from "./schema.js";

/** The complex numbers that a result may hold. */
const MAX_VALUES = 5e7;

/** With the angle of each plane wave. */
function toIncident(
  { incident, layers, probes }: ScatteringProblem,
  { setup }: Prepared,
): [Incident, number[]] {
  const given = Object.entries(incident ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([name]) => name);
  const data = setup.regions.flatMap((region) => ("wall" in region && region.wall.data) || []).at(0);
  if (given.length > 1)
    throw invalid("incident", `has both ${given[0]} and ${given[1]}; give one, and add the results`);
  if (data && given.length > 0)
    throw invalid(data.name, "cannot go with incident; solve for each alone, and add the results");
  if (data) return ["nothing", []];
  const { planeWave = {}, pointSource, mode } = incident ?? {};
  if (layers && (pointSource || mode))
    throw invalid(`incident.${given[0]}`, "layers take a plane wave only; draw them as shapes instead");
  if (!layers && given.length === 0)
    throw invalid("incident", "is missing; give a planeWave, a pointSource or a mode, or data on a wall");
  if (mode) return [{ mode: { port: mode.port ?? 0, order: mode.order ?? 0 } }, []];
  if (pointSource) {
    const [x, y] = pointSource.position;
    const hit = Array.isArray(probes) ? probes.findIndex((probe) => probe[0] === x && probe[1] === y) : -1;
    if (hit >= 0)
      throw invalid(
        `probes[${hit}]`,
        "is on the source, where the field is infinite; power.supplied is its imaginary part there",
      );
    return [{ pointSource: toPair(pointSource.position) }, []];
  }
  if (planeWave.angle === undefined) {
    const direction = unit(planeWave.direction ?? [1, 0], "incident.planeWave.direction");
    return [{ planeWaves: [direction] }, [(Math.atan2(direction[1], direction[0]) * 180) / Math.PI]];
  }
  if (planeWave.direction)
    throw invalid("incident.planeWave", "has both direction and angle; give one of them");
  const angles = Array.from(expand(planeWave.angle, "incident.planeWave.angle"));
  return [{ planeWaves: angles.map(atAngle) }, angles];
}

export function prepareScattering(problem: ScatteringProblem): Job<ScatteringResult> {
  const prepared = prepareSetup(problem, false);
  const [[incident, angles], wavenumbers] = [
    toIncident(problem, prepared),
    expand(problem.wavenumber, "wavenumber"),
  ];
  if (problem.layers && problem.farField !== undefined)
    throw invalid("farField", "layers have none; remove it");
  const farField = problem.layers
    ? new Float64Array()
    : expand(problem.farField ?? { from: 0, to: 360, points: 361 }, "farField");
  const points = wavenumbers.length * Math.max(angles.length, 1);
  if (points > MAX_POINTS || points * ((problem.probes?.length ?? 300) + farField.length) > MAX_VALUES)
    throw invalid(
      "wavenumber",
      `the sweep has ${points} points, which is too much output; split it, or give fewer probes and farField angles`,
    );
  return {
    request: {
      scattering: { setup: prepared.setup, wavenumbers, incident, farField: Array.from(farField, atAngle) },
    },
    finish: (response, backend) =>
      scatteringResult({ ...prepared, problem }, answer(response, "scattering"), backend, angles, farField),
  };
}
