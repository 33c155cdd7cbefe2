/** From a heterostructure to the engine's request: defaults, units, and the checks that span fields. */
import type { Electrostatics, LayeredRequest, Reservoirs } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job, type Warning } from "../common.js";
import { EV_PER_KELVIN, MASS_UNIT, NM_PER_CM, PERMITTIVITY_UNIT } from "../constants.js";
import { approximate, deviation, endValues, integral, type Piece, toWire } from "../piecewise.js";
import { curve } from "../profile.js";
import { expand, type Range } from "../range.js";
import { methodToWire, resolveMethod } from "./method.js";
import { joints, probePositions } from "./positions.js";
import { checkSizes, DEFAULT_TEMPERATURE, localEnergies } from "./requests.js";
import { assemble, type HeterostructureResult } from "./result.js";
import { BOUNDS, type HeterostructureProblem } from "./schema.js";
import { Stack } from "./stack.js";

/** The most energies that the engine picks for a local density of states. */
const AUTOMATIC_ENERGIES = 400;

function varies(pieces: Piece[]): boolean {
  const [first] = endValues(pieces);
  return deviation(pieces, first) > 1e-12 * first;
}

function selfConsistent(
  problem: HeterostructureProblem,
  stack: Stack,
  doping: Piece[],
): [Electrostatics, Piece[][]] {
  if (problem.biasDrop !== undefined)
    throw invalid("biasDrop", "applies to a prescribed potential; set electrostatics to linear");
  if (!(integral(doping) > 0)) {
    throw invalid(
      "electrostatics",
      "a self-consistent device needs more donors than acceptors, since only electrons can make it neutral; add doping, or use linear",
    );
  }
  const permittivity = stack.pieces("permittivity");
  if (problem.method?.scheme === "numerov" && varies(permittivity)) {
    throw invalid(
      "method.scheme",
      "numerov's Poisson scheme needs one permittivity throughout; use collocation, negf-differences or negf-elements",
    );
  }
  const guess = problem.initialPotential;
  const charges = {
    permittivity: toWire(permittivity, PERMITTIVITY_UNIT),
    doping: toWire(doping, NM_PER_CM ** -3),
    guess:
      guess === undefined
        ? null
        : toWire(approximate(curve(guess, BOUNDS.energy, "initialPotential", [0, stack.length]))),
  };
  return [{ kind: "self-consistent", ...charges }, [permittivity, doping]];
}

function prescribed(problem: HeterostructureProblem, stack: Stack): [Electrostatics, Piece[][]] {
  if (problem.initialPotential !== undefined) {
    throw invalid(
      "initialPotential",
      "applies to a self-consistent potential; remove it, or add doping and set electrostatics to self-consistent",
    );
  }
  const drop = approximate(
    curve(problem.biasDrop ?? { from: 0, to: 1 }, BOUNDS.drop, "biasDrop", [0, stack.length]),
  );
  return [{ kind: "prescribed", drop: toWire(drop) }, [drop]];
}

function filling(problem: HeterostructureProblem, doping: Piece[], floating: boolean): Reservoirs["filling"] {
  if (problem.fermiLevel !== undefined) return { fermiLevel: problem.fermiLevel };
  const [contact] = endValues(doping);
  if (contact > 1e-12 * deviation(doping, 0)) return { density: contact * NM_PER_CM ** -3 };
  // A floating potential follows the Fermi level, which then only sets the zero of energy.
  if (floating) return { density: deviation(doping, 0) * NM_PER_CM ** -3 };
  throw invalid(
    "fermiLevel",
    "is missing, and the left contact has no donors to set it; give it, or dope the first layer",
  );
}

function checkSize(request: LayeredRequest): void {
  const probes = request.probes.length;
  checkSizes(request.bias.length, {
    energies: 2 * (request.energies?.length ?? 0),
    probes: 3 * probes,
    localDensityOfStates: request.localDensity
      ? probes * (request.localDensity.length || AUTOMATIC_ENERGIES)
      : 0,
    scatteringStates: 4 * probes * (request.scatteringStates?.length ?? 0),
  });
}

export function prepareHeterostructure(problem: HeterostructureProblem): Job<HeterostructureResult> {
  const { temperature = DEFAULT_TEMPERATURE, tolerance = DEFAULT_TOLERANCE } = problem;
  const method = resolveMethod(problem.method);
  const stack = new Stack(problem.layers, temperature);
  const [mass, bandEdge, doping] = [stack.pieces("mass"), stack.pieces("bandEdge"), stack.pieces("doping")];
  if (method.scheme === "numerov" && varies(mass)) {
    throw invalid(
      "method.scheme",
      "numerov needs one mass throughout; use collocation, negf-differences or negf-elements",
    );
  }

  const doped = deviation(doping, 0) > 0;
  const floating = problem.electrostatics ? problem.electrostatics === "self-consistent" : doped;
  const [electrostatics, coefficients] = floating
    ? selfConsistent(problem, stack, doping)
    : prescribed(problem, stack);

  const [leftMass, rightMass] = endValues(mass);
  const filled = doped || problem.fermiLevel !== undefined;
  const warnings: Warning[] = [];
  if (filled && problem.transverseMass === undefined && Math.abs(rightMass / leftMass - 1) > 0.01) {
    const message =
      "The contacts have different masses, and the left one's was used for motion along the layers. Set transverseMass to choose.";
    warnings.push({ code: "transverse-mass", message });
  }

  const optional = (values: Range | undefined, field: string): Float64Array | null =>
    values === undefined ? null : expand(values, field);
  const request: LayeredRequest = {
    joints: joints(stack.interfaces, [mass, bandEdge, ...coefficients]),
    mass: toWire(mass, MASS_UNIT),
    bandEdge: toWire(bandEdge),
    electrostatics,
    reservoirs: filled
      ? {
          thermalEnergy: temperature * EV_PER_KELVIN,
          transverseMass: (problem.transverseMass ?? leftMass) * MASS_UNIT,
          filling: filling(problem, doping, floating),
        }
      : null,
    bias: expand(problem.bias ?? 0, "bias"),
    boundStates: problem.boundStates !== "ignore",
    energies: optional(problem.energies, "energies"),
    probes: probePositions(problem.probes, stack.interfaces),
    localDensity: localEnergies(problem.localDensityOfStates),
    scatteringStates: optional(problem.scatteringStates, "scatteringStates"),
    tolerance,
    method: methodToWire(method),
    energyNodes: method.energyNodes ?? 0,
    maxIterations: method.maxIterations,
  };
  checkSize(request);
  return {
    request: { heterostructure: request },
    finish: (response, backend) =>
      assemble(request, answer(response, "heterostructure"), { method, backend, warnings }),
  };
}
