/**
 * A beam problem, turned into the engine's request. With a constant reference index, Fresnel's equation is
 * Schrödinger's with z for t, `i u_z = -u_xx/(2κ) + (κ² - k₀²n²)/(2κ) u`, and takes a wave packet's steps.
 */
import type { BeamRequest } from "../../backend/wire.js";
import { invalid, SommerfeldError } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job, type Warning } from "../common.js";
import type { Numbers } from "../fields.js";
import { toWire } from "../piecewise.js";
import { curve } from "../profile.js";
import { sheetOf } from "../sheet.js";
import { methodToWire } from "../wavepacket/method.js";
import { edgeWarnings, leadValues, spreadOf } from "../waves/edges.js";
import { initialState } from "../waves/initial.js";
import { constantCurve, type Physics, type Term, waveModel } from "../waves/model.js";
import { SIDES, schedule, type Window, windowOf } from "../waves/window.js";
import { approximateCleanly } from "../whole.js";
import { launchShape, type Medium, meanIndex, mediumOf } from "./medium.js";
import { assemble, type BeamResult, type Setting } from "./result.js";
import { type BeamProblem, BOUNDS, type Method } from "./schema.js";

const OWN_FIELDS = {
  theta: ["theta", "steps", "mesh"],
  "runge-kutta": ["stepper", "stages", "step", "referenceEnergy"],
} as const;

/** `varying` names what in the problem rules out equal steps, if anything does. */
function schemeOf(method: Method, varying: string | false): keyof typeof OWN_FIELDS {
  const given = (scheme: keyof typeof OWN_FIELDS): string | undefined =>
    OWN_FIELDS[scheme].find((field) => method[field] !== undefined);
  const scheme = method.scheme ?? (varying || given("theta") ? "theta" : "runge-kutta");
  const [other, stray] =
    scheme === "theta" ? ["runge-kutta", given("runge-kutta")] : ["theta", given("theta")];
  if (stray)
    throw invalid(
      `method.${stray}`,
      `does not apply to ${scheme}; remove it, or set method.scheme to ${other}`,
    );
  if (varying && scheme !== "theta")
    throw invalid("method.scheme", `${scheme} cannot follow ${varying}; use theta`);
  return scheme;
}

function checkedMesh(mesh: Numbers, { span }: Window): Float64Array {
  const ends = Float64Array.from(mesh);
  const slack = 1e-9 * (span[1] - span[0]);
  const disorder = ends.findIndex((x, i) => i > 0 && x - ends[i - 1] <= slack);
  if (disorder > 0)
    throw invalid(
      `method.mesh[${disorder}]`,
      "is not above the position before it; sort the mesh, and remove repeats",
    );
  if (Math.abs(ends[0] - span[0]) > slack || Math.abs(ends[ends.length - 1] - span[1]) > slack)
    throw invalid("method.mesh", `must run from ${span[0]} to ${span[1]}, the edges of the domain; add them`);
  return ends;
}

function gainWarnings({ index: [, im] }: Medium, window: Window, end: number, negligible: number): Warning[] {
  for (const side of [0, 1]) {
    if (!window.walls[side] && Math.min(...leadValues(im, window, side)) < -negligible)
      throw invalid(
        "index",
        `its imaginary part is negative, which means gain, at the open ${SIDES[side]} edge; loss is positive`,
      );
  }
  const [from, to] = window.span;
  const gains = (_: unknown, i: number): boolean =>
    (im?.at(from + (to - from) * ((0.754878 * i) % 1), end * ((0.56984 * i) % 1)) ?? 0) < -negligible;
  const message =
    "The imaginary part of the index is negative in places, which means gain. For loss, make it positive.";
  return Array.from({ length: 2000 }).some(gains) ? [{ code: "gain", message }] : [];
}

type Common = Omit<Physics, "coefficients" | "potential">;

function kinetic(value: number, window: Window): Physics["coefficients"] {
  return [{ order: 2, row: 0, column: 0, imaginary: false, curve: constantCurve(value, window) }];
}

function mediumTerms({ permittivity }: Medium, scale: number): Term[] {
  return permittivity.map((sheet, part) => ({ sheet, scale, imaginary: part === 1 }));
}

