/** A lattice problem, turned into the engine's request. Energies cross in a unit near the hoppings, a power of two. */
import type { LatticeRequest } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { answer, DEFAULT_TOLERANCE, type Job } from "../common.js";
import { EV_PER_KELVIN } from "../constants.js";
import { expand } from "../range.js";
import { blochModel } from "./build/bloch.js";
import { buildDevice } from "./build/device.js";
import { driveOf } from "./drive.js";
import { type Device, EntryList } from "./entries.js";
import { deviceOf } from "./matrices.js";
import { assemble, type LatticeResult, type Setting } from "./result.js";
import type { LatticeProblem } from "./schema.js";

const MAX_VALUES = 1e8;
const NEEDS_LEADS = ["energies", "voltages", "leadBands"] as const;
const AT_ENERGIES = [
  "scatteringMatrix",
  "shotNoise",
  "waveFunctions",
  "localDensityOfStates",
  "bondCurrents",
] as const;
const TASKS = ["energies", "fermiLevel", "boundStates", "levels", "leadBands", "bands"] as const;

function given(value: unknown): boolean {
  return value !== undefined && value !== false;
}

export function deviceFrom({ hamiltonian, leads, build, positions, ...rest }: LatticeProblem): Device {
  if (build) {
    const twin = Object.entries({ hamiltonian, leads, positions }).find(([, value]) => value);
    if (twin)
      throw invalid(
        twin[0],
        "does not apply beside build, which makes it; remove one of them, or put the leads into build",
      );
    const onlyBands = TASKS.every((task) => task === "bands" || !given(rest[task]));
    return onlyBands && !build.shape
      ? { size: 0, hamiltonian: new EntryList(), leads: [] }
      : buildDevice(build, "build.");
  }
  if (!hamiltonian)
    throw invalid("hamiltonian", "is missing; give { size, entries }, or a lattice and a shape in build");
  const device = deviceOf({ hamiltonian, leads });
  if (!positions) return device;
  const [x, y, z] = (["x", "y", "z"] as const).map((axis) => {
    const values = positions[axis] ?? new Float64Array(device.size);
    if (values.length !== device.size)
      throw invalid(
        `positions.${axis}`,
        `has ${values.length} values; give one for each of the ${device.size} orbitals`,
      );
    return Float64Array.from(values);
  });
  return { ...device, positions: { x, y, z } };
}

function checkTasks(problem: LatticeProblem, { leads }: Device): void {
  const need = (fields: readonly (keyof LatticeProblem)[], met: boolean, what: string): void => {
    const field = fields.find((name) => given(problem[name]));
    if (field && !met) throw invalid(field, `needs ${what}`);
  };
  need(NEEDS_LEADS, leads.length > 0, "a lead; attach one, or ask for levels");
  need(AT_ENERGIES, given(problem.energies), "energies; give them too");
  need(["temperature", "voltages", "density", "drive"], given(problem.fermiLevel), "fermiLevel; give it too");
  need(["bands"], !!problem.build, "a lattice; give it in build");
  if (!TASKS.some((task) => given(problem[task])))
    throw invalid("energies", `is missing; give it, or one of ${TASKS.slice(1).join(", ")}`);
  if (problem.voltages && problem.voltages.length !== leads.length)
    throw invalid(
      "voltages",
      `has ${problem.voltages.length} values; give one for each of the ${leads.length} leads`,
    );
  const dead = leads.findIndex((lead) => lead.hopping.length === 0);
  if (dead >= 0)
    throw invalid(
      `${problem.build ? "build." : ""}leads[${dead}].hopping`,
      "is zero, so the lead carries no waves; give it a hopping, or remove the lead",
    );
}

