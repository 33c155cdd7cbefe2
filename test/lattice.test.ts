/** Scattering on lattices: hard leads, symmetries, and the agreement of the solvers. */
import fc from "fast-check";
import { buildLattice, type ComplexArray } from "sommerfeld";
import { expect, test } from "vitest";
import { nearestEigenvalues } from "../bench/baseline/eigen.js";
import { helmholtzInEngine } from "../bench/baseline/engine.js";
import { chain, ends, kaneMele, randomDevice, twoChains } from "./support/lattices.js";
import { expectRelative, expectWithin, maxDifference, onBothBackends } from "./support/solving.js";
import { distance } from "./support/spectral.js";

const SOLVERS = ["sparse", "recursion", "dense"] as const;

function unitarityDefect(rows: ComplexArray[] = []) {
  const overlap = (a: ComplexArray, b: ComplexArray) =>
    Math.hypot(
      a.re.reduce((sum, re, k) => sum + re * b.re[k] + a.im[k] * b.im[k], a === b ? -1 : 0),
      a.re.reduce((sum, re, k) => sum + re * b.im[k] - a.im[k] * b.re[k], 0),
    );
  return Math.max(0, ...rows.flatMap((a) => rows.map((b) => overlap(a, b))));
}

const devices = fc.record({
  size: fc.integer({ min: 1, max: 60 }),
  widths: fc.array(fc.constantFrom(1, 2, 3, 5, 18), { minLength: 1, maxLength: 4 }),
  rank: fc.constantFrom(1, 2, 99),
  imaginary: fc.constantFrom(0, 1),
  seed: fc.nat(),
});

