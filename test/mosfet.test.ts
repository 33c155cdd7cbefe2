/** Self-consistent devices in two dimensions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { doubleGateMosfet, solve } from "sommerfeld";
import { expect, test } from "vitest";
import { workspace } from "./support/command.js";
import { capacitor } from "./support/devices.js";
import { expectRelative, expectWithin, maxDifference, onBothBackends } from "./support/solving.js";

const simple = { body: { mass: 0.25, permittivity: 11.7 }, workFunction: 4.32 };

onBothBackends("a gated device", ({ runDevice, attemptDevice }) => {
  test("that is uniform along x is the capacitor of its cross section", async () => {
    const valleys = ["z", "y", "x"].map((axis) => ({
      mass: { x: 0.19, y: 0.19, z: 0.19, [axis]: 0.916 },
      degeneracy: 2,
    }));
    const expected = capacitor(valleys, 4.5 - 4.07 - 0.7);
    const x = [0, 4];
    const { points } = await runDevice({
      regions: [{ x, z: [0, 3], material: "Si", bandEdge: 0 }],
      insulators: [
        [-1, 0],
        [3, 4],
      ].map((z) => ({ x, z, material: "SiO2" })),
      gates: [
        { x, z: [-3, -1], workFunction: 4.5 },
        { x, z: 4, workFunction: 4.5, voltage: 0.7 },
      ],
      gateVoltage: 0.7,
      fermiLevel: 0,
      tolerance: 1e-5,
      probes: [[1, 1.5]],
    });
    expectRelative(points[0].sheetDensity[3], 1e14 * expected.sheet, 1e-4);
    expectWithin(points[0].profile.potential[0], expected.middle, 2e-5);
    expectWithin(points[0].valleys[0].subbands[0][3], expected.lowest, 2e-5);
  });

  test("has one current through every cross section, none without a bias, and the opposite for the opposite bias", async () => {
    const { points } = await runDevice(
      doubleGateMosfet({ ...simple, bias: [0, 0.3, -0.3], gateVoltage: [-0.2, 0.1], tolerance: 0.02 }),
    );
    for (const { bias, current, sectionCurrents } of points)
      if (bias === 0) expect([current, ...sectionCurrents].every((value) => value === 0)).toBe(true);
      else for (const section of sectionCurrents) expectRelative(section, current, 1e-10);
    // Seen from the drain, the gate at -0.2 V is at 0.1 V.
    expectRelative(points[4].current, -points[3].current, 1e-3);
  });

  test("flags every point that an iteration left unfinished", async () => {
    const result = await attemptDevice(
      doubleGateMosfet({ ...simple, bias: 0.4, gateVoltage: [0.4, 1.2], method: { maxIterations: 2 } }),
    );
    expect([result.converged, ...result.points.map(({ converged }) => converged)]).toEqual([
      false,
      false,
      false,
    ]);
    expect(result.warnings).toMatchObject([
      { code: "not-converged", message: expect.stringMatching(/gate 0.4.*gate 1.2/) },
    ]);
  });
});

test("the swing stays above the thermal limit and nears it for a long gate, while DIBL fades", async () => {
  const gateVoltage = { from: 0, to: 0.6, points: 7 };
  const [short, long] = await Promise.all(
    [9, 40].map(
      async (gateLength) =>
        (
          await solve(
            doubleGateMosfet({ ...simple, gateLength, bias: [0.2, 0.4], gateVoltage, tolerance: 0.01 }),
          )
        ).transistor,
    ),
  );
  for (const { subthresholdSwing } of [...short.transfer, ...long.transfer])
    expect(subthresholdSwing).toBeGreaterThan(59.5);
  expect(long.transfer[0].subthresholdSwing).toBeLessThan(59.7);
  expect(short.transfer[0].subthresholdSwing).toBeGreaterThan(70);
  expect(short.dibl).toBeGreaterThan(10 * long.dibl);
  const [{ thresholdVoltage, bias }] = short.transfer;
  const { points } = await solve(doubleGateMosfet({ ...simple, bias, gateVoltage: thresholdVoltage }));
  expectRelative(points[0].current, 100 / 9, 0.03);
});

test("a cold start at the highest voltages, a sweep to them and real space all give one answer", async () => {
  const at = async (options: object) => {
    const result = await solve(doubleGateMosfet({ ...simple, bias: 0.6, gateVoltage: 1.2, ...options }));
    expect(result.converged).toBe(true);
    return result.points.at(-1);
  };
  const cold = await at({});
  for (const other of [await at({ gateVoltage: [0.4, 0.8, 1.2] }), await at({ method: { space: "real" } })]) {
    expectRelative(other.current, cold.current, 1e-3);
    expect(maxDifference(other.profile.potential, cold.profile.potential)).toBeLessThan(1e-3);
  }
});

test("silicon whose source has lost its barrier converges by ramping the gate", async () => {
  const { converged, points } = await solve(
    doubleGateMosfet({ bias: 0.3, gateVoltage: 1.2, tolerance: 0.01 }),
  );
  const [lowest] = points[0].valleys[0].subbands;
  expect([converged, Math.max(...lowest) - lowest[0] < 0.02]).toEqual([true, true]);
});

test("the command writes the curves, the maps and a file for ParaView", () => {
  const problem = doubleGateMosfet({
    ...simple,
    bias: 0.1,
    gateVoltage: [0.2, 0.5],
    probes: { x: { from: 0, to: 28.8, points: 5 }, z: [0, 1, 2] },
    tolerance: 0.02,
  });
  const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(problem) });
  expect(sommerfeld("run", "a.json")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Threshold +0\.\d+ V/),
  });
  const read = (name: string) => readFileSync(join(folder, "results", `a.${name}`), "utf8");
  expect(read("iv.csv")).toMatch(/^bias \(V\),gate \(V\),current \(A\/m\).*\n0.1,0.2,/);
  expect(read("profile.csv").trim().split("\n")).toHaveLength(31);
  expect(read("field.vtu")).toMatch(/NumberOfPoints="15" NumberOfCells="8".*"density_1"/s);
  expect(read("report.html")).toMatch(/Transfer curve.*Electron density.*Subbands/s);
});