function checkSize({ size, hamiltonian, leads, energies, outputs, drive }: LatticeRequest): void {
  if ((drive?.frequencies.length ?? 0) * 2 * (size + hamiltonian.re.length + leads.length ** 2) > MAX_VALUES)
    throw invalid(
      "drive.photonEnergy",
      `would give over ${MAX_VALUES.toExponential(0)} numbers; ask for fewer`,
    );
  const modes = leads.reduce((sum, lead) => sum + lead.size, 0);
  const sizes = {
    scatteringMatrix: 2 * modes ** 2,
    waveFunctions: 2 * modes * size,
    localDensityOfStates: size,
    bondCurrents: leads.length * hamiltonian.re.length,
  };
  for (const [field, each] of Object.entries(sizes)) {
    if (outputs[field as keyof typeof sizes] && each * energies.length > MAX_VALUES)
      throw invalid(
        field,
        `could hold ${(each * energies.length).toExponential(1)} numbers, and the limit is ${MAX_VALUES.toExponential(0)}; ask for fewer energies`,
      );
  }
}

export function latticeSetting(problem: LatticeProblem): Setting {
  const {
    tolerance = DEFAULT_TOLERANCE,
    fermiLevel,
    temperature = 0,
    boundStates,
    levels,
    leadBands = false,
    build,
    bands,
  } = problem;
  const device = deviceFrom(problem);
  checkTasks(problem, device);
  const unit =
    2 **
    Math.round(
      Math.log2(
        Math.max(0, ...device.leads.map((lead) => lead.hopping.largest())) ||
          device.hamiltonian.largest() ||
          1,
      ),
    );
  const energies = problem.energies === undefined ? new Float64Array() : expand(problem.energies, "energies");
  const window =
    typeof boundStates === "object"
      ? boundStates
      : { from: -1e300 * Math.min(unit, 1), to: 1e300 * Math.min(unit, 1) };
  if (!(window.from < window.to)) throw invalid("boundStates", "is an empty window; give from below to");
  const wavenumbers = leadBands === true ? { from: -Math.PI, to: Math.PI, points: 121 } : leadBands;

  const request: LatticeRequest = {
    size: device.size,
    hamiltonian: device.hamiltonian.toWire(unit),
    leads: device.leads.map(({ size, cell, hopping, coupling }) => ({
      size,
      cell: cell.toWire(unit),
      hopping: hopping.toWire(unit),
      coupling: coupling.toWire(unit),
    })),
    energies: energies.map((energy) => energy / unit),
    outputs: Object.fromEntries(
      AT_ENERGIES.map((name) => [name, problem[name] === true]),
    ) as LatticeRequest["outputs"],
    reservoirs:
      fermiLevel === undefined
        ? null
        : {
            fermiLevel: fermiLevel / unit,
            levels: Float64Array.from(
              device.leads,
              (_, lead) => (fermiLevel - (problem.voltages?.[lead] ?? 0)) / unit,
            ),
            thermalEnergy: (temperature * EV_PER_KELVIN) / unit,
            density: problem.density === true,
          },
    drive: problem.drive ? driveOf(problem.drive, device, unit) : null,
    boundStates: boundStates ? [window.from / unit, window.to / unit] : null,
    levels: levels ? [levels.near / unit, levels.count] : null,
    leadWavenumbers: wavenumbers === false ? new Float64Array() : expand(wavenumbers, "leadBands"),
    crystal: build && bands ? blochModel(build, bands) : null,
    solver: problem.method?.solver ?? null,
    tolerance,
  };
  checkSize(request);
  const uncoupled = device.leads.flatMap(({ coupling }, lead) => (coupling.length > 0 ? [] : [lead]));
  const warnings = uncoupled.map((lead) => ({
    code: "uncoupled-lead",
    message: `Lead ${lead} is not coupled to the device, so it only reflects.`,
  }));
  const photonEnergies = problem.drive && expand(problem.drive.photonEnergy, "drive.photonEnergy");
  return { request, unit, energies, photonEnergies, positions: device.positions, warnings };
}

export function prepareLattice(problem: LatticeProblem): Job<LatticeResult> {
  const setting = latticeSetting(problem);
  return {
    request: { lattice: setting.request },
    finish: (response, backend) => assemble(setting, answer(response, "lattice"), backend),
  };
}
