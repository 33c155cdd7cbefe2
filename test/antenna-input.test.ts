import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import { monopole } from "../ts/src/papers/philip-gilbert.js";
import { workspace } from "./support/command.js";

const wire = {
  path: [
    [0, 0, 0],
    [0, 0, 30],
  ],
  current: 1,
};
const dipole = { kind: "antenna", lengthUnit: "mm", frequency: 1e9, currents: [wire], probes: [] } as const;
const quantum = monopole(0.034, "off", false);
const device = (change: object) => ({ ...quantum, device: { ...quantum.device, ...change } });

test.each([
  [
    { ...quantum, domain: { x: [0, 700] } },
    "device.build.shape",
    "absorbing layer begins; widen or remove domain.x",
  ],
  [{ ...quantum, domain: { y: [5000, 6000] } }, "device.build.shape", "outside the domain"],
  [{ ...quantum, walls: { xMin: 100 } }, "device.build.shape", "behind the wall at 100"],
  [{ ...quantum, frequency: 0 }, "frequency", "drive.photonEnergy: 0"],
  [{ ...quantum, walls: undefined }, "device.feeds", "add a ground plane"],
  [{ ...quantum, domain: { y: [-1e6, 1e6], z: [-1e6, 1e6] } }, "domain", "a smaller domain"],
  [device({ feeds: [[[0, 0, 0]], [[0, 0, 0]]] }), "device.feeds", "each of the 1 leads"],
  [device({ acVoltages: undefined }), "device.acVoltages", "nothing drives"],
  [device({ voltages: [0, 0] }), "device.voltages", "each of the 1 leads"],
  [device({ build: undefined, hamiltonian: { size: 1, entries: [] } }), "device.positions", "is missing"],
  [{ ...dipole, currents: undefined }, "currents", "or a device"],
  [{ ...dipole, feedback: "off" }, "feedback", "needs a device"],
  [{ ...dipole, currents: [{ ...wire, current: "cos(t)" }] }, "currents[0].current", "t"],
  [
    { ...dipole, currents: [{ ...wire, path: [wire.path[0], wire.path[0]] }] },
    "currents[0].path",
    "no length",
  ],
  [{ ...dipole, domain: { x: [-5, 5] }, probes: [[6, 0, 0]] }, "probes", "outside the domain"],
  [{ ...dipole, walls: { xMin: 1, xMax: -1 } }, "walls.xMax", "lower end first"],
  [{ ...dipole, walls: { xMin: 0 } }, "walls", "shorts it"],
  [{ ...dipole, regions: [{ permittivity: 2 }] }, "regions[0]", "one of box, sphere and cylinder"],
  [{ ...dipole, method: { spacing: 100 } }, "method.spacing", "cells to a wavelength"],
  [{ ...dipole, lengthUnit: "m", frequency: 1e14 }, "frequency", "check lengthUnit"],
])("antenna %# names the field and the cure", async (problem, field, cure) => {
  await expect(solve(problem as never)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});

test("the resolved method repeats the run", async () => {
  const first = await solve({ ...dipole, frequency: [1e9, 5e8] });
  expect(await solve({ ...dipole, frequency: [1e9, 5e8], method: first.method })).toEqual(first);
  expect(first.points[0].power.input).toBeGreaterThan(3 * first.points[1].power.input);
});

test("a coarse grid, a thin layer, a resonant cavity and gain are flagged", async () => {
  const cube = { xMin: -106, xMax: 106, yMin: -106, yMax: 106, zMin: 0, zMax: 30 };
  const changes = [
    { method: { spacing: 15 } },
    { method: { layer: 1, spacing: 3 } },
    { walls: cube, method: { spacing: 3 } },
  ];
  for (const change of changes)
    expect(await solve({ ...dipole, ...change })).toMatchObject({
      converged: false,
      warnings: [{ code: "tolerance-not-met" }],
    });
  const regions = [{ sphere: { center: [0, 0, 15], radius: 10 }, permittivity: "2 - i" }];
  expect(
    (await solve({ ...dipole, regions, method: { spacing: 5 }, tolerance: 0.5 })).warnings,
  ).toMatchObject([{ code: "gain" }]);
});

test("the command line writes the plots, tables and VTK files of a sweep over a flat device", () => {
  const build = { lattice: "square", shape: { x: [1, 2], y: [0, 1] }, leads: [{ direction: [-1, 0] }] };
  const problem = {
    kind: "antenna",
    frequency: [1e14, 2e14],
    walls: { xMin: 0 },
    device: { build, fermiLevel: -1.5, acVoltages: [1e-3] },
    feedback: "off",
    probes: { x: { from: 0, to: 4, points: 5 }, y: [-1, 0, 1], z: 0 },
  };
  const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(problem) });
  expect(sommerfeld("run", "a.json")).toMatchObject({ status: 0, stderr: "" });
  const read = (name: string) => readFileSync(join(folder, "results", name), "utf8");
  expect(readdirSync(join(folder, "results"))).toEqual(
    expect.arrayContaining(["points", "far-field", "charge", "current"].map((name) => `a.${name}.csv`)),
  );
  expect(read("a.field.1.vtr")).toMatch(/WholeExtent="0 4 0 2 0 0".*Name="Ez_abs"/s);
  expect(read("a.report.html")).toMatch(
    /Input impedance.*Charge.*Directivity over the sphere.*Electric field/s,
  );
  expect(read("a.report.html").replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined/);
});
