/** From a device to the engine's request: defaults, units, and the checks that span fields. */
import type { DeviceFilling, DeviceGate, DeviceRequest, Piecewise } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, type Job } from "../common.js";
import { EV_PER_KELVIN, NM_PER_CM } from "../constants.js";
import { checkSizes, DEFAULT_TEMPERATURE, localEnergies } from "../heterostructure/requests.js";
import { BOUNDS } from "../heterostructure/schema.js";
import { approximate, singularities, toWire } from "../piecewise.js";
import { curve } from "../profile.js";
import { expand } from "../range.js";
import { Geometry } from "./geometry.js";
import { methodToWire, resolveMethod } from "./method.js";
import { type Filling, fillings, valleysOf } from "./parts.js";
import { probesOf } from "./probes.js";
import { assemble, type DeviceResult } from "./result.js";
import type { DeviceProblem } from "./schema.js";

const DEFAULT_TOLERANCE = 1e-3;
const GALLIUM_ARSENIDE_AFFINITY = 4.07;
/** In A: the current of a square transistor at its threshold. */
const THRESHOLD_CURRENT = 1e-7;
const MAX_POINTS = 10_000;
/** Lines on which the doping of each part is summed. */
const SHARES = Array.from({ length: 33 }, (_, i) => i / 32);

function gatesOf(problem: DeviceProblem, geometry: Geometry): DeviceGate[] {
  const { gates = [], electronAffinity = GALLIUM_ARSENIDE_AFFINITY } = problem;
  if (problem.gateVoltage !== undefined && gates.every(({ voltage }) => voltage !== undefined))
    throw invalid(
      "gateVoltage",
      "has no gate to act on; add a gate without a voltage of its own, or remove it",
    );
  geometry.checkShorts(
    (i, j) => gates[i].voltage === gates[j].voltage && gates[i].workFunction === gates[j].workFunction,
  );
  return gates.map(({ workFunction, voltage = null }, i) => ({
    extent: geometry.gates[i].extent,
    barrier: workFunction - electronAffinity,
    voltage,
  }));
}

function wedgesOf({ contacts = {} }: DeviceProblem, geometry: Geometry): DeviceRequest["wedges"] {
  const [left, right] = (["left", "right"] as const).map((name, side) => {
    const [contact, regions] = [contacts[name], geometry.contact(side)];
    if (contact && regions.length > 1)
      throw invalid(
        `contacts.${name}.wedge`,
        `needs one material, but both ${regions[0].label} and ${regions[1].label} reach that edge; end the device with one region`,
      );
    return contact ? (contact.wedge * Math.PI) / 180 : null;
  });
  return [left, right];
}

/** The share of the bias dropped up to x, or nothing if the potential is self-consistent. */
function dropOf(
  problem: DeviceProblem,
  geometry: Geometry,
  doped: boolean,
  donors: number,
): Piecewise | null {
  const gated = geometry.gates.length > 0;
  if (problem.electrostatics ? problem.electrostatics === "self-consistent" : doped || gated) {
    if (problem.biasDrop !== undefined)
      throw invalid("biasDrop", "applies to a prescribed potential; set electrostatics to linear");
    if (gated || donors > 0) return null;
    throw invalid(
      "electrostatics",
      "a self-consistent device without gates needs more donors than acceptors, since only electrons can make it neutral; add doping, or use linear",
    );
  }
  if (gated)
    throw invalid("gates", "act only on a self-consistent potential; remove them, or remove electrostatics");
  const drop = approximate(
    curve(problem.biasDrop ?? { from: 0, to: 1 }, BOUNDS.drop, "biasDrop", geometry.box[0]),
  );
  for (const x of singularities(drop)) geometry.joint(0, x);
  return toWire(drop);
}

