/** A wave packet in two or three dimensions, turned into the engine's request. Energies cross divided by ħ. */
import type { BoxModel } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job } from "../common.js";
import { BOUNDS } from "../wavepacket/schema.js";
import { UNITS } from "../wavepacket/units.js";
import { schedule } from "../waves/window.js";
import { axesOf, type BoxAxis, perAxis, probesOf, type Span } from "./box.js";
import { edgeWarnings } from "./edges.js";
import { type Crossing, type Field, fieldsOf } from "./field.js";
import { initialOf, NEGLIGIBLE } from "./initial.js";
import { distinct } from "./joints.js";
import type { DefaultMethod } from "./method.js";
import { cutWarnings, recipeOf } from "./recipe.js";
import { assemble, type BoxJob, type BoxPacketResult } from "./result.js";
import type { BoxPacketProblem } from "./schema.js";

const DEFAULT_TOLERANCE_3D = 1e-3;
/** The share of the tolerance that sampling a function may take. */
const INPUT_SHARE = 0.05;

export function potentialOf(problem: BoxPacketProblem, axes: BoxAxis[]): (Field | undefined)[] {
  return fieldsOf(problem.potential ?? 0, "potential", { axes, moves: true, bounds: BOUNDS.energy });
}

function massesOf({ mass = 1 }: BoxPacketProblem, axes: BoxAxis[]): readonly number[] {
  const masses = perAxis(mass, axes, "mass");
  for (const [axis, { name, sides }] of axes.entries()) {
    if (Math.abs(masses[axis]) < BOUNDS.mass.min)
      throw invalid("mass", `is zero along ${name}; give one of at least ${BOUNDS.mass.min}`);
    if (masses[axis] < 0 && sides.includes("open"))
      throw invalid(
        "mass",
        `is negative along ${name}, which has an open side; make it positive, or close that axis`,
      );
  }
  return masses;
}

export function boxJob(problem: BoxPacketProblem): BoxJob {
  const axes = axesOf(problem);
  const {
    tolerance = axes.length === 3 ? DEFAULT_TOLERANCE_3D : DEFAULT_TOLERANCE,
    units = "atomic",
    method = {},
  } = problem;
  const { hbar, kinetic } = UNITS[units];
  const { rising: times, places } = schedule(problem.times, "times");
  const end = times[times.length - 1];
  // An energy that turns the phase by the tolerance over the run.
  const negligible = (tolerance * hbar) / end;
  const [masses, probes] = [massesOf(problem, axes), probesOf(problem, axes)];
  const [potential, initial] = [potentialOf(problem, axes), initialOf(problem, axes, tolerance)];

  const run: Span = [0, end];
  const potentials = potential.map((part) =>
    part?.toWire([...axes.map(({ span }) => span), run], INPUT_SHARE * negligible, 1 / hbar),
  );
  const states = initial.parts.map((part) =>
    part?.toWire([...initial.support, [0, 0]], INPUT_SHARE * tolerance, 1),
  );
  const joints = (parts: (Crossing | undefined)[], axis: number): number[] =>
    parts.flatMap((part) => part?.joints[axis] ?? []);
  const residual = (parts: (Crossing | undefined)[]): number =>
    Math.hypot(...parts.map((part) => part?.residual ?? 0));
  const model: BoxModel = {
    axes: axes.map(({ span, sides }, axis) => {
      const support = initial.support[axis];
      const hull: Span = [Math.min(span[0], support[0]), Math.max(span[1], support[1])];
      const found = distinct([...joints([...potentials, ...states], axis), ...support], hull);
      return {
        span,
        sides,
        stiffness: kinetic / (hbar * masses[axis]),
        support,
        joints: Float64Array.from(found),
      };
    }),
    potential: [potentials[0]?.wire ?? null, potentials[1]?.wire ?? null],
    rough: potentials.some((part) => part?.rough),
    switches: Float64Array.from(distinct(joints(potentials, axes.length), run)),
    initial: [states[0]?.wire ?? null, states[1]?.wire ?? null],
    centers: initial.centers.map((center) => Float64Array.from(center)),
  };
  const recipe = recipeOf(method, model.axes, hbar);
  const {
    degree = null,
    spacing = null,
    step = null,
    stages = null,
    modes = null,
  } = recipe ? {} : (method as DefaultMethod);
  return {
    request: { model, times, probes, tolerance, pinned: { degree, spacing, step, stages, modes }, recipe },
    method,
    units,
    places,
    inputErrors: {
      potential: residual(potentials) / hbar,
      initial: residual(states) + NEGLIGIBLE * tolerance,
    },
    warnings: [...initial.warnings, ...cutWarnings(recipe, model.axes, initial, tolerance)],
    edgeWarnings: edgeWarnings(potential, axes, end, negligible),
  };
}

export function prepareBoxPacket(problem: BoxPacketProblem): Job<BoxPacketResult> {
  const job = boxJob(problem);
  return {
    request: { boxPacket: job.request },
    finish: (response, backend) => assemble(job, answer(response, "boxPacket"), backend),
  };
}
