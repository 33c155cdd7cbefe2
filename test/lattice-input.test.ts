/** Lattice builders, Wannier90 files, and what bad input is told. */
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { buildLattice, readWannier90, solve } from "sommerfeld";
import { describe, expect, test } from "vitest";
import { workspace } from "./support/command.js";
import { chain, ends } from "./support/lattices.js";
import { expectWithin, maxDifference } from "./support/solving.js";

const matrices = {
  kind: "lattice",
  hamiltonian: { size: 2, entries: [[0, 1, -1]] },
  leads: [chain(0), chain(1)],
  energies: 0,
} as const;
const strip = { lattice: "square", shape: { x: [0, 3], y: [0, 2] }, leads: ends } as const;
const entries = (...list: unknown[]) => ({ hamiltonian: { size: 2, entries: list } });
const lead = (change: object) => ({ leads: [chain(0), { ...chain(1), ...change }] });
const build = (change: object) => ({
  hamiltonian: undefined,
  leads: undefined,
  build: { ...strip, ...change },
});

test.each([
  [entries([0, 2, 1]), "hamiltonian.entries[0][1]", "from 0 to 1"],
  [entries([0, 1]), "hamiltonian.entries[0]", "[row, column, value]"],
  [entries([0, 1, null]), "hamiltonian.entries[0][2]", "matrix element"],
  [entries([0, 0, { re: 1, im: 0.1 }]), "hamiltonian.entries", "make [0, 0] real"],
  [entries([0, 1, 1], [1, 0, 2]), "hamiltonian.entries", "not Hermitian"],
  [entries([0, 1, 1], [0, 1, 1]), "hamiltonian.entries", "twice"],
  [
    lead({
      cell: [
        [0, 1],
        [0, 0],
      ],
      hopping: [
        [1, 0],
        [0, 1],
      ],
    }),
    "leads[1].cell",
    "not Hermitian",
  ],
  [lead({ hopping: [[0]] }), "leads[1].hopping", "remove the lead"],
  [lead({ hopping: [[1, 0]] }), "leads[1].hopping[0]", "a row of 1"],
  [lead({ coupling: [[1, 0, 1]] }), "leads[1].coupling[0][0]", "lead's orbital"],
  [{ energies: undefined }, "energies", "is missing"],
  [{ leads: [] }, "energies", "attach one"],
  [{ density: true }, "density", "fermiLevel"],
  [{ fermiLevel: 0, voltages: [1] }, "voltages", "each of the 2 leads"],
  [{ build: strip }, "hamiltonian", "remove one"],
  [build({ lattice: "sqare" }), "build.lattice", "square"],
  [build({ shape: { x: [0, 3] } }), "build.shape", "no end along y"],
  [build({ shape: { x: [0.2, 0.3], y: [0, 1] } }), "build.shape", "holds no site"],
  [build({ shape: { x: [0, 1e6], y: [0, 1e6] } }), "build.shape", "too many for the memory"],
  [build({ onsite: "i*x" }), "build.onsite", "not Hermitian"],
  [build({ onsite: "1/x" }), "build.onsite", "finite everywhere"],
  [
    build({
      onsite: [
        [0, 1],
        [1, 0],
      ],
      hopping: [[1]],
    }),
    "build.hopping",
    "2 by 2",
  ],
  [build({ leads: [{ direction: [0, 0] }] }), "build.leads[0].direction", "is zero"],
  [build({ leads: [{ direction: [1, 0], within: { x: [0, 1] } }] }), "build.leads[0].within", "outer edge"],
  [
    build({
      lattice: {
        vectors: [
          [1, 1],
          [2, 2],
        ],
      },
    }),
    "build.lattice.vectors",
    "not independent",
  ],
  [build({ lattice: { wannier90: { hr: "a" } } }), "build.lattice.wannier90", "readWannier90"],
  [{ hamiltonian: { size: 2e5, entries: [] }, method: { solver: "dense" } }, "", "GB of memory"],
])("a lattice with %j names the field and the cure", async (change, field, cure) => {
  await expect(solve({ ...matrices, ...change } as never)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});

test("a job too large for WebAssembly is refused before it starts", async () => {
  const cube = { lattice: "cubic", shape: { x: [0, 84], y: [0, 84], z: [0, 84] } } as const;
  await expect(
    solve({ kind: "lattice", build: cube, levels: { near: 0, count: 1 } }, { backend: "wasm" }),
  ).rejects.toThrow("GB of memory");
});

test("a partner that is given too counts once", async () => {
  const { points } = await solve({
    ...matrices,
    hamiltonian: {
      size: 2,
      entries: [
        [0, 1, "i"],
        [1, 0, { im: -1 }],
      ],
    },
  });
  expectWithin(points[0].transmission[1][0], 1, 1e-14);
});

test("shapes hold the sites that they should, and a seed fixes the disorder", () => {
  const count = (change: object) =>
    buildLattice({ lattice: "square", shape: { circle: { radius: 5 } }, ...change }).hamiltonian.size;
  expect([count({}), count({ holes: "x - 0.5" }), count({ holes: { circle: { radius: 1 } } })]).toEqual([
    81, 46, 76,
  ]);
  expect([
    count({
      shape: {
        polygon: [
          [0, 0],
          [4, 0],
          [0, 4],
        ],
      },
    }),
    count({ lattice: "cubic" }),
    count({ spacing: 5 }),
  ]).toEqual([15, 515, 5]);
  const levels = (seed: number) =>
    buildLattice({
      lattice: "chain",
      shape: { x: [1, 4000] },
      hopping: 0,
      disorder: 2,
      seed,
    }).hamiltonian.entries.map(([, , value]) => value as number);
  expect(levels(1)).toEqual(levels(1));
  const mean = (value: (level: number, i: number) => number) =>
    levels(1).reduce((sum, level, i) => sum + value(level, i), 0) / 4000;
  const other = levels(2);
  expect(
    maxDifference(
      [mean((level) => level), mean((level) => level ** 2), mean((level, i) => level * other[i])],
      [0, 1 / 3, 0],
    ),
  ).toBeLessThan(0.03);
});

test("graphene has its Dirac point", async () => {
  const { bands } = await solve({
    kind: "lattice",
    build: { lattice: "honeycomb" },
    bands: {
      path: [
        [0, 0],
        [2 / 3, 1 / 3],
      ],
      steps: 2,
    },
  });
  expect(maxDifference(bands?.energies[1] ?? [], [3, 2, 0])).toBeLessThan(1e-12);
});

const SMALL = "comment\n1\n3\n2 1 2\n-2 0 0 1 1 0.0 1.0\n0 0 0 1 1 0.25 0.0\n2 0 0 1 1 0.0 -1.0\n";

test("a Wannier90 file gives H(k) = Σ H(R) exp(ikR) over the degeneracies", async () => {
  const { bands } = await solve({
    kind: "lattice",
    build: { lattice: readWannier90(SMALL) },
    bands: { path: [[0.05]] },
  });
  expectWithin(bands?.energies[0][0], 0.25 + Math.sin(0.2 * Math.PI), 1e-14);
});

test.each([
  [SMALL.slice(0, -22), "cut short"],
  [SMALL.replace("0.25", "NaN"), "line 6"],
  [SMALL.replace("-1.0", "-1.5"), "not Hermitian"],
  [SMALL.replace("0 0 0 1 1", "0 0 0 1 2"), "out of range"],
  [`${SMALL}3 0 0 1 1 0 0\n`, "goes on past"],
])("a faulty Wannier90 file is refused: %#", (text, fault) =>
  expect(() => readWannier90(text)).toThrow(fault),
);

const SILICON = "../shared/data/Si2_valence_";
describe.skipIf(!existsSync(`${SILICON}hr.dat`))("the silicon files", () => {
  const numbers = (name: string) =>
    readFileSync(SILICON + name, "utf8")
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number))
      .filter((row) => row.length > 1);
  const lattice = () => readWannier90(readFileSync(`${SILICON}hr.dat`), readFileSync(`${SILICON}wsvec.dat`));

  test.each(["native", "wasm"] as const)("give Wannier90's own bands (%s)", async (backend) => {
    const [path, expected] = [
      numbers("band.kpt").map((row) => row.slice(0, 3)),
      numbers("band.dat").map(([, energy]) => energy),
    ];
    const miss = async (given: ReturnType<typeof lattice>) => {
      const { bands } = await solve(
        { kind: "lattice", build: { lattice: given }, bands: { path } },
        { backend },
      );
      return maxDifference(bands?.energies.flatMap((band) => [...band]) ?? [], expected);
    };
    expect(await miss(lattice())).toBeLessThan(1e-4);
    expectWithin(await miss(readWannier90(readFileSync(`${SILICON}hr.dat`))), 0.068, 1e-3);
  });

  test("make a clean wire that passes every band crossing the energy, from a problem file", () => {
    const shape = { x: [0, 9], y: [0, 1], z: [0, 1] };
    const problem = {
      kind: "lattice",
      build: { lattice: { wannier90: { hr: resolve(`${SILICON}hr.dat`) } }, shape, leads: ends },
      energies: [-3, 1, 3.1],
      leadBands: { from: -Math.PI, to: Math.PI, points: 401 },
    };
    const { status, stdout, stderr } = workspace({ "a.json": JSON.stringify(problem) }).sommerfeld(
      "run",
      "a.json",
      "--json",
    );
    expect([status, stderr]).toEqual([0, ""]);
    const { points, leadBands } = JSON.parse(stdout);
    for (const { energy, transmission } of points) {
      const rising = (band: number[]) =>
        band.filter((level, i) => level > energy && band[i - 1] <= energy).length;
      expectWithin(
        transmission[1][0],
        leadBands.energies[0].map(rising).reduce((a: number, b: number) => a + b),
        1e-8,
      );
    }
    expect(points.some(({ transmission }: { transmission: number[][] }) => transmission[1][0] > 0.5)).toBe(
      true,
    );
  });
});