function fillingOf({ fermiLevel }: DeviceProblem, edge: Filling[], needed: boolean): DeviceFilling | null {
  if (fermiLevel !== undefined) return { fermiLevel };
  const sheetDensity = edge.reduce((sum, part) => sum + part.across("doping", 0), 0) * NM_PER_CM ** -3;
  if (sheetDensity > 1e-30) return { sheetDensity };
  if (needed)
    throw invalid(
      "fermiLevel",
      "is missing, and the left contact has no donors to set it; give it, or dope a region on the left edge",
    );
  return null;
}

export function prepareDevice(problem: DeviceProblem): Job<DeviceResult> {
  const { temperature = DEFAULT_TEMPERATURE, tolerance = DEFAULT_TOLERANCE } = problem;
  const [method, geometry] = [resolveMethod(problem.method), new Geometry(problem)];
  const all = fillings(problem, geometry, temperature);
  const edge = all.filter(({ placed }) => placed.extent[0][0] === geometry.box[0][0]);
  const charges = all.flatMap((part) =>
    SHARES.map(
      (share) => part.across("doping", share) * (part.placed.extent[0][1] - part.placed.extent[0][0]),
    ),
  );
  const doped = charges.some((charge) => charge !== 0);
  const drop = dropOf(
    problem,
    geometry,
    doped,
    charges.reduce((sum, charge) => sum + charge),
  );
  // Electrons gather where the contact's band edge is lowest.
  const meanEdge = (part: Filling): number =>
    part.across("bandEdge", 0) / (part.placed.extent[1][1] - part.placed.extent[1][0]);
  const [contact] = edge.filter(({ conducts }) => conducts).sort((a, b) => meanEdge(a) - meanEdge(b));
  const valleys = valleysOf(all, contact, problem.transverseMass);
  const parts = all.map((part) => part.toWire(geometry, valleys.length, drop === null));
  const [gates, probes] = [gatesOf(problem, geometry), probesOf(problem.probes, geometry.box)];

  const [biases, voltages] = [
    expand(problem.bias ?? 0, "bias"),
    expand(problem.gateVoltage ?? 0, "gateVoltage"),
  ];
  if (biases.length * voltages.length > MAX_POINTS)
    throw invalid(
      "gateVoltage",
      `makes ${biases.length * voltages.length} points with the biases, and the limit is ${MAX_POINTS}; ask for fewer`,
    );
  const request: DeviceRequest = {
    joints: [Float64Array.from(geometry.joints[0]), Float64Array.from(geometry.joints[1])],
    parts,
    gates,
    valleys,
    wedges: wedgesOf(problem, geometry),
    drop,
    thermalEnergy: temperature * EV_PER_KELVIN,
    filling: fillingOf(problem, edge, doped || drop === null),
    drives: [...biases].flatMap((bias) => Array.from(voltages, (gate) => ({ bias, gate }))),
    boundStates: problem.boundStates !== "ignore",
    energies: problem.energies === undefined ? null : expand(problem.energies, "energies"),
    probes: probes.points,
    localDensity: localEnergies(problem.localDensityOfStates),
    tolerance,
    method: methodToWire(method, valleys.length),
    maxIterations: method.maxIterations,
  };
  checkSizes(request.drives.length, {
    energies: (2 + valleys.length) * (request.energies?.length ?? 0),
    probes: 5 * probes.points[0].length,
    localDensityOfStates: request.localDensity ? 200 * (request.localDensity.length || 200) : 0,
  });

  const swept = gates.find(({ voltage }) => voltage === null);
  const gateLength =
    swept && (swept.extent[0][1] - swept.extent[0][0] || swept.extent[1][1] - swept.extent[1][0]);
  const thresholdCurrent =
    gateLength && (problem.thresholdCurrent ?? THRESHOLD_CURRENT / (1e-9 * gateLength));
  return {
    request: { device: request },
    finish: (response, backend) =>
      assemble(request, answer(response, "device"), {
        method,
        backend,
        grid: probes.grid,
        thresholdCurrent,
      }),
  };
}
