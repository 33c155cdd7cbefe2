/** A wave packet problem, turned into the engine's request. Energies cross divided by ħ. */
import { invalid } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job } from "../common.js";
import { expand } from "../range.js";
import { edgeWarnings } from "../waves/edges.js";
import { initialState } from "../waves/initial.js";
import { waveModel } from "../waves/model.js";
import { schedule, windowOf } from "../waves/window.js";
import { bandsOf } from "./bands.js";
import { choose, isDefault } from "./catalogue.js";
import { methodToWire } from "./method.js";
import { checkLeads, potentialOf } from "./potential.js";
import { checkProblem, cutWarnings, recipeOf } from "./recipe.js";
import { assemble, type PacketJob, type WavepacketResult } from "./result.js";
import type { WavepacketProblem } from "./schema.js";
import { incomingWave, shapeOf } from "./start.js";
import { UNITS } from "./units.js";

/** A `bare` job runs any method as a recipe, with no error estimate, so that its time is that method's alone. */
export function packetJob(problem: WavepacketProblem, bare = false): PacketJob {
  const {
    tolerance = DEFAULT_TOLERANCE,
    units = "atomic",
    leadBands = problem.bands !== undefined,
  } = problem;
  const { hbar } = UNITS[units];
  const choice = choose(problem.method ?? {});
  const method = { ...problem.method, scheme: choice.scheme, boundary: choice.boundary };
  const window = windowOf(problem);
  const { rising: times, places } = schedule(problem.times, "times");
  const end = times[times.length - 1];
  // An energy that turns the phase by the tolerance over the run.
  const negligible = (tolerance * hbar) / end;

  const bands = bandsOf(problem, window, UNITS[units]);
  const potential = potentialOf(problem, window, end);
  checkLeads(potential, window, 0.1 * negligible);
  const shape = shapeOf(problem, window, bands.count);
  const initial = initialState(shape, window, tolerance);
  const incoming = incomingWave(problem, { window, bands, potential, hbar, negligible });
  if (initial.isZero && !incoming)
    throw invalid("initial", "is zero throughout the domain; give a state that is not");

  const terms = [potential.re, potential.bias, potential.im].map((sheet, i) => ({
    sheet,
    scale: 1 / hbar,
    imaginary: i === 2,
  }));
  const overshoot = 2 * (method.step ?? 0);
  const { model, inputError } = waveModel({
    window,
    coefficients: bands.coefficients,
    potential: terms,
    initial,
    end,
    overshoot,
    tolerance,
  });
  const named = !isDefault(choice) || (bare && choice.boundary === "exact");
  if (named) checkProblem(problem, choice, model);
  const leadWavenumbers =
    typeof leadBands === "boolean" ? new Float64Array() : expand(leadBands, "leadBands");
  return {
    request: {
      model,
      incoming: incoming ?? null,
      times,
      probes: window.probes,
      leadWavenumbers: leadBands === false ? null : leadWavenumbers,
      tolerance,
      inputError,
      method: methodToWire(named ? {} : method, hbar),
      recipe: named ? recipeOf(method, choice, { hbar, end, audited: !bare }) : null,
    },
    method,
    units,
    places,
    incoming,
    warnings: [
      ...initial.warnings,
      ...(named ? cutWarnings(shape, window, method, tolerance) : []),
      ...edgeWarnings([potential.re, potential.im], window, negligible, "potential"),
      ...edgeWarnings(bands.inputs, window, tolerance, problem.bands ? "band structure" : "mass"),
    ],
  };
}

export function prepareWavepacket(problem: WavepacketProblem, bare = false): Job<WavepacketResult> {
  const job = packetJob(problem, bare);
  return {
    request: { wavepacket: job.request },
    finish: (response, backend) => assemble(job, answer(response, "wavepacket"), backend),
  };
}
