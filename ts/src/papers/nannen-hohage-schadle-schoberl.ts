/** Sound and light in three dimensions. The meshes are ours, and far coarser than the paper's. */
import { fileURLToPath } from "node:url";
import { type MeshData, type ResonancesProblem, type ResonancesResult, readGmsh } from "../api.js";
import { runGmsh } from "../io/gmsh/program.js";
import { type Check, notReproduced, published, reference } from "./checks.js";
import { abs, type Complex, complex } from "./exact/complex.js";
import { magneticDipole } from "./exact/dipoles.js";
import { entries, l2Norm, maxNorm, misses, spectrumError } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";
import { cube, globe, type Scattering, type ScatteringMethod, sphere } from "./structures.js";

async function meshed(name: string): Promise<MeshData> {
  return readGmsh(
    await runGmsh(fileURLToPath(new URL(`../../examples/solids/${name}.geo`, import.meta.url))),
  );
}

const size = ({ discretization }: Pick<ResonancesResult, "discretization">): string =>
  `${discretization.unknowns} unknowns`;

const hertz = (k: number): number => (343 * k) / (2 * Math.PI);
const search = { kind: "resonances", probes: [] } as const;
const hardWalls = { physics: "acoustic", groups: { walls: { wall: "neumann" } } } as const;
const lowest = { re: [2, 2.25], im: [-0.05, 0] };

async function* resonator({ run }: Lab): Findings {
  const problem = { ...search, ...hardWalls, mesh: await meshed("resonator") };
  const result = await run({ ...problem, window: lowest });
  const [{ wavenumber, q }] = result.resonances;
  yield published.within(`frequency in Hz, with ${size(result)}`, hertz(wavenumber.re), 115.8, 0.3);
  yield reference.relative("Im κ", wavenumber.im, -0.0016245, 0.03);
  yield published.relative("Re κ / (2 |Im κ|)", q, 631, 0.05);
  yield notReproduced("Q as it is defined, Re κ / |Im κ|", {
    published: 631,
    actual: 2 * q,
    reason: "the printed definition has probably lost a factor of 2.",
  });
  const { resonances } = await run({ ...problem, window: { re: [32, 36], im: [-0.5, 0] } });
  const third = resonances.filter((mode) => Math.abs(mode.wavenumber.re / (2.081576 / 0.062) - 1) < 2e-3);
  yield reference.within("modes near the closed ball's first", resonances.length, 3, 0);
  yield published.within("multiplicity of those that the neck leaves in place", third.length, 2, 0);
}

async function* nineResonators({ attempt }: Lab): Findings {
  const problem = { ...hardWalls, mesh: await meshed("resonators"), method: { order: 4, grading: 1 } };
  const result = await attempt({ ...search, ...problem, window: lowest });
  const pitches = result.resonances.map(({ wavenumber }) => hertz(wavenumber.re));
  yield published.within(`resonances, with ${size(result)}`, pitches.length, 9, 0);
  for (const [name, actual, printed] of [
    ["lowest", pitches[0], 114.8],
    ["highest", pitches[8], 116.1],
  ] as const)
    yield published.relative(`${name} frequency in Hz, at our spacing of 0.2`, actual, printed, 0.01);
  yield notReproduced("highest Q", {
    published: 864765,
    actual: maxNorm(result.resonances.map(({ q }) => q)),
    reason: "it depends on the spacing, which the paper does not give.",
  });
}

const MOMENT = [4 * Math.PI, 4 * Math.PI, 4 * Math.PI];

interface DipoleCase {
  /** The wall, and the open boundary. */
  figures: NonNullable<ScatteringMethod["domain"]>[];
  position: number[];
  wavenumber: number;
  probes: number[][];
  interior: ScatteringMethod;
  kappa0: number;
  /** The paper's N, which is one less than `modes`. The last should reach the interior's error. */
  truncations: number[];
  /** That the interior allows. */
  accuracy: number;
}

/** Errors are relative, in the mean square over the probes. */
async function* dipole(
  { attempt }: Lab,
  { figures, position, wavenumber, probes, interior, kappa0, truncations, accuracy }: DipoleCase,
): Findings {
  const wall = { wall: "conductor", data: { magneticDipole: { position, moment: MOMENT } } } as const;
  const [shapes, domain] = [[{ ...figures[0], ...wall }], figures[1]];
  const exact = probes.flatMap((probe) =>
    magneticDipole(
      wavenumber,
      MOMENT,
      probe.map((x, i) => x - position[i]),
    ),
  );
  const distance = (field: Complex[], other = exact): number =>
    l2Norm(misses(field, other)) / l2Norm(exact.map(abs));
  const solved = async (
    problem: Partial<Scattering>,
    method: ScatteringMethod = {},
  ): Promise<[Complex[], string]> => {
    const result = await attempt({
      kind: "scattering",
      wavenumber,
      probes,
      farField: [],
      ...problem,
      method: { ...interior, ...method },
    });
    return [entries(result.points[0].field), size(result)];
  };
  const [closed] = await solved({ background: wall, shapes: [{ ...domain, index: 1 }, ...shapes] });
  const [absorbed] = await solved({ shapes }, { domain, boundary: "absorbing" });
  const runs: [Complex[], string][] = [];
  for (const n of truncations) runs.push(await solved({ shapes }, { domain, kappa0, modes: n + 1 }));
  const [[best, unknowns], last] = [runs[runs.length - 1], truncations[truncations.length - 1]];
  yield reference.atMost(`error at N = ${last}`, distance(best), accuracy);
  // Each mode must divide the error by 1.5, until it is within twice the interior's.
  const errors = runs.map(([field]) => distance(field));
  for (let i = 1; i < errors.length; i++) {
    const bound = Math.max(
      errors[i - 1] / 1.5 ** (truncations[i] - truncations[i - 1]),
      2 * distance(closed),
    );
    yield reference.atMost(
      `error at N = ${truncations[i]}, after ${errors[i - 1].toExponential(1)}`,
      errors[i],
      bound,
    );
  }
  yield published.atMost(
    `error at N = ${last} over that with exact outer data, with ${unknowns}`,
    distance(best) / distance(closed),
    1,
    1,
  );
  yield published.atLeast(
    `error of the first-order condition over that at N = ${last}`,
    distance(absorbed) / distance(best),
    1,
  );
}