onBothBackends("a lattice", ({ runLattice: run, backend }) => {
  test("of two sites has the transmission of its Green function", async () => {
    const { points } = await run({
      hamiltonian: {
        size: 2,
        entries: [
          [0, 0, 0.5],
          [0, 1, -1],
        ],
      },
      leads: [chain(0), chain(1)],
      energies: [0, 0.5, 3],
    });
    for (const { energy, transmission } of points)
      expectWithin(transmission[1][0], energy > 2 ? 0 : (4 - energy ** 2) / (4.25 - energy ** 2), 1e-14);
  });

  test("has a unitary S, Onsager's symmetry, and one answer from every solver", () =>
    fc.assert(
      fc.asyncProperty(devices, async (shape) => {
        const asked = { energies: [-0.9, 0, 0.4], scatteringMatrix: true, waveFunctions: true };
        const [first, ...others] = await Promise.all(
          SOLVERS.map((solver) => run({ ...randomDevice(shape), ...asked, method: { solver } })),
        );
        const reversed = await run({ ...randomDevice({ ...shape, imaginary: -shape.imaginary }), ...asked });
        for (const [
          n,
          { scatteringMatrix = [], waveFunctions = [], transmission },
        ] of first.points.entries()) {
          expect(unitarityDefect(scatteringMatrix)).toBeLessThan(1e-10);
          for (const [to, row] of transmission.entries())
            expect(
              maxDifference(
                row,
                reversed.points[n].transmission.map((back) => back[to]),
              ),
            ).toBeLessThan(1e-10);
          for (const { points } of others) {
            for (const [i, row] of scatteringMatrix.entries())
              expect(distance(row, points[n].scatteringMatrix?.[i] as ComplexArray)).toBeLessThan(1e-10);
            for (const [i, psi] of waveFunctions.entries())
              expect(distance(psi, points[n].waveFunctions?.[i] as ComplexArray)).toBeLessThan(1e-9);
          }
        }
      }),
      { seed: 4, numRuns: 60 },
    ));

  test("of two uncoupled chains opens at its band edge", async () => {
    const { points } = await run({
      hamiltonian: { size: 2, entries: [] },
      leads: [twoChains, twoChains],
      energies: [-2 - 1e-12, -2, -2 + 1e-12],
    });
    for (const [i, expected] of [0, 0, 2].entries())
      expectWithin(points[i].transmission[1][0], expected, 1e-9);
  });

  test("has finite values on the band edges of a lead with no closed form", async () => {
    const dimers = {
      vectors: [[1]],
      sites: [[0], [0.5]],
      bonds: [
        { cell: [0], to: 1 },
        { cell: [1], from: 1, value: -0.5 },
      ],
    };
    const energies = [0.5, 1.5].flatMap((edge) => [edge - 1e-12, edge, edge + 1e-12]);
    const { points } = await run({
      build: { lattice: dimers, shape: { x: [0, 3.5] }, leads: ends },
      energies,
    });
    for (const [i, expected] of [
      [0, 0],
      [2, 1],
      [3, 1],
      [5, 0],
    ])
      expectWithin(points[i].transmission[1][0], expected, 1e-6);
    for (const i of [1, 4]) expectWithin(Math.abs(points[i].transmission[1][0] - 0.5), 0.5, 1e-6);
  });

  test.each(SOLVERS)("of Kane and Mele carries two degenerate edge modes (%s)", async (solver) => {
    const { points } = await run({
      build: kaneMele,
      energies: [0, 1e-9, 0.1, -0.3],
      scatteringMatrix: true,
      method: { solver },
    });
    for (const { transmission, scatteringMatrix } of points) {
      expectWithin(transmission[1][0], 2, 1e-7);
      expect(unitarityDefect(scatteringMatrix)).toBeLessThan(1e-7);
    }
  });

  test.each([
    ["a diamond chain, on its flat band", [[0], [0.5, 0.5], [0.5, -0.5]], 1, 0, 1],
    ["a stub chain, on its flat band", [[0], [0.5], [0, 0.5]], 1, 0, 0],
    ["a stub chain, beside it", [[0], [0.5], [0, 0.5]], 1, 1.5, 1],
  ])("is right for %s", async (_, sites, period, energy, expected) => {
    for (const solver of SOLVERS) {
      const build = { lattice: { vectors: [[period]], sites }, shape: { x: [0, 3.7] }, leads: ends };
      expectWithin(
        (await run({ build, energies: energy, method: { solver } })).points[0].transmission[1][0],
        expected,
        1e-7,
      );
    }
  });

  test.each([
    ["Lieb", { vectors: [[1], [0, 1]], sites: [[0], [0.5], [0, 0.5]] }, [0, 3]],
    ["zigzag", "honeycomb", [0.1, 10.5]],
  ] as const)(
    "of a %s ribbon has its one mode at zero energy, where the band is flat",
    async (_, lattice, y) => {
      const { points } = await run({
        build: { lattice, shape: { x: [0, 5.6], y }, leads: ends },
        energies: [0, 1e-12, 1e-3],
      });
      for (const { transmission } of points) expectWithin(transmission[1][0], 1, 1e-6);
    },
  );

  test.each(SOLVERS)(
    "is decoupled by a lead whose cut end holds a state at the energy (%s)",
    async (solver) => {
      // That state takes the site that it touches out of the chain, and so cuts it.
      const topological = {
        cell: [
          [0, -0.4],
          [-0.4, 0],
        ],
        hopping: [
          [0, -1],
          [0, 0],
        ],
        coupling: [[0, 0, -1]],
      } as const;
      const { points } = await run({
        hamiltonian: { size: 1, entries: [] },
        leads: [chain(0), chain(0), topological],
        energies: [0, 1e-9, 1e-3],
        method: { solver },
      });
      for (const { energy, transmission } of points)
        expectWithin(transmission[1][0], ((2 * energy) / 0.84) ** 2, 1e-5 * energy ** 2 * 1e3 + 1e-28);
    },
  );

  test.each([0, 0.04])(
    "has an S that is continuous on a plateau, in a field of %s",
    async (magneticField) => {
      const build = {
        lattice: "square",
        shape: { x: [0, 4], y: [0, 2] },
        disorder: 1,
        magneticField,
        leads: ends,
      } as const;
      const { points } = await run({
        build,
        energies: { from: -0.4, to: 0.4, points: 200 },
        scatteringMatrix: true,
      });
      for (const [n, { scatteringMatrix = [] }] of points.slice(1).entries()) {
        expect(scatteringMatrix).toHaveLength(6);
        for (const [i, row] of scatteringMatrix.entries())
          expect(distance(row, points[n].scatteringMatrix?.[i] as ComplexArray)).toBeLessThan(0.05);
      }
    },
  );

  test.each([1, 1e20, 1e-20])("with leads unlike its coupling is the same on the scale %s", async (scale) => {
    const lead = (coupling: number) => ({
      cell: [[-scale]],
      hopping: [[2 * scale]],
      coupling: [[0, 0, coupling * scale] as const],
    });
    const { points } = await run({
      hamiltonian: { size: 1, entries: [[0, 0, -2 * scale]] },
      leads: [lead(3), lead(4)],
      energies: -scale,
      localDensityOfStates: true,
    });
    expectWithin(points[0].transmission[1][0], 0.915739, 1e-6);
    expectRelative(points[0].localDensityOfStates?.[0], 12.5 / (Math.PI * (1 + 12.5 ** 2) * scale), 1e-12);
  });

  test("takes a lead wider than itself", async () => {
    const wide = {
      cell: [
        [0, -1, 0],
        [-1, 0, -1],
        [0, -1, 0],
      ],
      hopping: [
        [-1, 0, 0],
        [0, -1, 0],
        [0, 0, -1],
      ],
      coupling: [[1, 0, -1]],
    } as const;
    const { points } = await run({
      hamiltonian: { size: 1, entries: [] },
      leads: [chain(0), wide],
      energies: 0,
    });
    expectWithin(points[0].transmission[1][0], (4 * Math.SQRT1_2) / (1 + Math.SQRT1_2) ** 2, 1e-13);
  });

  test("keeps the relative accuracy of a tiny transmission", async () => {
    for (const solver of SOLVERS) {
      const { points } = await run({
        build: {
          lattice: "chain",
          shape: { x: [1, 200] },
          onsite: 2.5,
          leads: ends.map((lead) => ({ ...lead, onsite: 0 })),
        },
        energies: 0,
        method: { solver },
      });
      expectRelative(points[0].transmission[1][0], (36 / 25) * 4 ** -200, 1e-10);
    }
  });

  test("is clean at the band centre, where every part of it is singular", async () => {
    const { points } = await run({
      build: { lattice: "square", shape: { x: [0, 40], y: [0, 28] }, leads: ends },
      energies: [0, 1e-11],
      method: { solver: "sparse" },
    });
    for (const { transmission } of points) expectWithin(transmission[1][0], 29, 1e-10);
  });

  test("has bond currents that add up to the transmission, and a noise of T(1 - T)", async () => {
    const build = {
      lattice: "square",
      shape: { x: [0, 12], y: [0, 5] },
      disorder: 2,
      magneticField: 0.02,
      leads: ends,
    } as const;
    const { points, bonds, positions } = await run({
      build,
      energies: [-3.6, -1],
      bondCurrents: true,
      shotNoise: true,
    });
    for (const { bondCurrents = [], transmission } of points) {
      const side = (orbital = 0) => Number((positions?.x[orbital] ?? 0) > 6.5);
      expectWithin(
        bondCurrents[0].reduce(
          (sum, current, b) => sum + current * (side(bonds?.to[b]) - side(bonds?.from[b])),
          0,
        ),
        transmission[1][0],
        1e-12,
      );
    }
    const [{ transmission, shotNoise, modes }] = points;
    expect(modes[0].incoming).toHaveLength(1);
    expectWithin(shotNoise?.[1][0], transmission[1][0] * (1 - transmission[1][0]), 1e-12);
  });

  test("in a field passes every edge mode on to the next lead, whatever the leads' directions", async () => {
    const directions = [
      [-1, 0],
      [0, 1],
      [1, 0],
      [0, -1],
    ];
    const build = {
      lattice: "square",
      shape: [
        { x: [-22, 22], y: [-14, 14] },
        { x: [-14, 14], y: [-22, 22] },
      ],
      magneticField: 0.04,
      leads: directions.map((direction) => ({ direction })),
    } as const;
    const { points } = await run({ build, energies: -3.5 });
    const [next, other] = [points[0].transmission[1][0], points[0].transmission[3][0]];
    expectWithin(next, 1, 1e-6);
    expectWithin(other, 0, 1e-6);
  });

  test("is the same from its built matrices, and its leads have the bands of a strip", async () => {
    const build = {
      lattice: "square",
      shape: { x: [0, 5], y: [1, 4] },
      onsite: ({ x, random }: { x: number; random: number }) => (x > 2 && x < 5 ? random : 0),
      seed: 3,
      leads: ends,
    } as const;
    const [direct, listed] = await Promise.all(
      [{ build }, buildLattice(build)].map((device) => run({ ...device, energies: -1, leadBands: 0.3 })),
    );
    expect(listed.points).toEqual(direct.points);
    expect(direct.points[0].transmission[1][0]).toBeLessThan(2.999);
    for (const [n, band] of direct.leadBands?.energies[1].entries() ?? [])
      expectWithin(band[0], -2 * Math.cos(0.3) - 2 * Math.cos((Math.PI * (n + 1)) / 5), 1e-13);
  });

  test("has one sparse solution on one thread and on three", async () => {
    const [one, three] = await Promise.all(
      [1, 3].map((threads) =>
        helmholtzInEngine({ sides: [22, 24, 26], wavenumber: 0.3, eigenvalues: null }, backend, threads),
      ),
    );
    expect(distance(one, three)).toBeLessThan(1e-11);
    expect(three.re[2]).toBeLessThan(1e-14);
  });

  test("has the eigen-solver agree with the TypeScript baseline", async () => {
    const request = { sides: [7, 9, 12], wavenumber: 0.3, eigenvalues: 5 };
    expect(distance(await helmholtzInEngine(request, backend, 2), nearestEigenvalues(request))).toBeLessThan(
      1e-10,
    );
  });
});