function byRungeKutta(
  method: Method,
  medium: Medium,
  common: Common,
  setting: Setting,
  reference: number,
): Job<BeamResult> {
  const { window, tolerance } = common;
  const kappa = setting.k0 * reference;
  const carrier = { sheet: sheetOf(constantCurve(kappa / 2, window), window), scale: 1, imaginary: false };
  const potential = [...mediumTerms(medium, -(setting.k0 ** 2) / (2 * kappa)), carrier];
  const { model, inputError } = waveModel({
    ...common,
    coefficients: kinetic(1 / (2 * kappa), window),
    potential,
  });
  const wire = methodToWire({ ...method, scheme: "elements" }, 1);
  const renamed: Record<string, string> = { times: "distances", potential: "index" };
  return {
    request: {
      wavepacket: {
        model,
        inputError,
        tolerance,
        times: setting.distances,
        probes: window.probes,
        method: wire,
        recipe: null,
        incoming: null,
        leadWavenumbers: null,
      },
    },
    explain: (error) =>
      error instanceof SommerfeldError && renamed[error.field ?? ""]
        ? invalid(renamed[error.field ?? ""], error.reason)
        : error,
    finish(response, backend) {
      const { frames, probes, method: used } = answer(response, "wavepacket");
      if (!("sizes" in used))
        throw new SommerfeldError("internal", "the solver did not use the default method");
      const { sizes } = used;
      const planes = frames.map(({ psi, probabilities, position, energy, error }, i) => ({
        field: psi,
        power: probabilities[0],
        center: position,
        energy: 2 * kappa * energy - kappa ** 2,
        reference: kappa,
        phase: kappa * setting.distances[i],
        error,
      }));
      const steps = Math.ceil(common.end / sizes.step - 1e-6);
      return assemble(setting, { planes, probes, steps }, { scheme: "runge-kutta", ...sizes }, backend);
    },
  };
}

function byThetaSteps(
  problem: BeamProblem,
  medium: Medium,
  common: Common,
  setting: Setting,
  mean: number,
): Job<BeamResult> {
  const [{ window, tolerance, end }, { k0 }] = [common, setting];
  const { referenceIndex = mean, method: { theta = 0.5, degree, spacing, steps, mesh } = {} } = problem;
  if (mesh && spacing !== undefined)
    throw invalid("method.spacing", "does not apply beside method.mesh; remove one of them");
  const covered = steps ? Array.from(steps).reduce((sum, step) => sum + step) : end;
  if (covered < (1 - 1e-9) * end)
    throw invalid("method.steps", `add up to ${covered}; give enough to reach the last distance, ${end}`);
  const reference =
    referenceIndex === "adaptive"
      ? undefined
      : approximateCleanly(curve(referenceIndex, BOUNDS.reference, "referenceIndex", [0, end || 1e-9], "z"));
  const { model, inputError } = waveModel(
    { ...common, coefficients: kinetic(1, window), potential: mediumTerms(medium, -k0 * k0) },
    0.5 / (k0 * mean),
  );
  model.kinks = Float64Array.from([...model.kinks, ...(reference?.joints ?? [])]).sort();
  const request: BeamRequest = {
    ...{ model, inputError, tolerance, theta, distances: setting.distances, probes: window.probes },
    reference: reference ? toWire(reference.pieces, k0) : null,
    degree: degree ?? null,
    spacing: spacing ?? null,
    mesh: mesh ? checkedMesh(mesh, window) : null,
    steps: steps ? Float64Array.from(steps) : null,
  };
  return {
    request: { beam: request },
    finish(response, backend) {
      const found = answer(response, "beam");
      const method: Method = {
        scheme: "theta",
        theta,
        degree: found.degree,
        ...(mesh ? { mesh } : { spacing: found.spacing }),
        ...(steps && { steps }),
      };
      return assemble(setting, found, method, backend);
    },
  };
}

export function prepareBeam(problem: BeamProblem): Job<BeamResult> {
  const { tolerance = DEFAULT_TOLERANCE, method = {}, referenceIndex } = problem;
  const [window, k0] = [windowOf(problem), (2 * Math.PI) / problem.wavelength];
  const { rising: distances, places } = schedule(problem.distances, "distances");
  const end = distances[distances.length - 1];
  // An index that turns the phase by the tolerance over the run.
  const negligible = tolerance / (k0 * end);

  const medium = mediumOf(problem, window, end);
  const shape = launchShape(problem, window, medium);
  const initial = initialState(shape, window, tolerance);
  if (initial.isZero) throw invalid("initial", "is zero throughout the domain; give a field that is not");
  const warnings = [
    ...initial.warnings,
    ...gainWarnings(medium, window, end, 0.1 * negligible),
    ...edgeWarnings(medium.index, window, negligible, "index"),
  ];

  const lossChanges = [0, 1].some(
    (side) =>
      !window.walls[side] && spreadOf(leadValues(medium.permittivity[1], window, side)) > 0.1 * negligible,
  );
  const varying =
    (referenceIndex !== undefined &&
      typeof referenceIndex !== "number" &&
      "a reference index that changes") ||
    (lossChanges && "an exterior whose loss changes");
  const reference = typeof referenceIndex === "number" ? referenceIndex : meanIndex(medium, shape, window);
  const common = { window, initial, end, overshoot: 2 * (method.step ?? 0), tolerance };
  const pinned = [method.step, method.steps, method.spacing, method.mesh].some((size) => size !== undefined);
  const setting = { k0, distances, places, tolerance, pinned, warnings };
  return schemeOf(method, varying) === "theta"
    ? byThetaSteps(problem, medium, common, setting, reference)
    : byRungeKutta(method, medium, common, setting, reference);
}