/** Points between two surfaces, which `norm` measures. */
function between(inner: number, outer: number, norm: (point: number[]) => number): number[][] {
  return globe(200).map((point, i) =>
    point.map((x) => (x * (inner + (outer - inner) * (0.05 + 0.9 * ((0.618 * i) % 1)))) / norm(point)),
  );
}

function shell(lab: Lab): Findings {
  return dipole(lab, {
    figures: [sphere(5), sphere(6)],
    position: [0, 0, 0],
    wavenumber: 1,
    probes: between(5, 6, l2Norm),
    interior: lab.full ? { order: 6, spacing: 3.1 } : { order: 4, spacing: 7 },
    kappa0: 10,
    truncations: lab.full ? [0, 1, 2, 3, 4] : [0, 2],
    accuracy: lab.full ? 1e-4 : 0.1,
  });
}

/** At half the paper's wavenumber. */
function cubes(lab: Lab): Findings {
  return dipole(lab, {
    figures: [cube(6), cube(6.4)],
    position: [1, 1.5, -1],
    wavenumber: 2.5,
    probes: between(3, 3.2, maxNorm),
    interior: { order: 4, spacing: 1.5, grading: 0 },
    kappa0: 12.5,
    truncations: [0, 2, 4, 6],
    accuracy: 0.05,
  });
}

const openBox: ResonancesProblem = {
  ...search,
  shapes: [
    { ...cube(2.4), wall: "conductor" },
    { ...cube(2), index: 1 },
    { box: { x: [1, 1.2], y: [-0.2, 0.2], z: [-0.2, 0.2] }, index: 1 },
  ],
  window: { re: [2.1, 2.8], im: [-0.02, 0] },
};

function* clusters(name: string, result: ResonancesResult): Generator<Check> {
  for (const [squares, count] of [
    [2, 3],
    [3, 2],
  ]) {
    const closed = (Math.PI / 2) * Math.sqrt(squares);
    const near = result.resonances.filter(({ wavenumber }) => Math.abs(wavenumber.re / closed - 1) < 0.01);
    yield published.within(
      `modes within 1% of ${closed.toFixed(4)} in ${name}, with ${size(result)}`,
      near.length,
      count,
      0,
    );
  }
}

async function* cavity({ attempt }: Lab): Findings {
  const inBall = await attempt({ ...openBox, method: { order: 4, grading: 0, domain: sphere(2.5) } });
  yield* clusters("a ball", inBall);
  const inCube = await attempt({ ...openBox, method: { order: 5, grading: 0, domain: cube(3.4) } });
  yield* clusters("a cube", inCube);
  const others = inBall.resonances.map(({ wavenumber }) => wavenumber);
  yield published.atMost("relative distance between the two", spectrumError(inCube, others), 3e-3);
}

async function* pyramids({ run }: Lab): Findings {
  const result = await run({
    ...search,
    mesh: await meshed("pyramids"),
    groups: { GaAs: { permittivity: 12.25 } },
    window: { re: [12, 12.6], im: [-1.1, -0.7] },
    tolerance: 1e-2,
  });
  const printed = complex(12.3034, -0.8816);
  yield published.atMost(
    `relative distance of the double mode from the printed κ, with ${size(result)}`,
    spectrumError(result, [printed, printed]),
    1e-2,
  );
}

/** The zero of the spherical Hankel function h₃. */
const ZERO = complex(1.75438096, -1.83890732);

async function* softSphere({ run, full }: Lab, interior: "elements" | "mixed"): Findings {
  const result = await run({
    ...search,
    physics: "acoustic",
    shapes: [{ ...sphere(1), wall: "dirichlet" }],
    window: { re: [1.5, 2], im: [-2, -1.6] },
    method: { interior, ...(full && { domain: cube(2.4) }) },
  });
  yield published.within(
    `multiplicity, in a ${full ? "cube" : "ball"} with ${size(result)}`,
    result.resonances.length,
    7,
    0,
  );
  yield published.atMost("relative error", spectrumError(result, Array(7).fill(ZERO)), 1e-3);
}

export const nannenHohageSchadleSchoberl: Paper = {
  id: "nannen-hohage-schadle-schoberl",
  citation:
    "L. Nannen, T. Hohage, A. Schädle and J. Schöberl, High order curl-conforming Hardy space infinite elements for exterior Maxwell problems",
  experiments: [
    { name: "Helmholtz resonator", fullOnly: true, perform: resonator },
    { name: "nine resonators", fullOnly: true, perform: nineResonators },
    { name: "dipole in a shell", perform: shell },
    { name: "dipole in a cube", fullOnly: true, perform: cubes },
    { name: "open box", fullOnly: true, perform: cavity },
    { name: "pyramids", fullOnly: true, perform: pyramids },
    { name: "soft sphere, H¹", fullOnly: true, perform: (lab) => softSphere(lab, "elements") },
    { name: "soft sphere, mixed", perform: (lab) => softSphere(lab, "mixed") },
  ],
};
