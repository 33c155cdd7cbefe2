/** A transient problem, turned into the engine's request. */
import type { TransientMethod, TransientRequest } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job } from "../common.js";
import { sheetOf } from "../sheet.js";
import { edgeWarnings, leadValues, spreadOf } from "../waves/edges.js";
import { initialState } from "../waves/initial.js";
import { waveModel } from "../waves/model.js";
import { poleWish, sizeOf } from "../waves/scheme.js";
import { SIDES, schedule, windowOf } from "../waves/window.js";
import { checkFields, coefficientsOf, isWave, potentialOf } from "./equation.js";
import { assemble, type TransientResult } from "./result.js";
import type { TransientProblem } from "./schema.js";
import { normalised, rateTimeOf, shapeOf } from "./start.js";

function methodToWire(problem: TransientProblem): TransientMethod | null {
  const { boundary: _, ...method } = problem.method ?? {};
  if (Object.values(method).every((value) => value === undefined)) return null;
  const { order, stepper, scheme = order ? "differences" : "elements" } = method;
  const [size, wave] = [sizeOf(scheme, method), isWave(problem)];
  if (stepper === "leapfrog" && !wave)
    throw invalid(
      "method.stepper",
      `leapfrog is unstable for the ${problem.equation} equation; use radau or gauss`,
    );
  for (const field of ["stages", "growth"] as const)
    if (stepper === "leapfrog" && method[field] !== undefined)
      throw invalid(`method.${field}`, "does not apply to leapfrog; remove it, or use gauss or radau");
  if (stepper === "leapfrog" && scheme === "box")
    throw invalid(
      "method.stepper",
      "leapfrog has no stable step with box; use gauss or radau, or another scheme",
    );
  for (const field of ["s0", "span"] as const)
    if (wave && method[field] !== undefined)
      throw invalid(`method.${field}`, "does not apply to waves, whose s0 is the time derivative; remove it");
  const uniform = !problem.drift && typeof (problem.diffusivity ?? problem.speed ?? 1) === "number";
  if (!uniform && (scheme === "numerov" || (order ?? 2) > 2))
    throw invalid(
      "method.scheme",
      "needs a constant diffusivity or speed, and no drift; use elements, galerkin, hermite, box, or differences of order 2",
    );
  return {
    scheme,
    size: size ?? null,
    spacing: method.spacing ?? null,
    stepper: stepper ?? null,
    stages: method.stages ?? null,
    step: method.step ?? null,
    growth: method.growth ?? null,
    pole: poleWish(method, false),
  };
}

export function prepareTransient(problem: TransientProblem): Job<TransientResult> {
  checkFields(problem);
  const [{ tolerance = DEFAULT_TOLERANCE }, wave, method, window] = [
    problem,
    isWave(problem),
    methodToWire(problem),
    windowOf(problem),
  ];
  const { rising: times, places } = schedule(problem.times, "times");
  const end = times[times.length - 1];
  const negligible = tolerance / (wave ? end * end : end);

  const [coefficients, potential] = [coefficientsOf(problem, window), potentialOf(problem, window, end)];
  for (const side of [0, 1])
    if (wave && !window.walls[side] && spreadOf(leadValues(potential, window, side)) > negligible)
      throw invalid(
        "mass",
        `changes with time at the open ${SIDES[side]} edge; let the change end inside the domain, or make that side a wall`,
      );
  const rateTime = rateTimeOf(coefficients, window, end);
  const { shape, amplitude } = normalised(shapeOf(problem, window, rateTime), window);
  const initial = initialState(shape, window, tolerance, "relative squared norm");
  if (initial.isZero) throw invalid("initial", "is zero throughout the domain; give a state that is not");

  const { model, inputError } = waveModel(
    {
      window,
      coefficients,
      potential: [{ sheet: potential, scale: 1, imaginary: false }],
      initial,
      end,
      overshoot: 2 * (method?.step ?? 0),
      tolerance,
    },
    wave ? end : 1,
  );
  const request: TransientRequest = {
    model,
    wave,
    rateTime,
    times,
    probes: window.probes,
    tolerance,
    inputError,
    method,
  };
  const warnings = [
    ...initial.warnings,
    ...edgeWarnings([potential], window, negligible, wave ? "mass" : "decay"),
    ...coefficients.flatMap(({ curve }) =>
      edgeWarnings([sheetOf(curve, window)], window, tolerance, curve.field),
    ),
  ];
  return {
    request: { transient: request },
    finish: (response, backend) =>
      assemble({ request, amplitude, places, warnings }, answer(response, "transient"), backend),
  };
}
