/** What a scattering problem must satisfy, in the plane and in space alike. */
import { invalid } from "../../errors.js";
import { present } from "../frequency/figures.js";
import { MAX_POINTS, type ScatteringProblem } from "./schema.js";

/** The complex numbers that a result may hold. */
const MAX_VALUES = 5e7;

/** The kind of the incident field, if there is one. `data` is the field of a wall's data, if there is one. */
export function driveOf(incident: ScatteringProblem["incident"] = {}, data?: string): string | undefined {
  const [given, second] = present(incident);
  if (second) throw invalid("incident", `has both ${given} and ${second}; give one, and add the results`);
  if (data && given)
    throw invalid(data, "cannot go with incident; solve for each alone, and add the results");
  if (incident.planeWave?.direction && incident.planeWave.angle !== undefined)
    throw invalid("incident.planeWave", "has both direction and angle; give one of them");
  return given;
}

export function checkOffSource(probes: ScatteringProblem["probes"], position: readonly number[]): void {
  const hit = Array.isArray(probes)
    ? probes.findIndex((probe) => position.every((x, i) => probe[i] === x))
    : -1;
  if (hit >= 0)
    throw invalid(
      `probes[${hit}]`,
      "is on the source, where the field is infinite; power.supplied is its imaginary part there",
    );
}

/** Of a sweep with so many points, and so many values at each. */
export function checkOutput(points: number, values: number): void {
  if (points > MAX_POINTS || points * values > MAX_VALUES)
    throw invalid(
      "wavenumber",
      `the sweep has ${points} points, which is too much output; split it, or give fewer probes and farField angles`,
    );
}
