/**
 * The pole condition for four equations. The paper has no tables, so the figures are ours. Quick runs replace its
 * tiny trapezoidal steps with long ones of high order; both leave the boundary's and the mesh's error alone.
 */
import type { TransientProblem, TransientResult } from "../api.js";
import { type Check, notReproduced, published, reference } from "./checks.js";
import { entries, halvingOrders, maxNorm } from "./norms.js";
import { freely, nodes, pulses, sum } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

interface Mesh {
  degree: number;
  spacing: number;
}

/** The mass matrices of evenly spaced nodes on a unit cell, up to a factor. */
const MASSES = [
  [
    [2, 1],
    [1, 2],
  ],
  [
    [4, 2, -1],
    [2, 16, 2],
    [-1, 2, 4],
  ],
  [
    [128, 99, -36, 19],
    [99, 648, -81, -36],
    [-36, -81, 648, 99],
    [19, -36, 99, 128],
  ],
];

/** The L² norm of the interpolant through the probes. Above degree 3 they are dense, and a cubic is used. */
function norm(values: ArrayLike<number>, degree: number): number {
  const mass = MASSES[Math.min(degree, 3) - 1];
  const stride = mass.length - 1;
  let total = 0;
  for (let first = 0; first + stride < values.length; first += stride)
    total += sum(
      mass.flatMap((row, i) => row.map((entry, j) => entry * values[first + i] * values[first + j])),
    );
  return Math.sqrt((total * 10 * stride) / ((values.length - 1) * sum(mass.flat())));
}

const common = ({ degree, spacing }: Mesh): Pick<TransientProblem, "domain" | "probes" | "tolerance"> => ({
  domain: { x: [-5, 5] },
  probes: nodes(-5, 5, degree > 3 ? 10 / 300 : spacing / degree),
  tolerance: 0.01,
});

/** The error (6.1) at even times after the start, and its sum over them. */
type Errors = { all: number[]; last: number; integral: number };
type Equation = (lab: Lab, mesh: Mesh, modes: number, trapezoidal?: boolean) => Promise<Errors>;

const errorsOf = (all: number[], interval: number): Errors => ({
  all,
  last: all[all.length - 1],
  integral: sum(all) * interval,
});

/** The complex conjugate of the paper's equation, and so of its s₀ = -1 - i. */
async function schrodinger(
  { attempt }: Lab,
  mesh: Mesh,
  modes: number,
  trapezoidal = false,
  size = 1,
): Promise<Errors> {
  const beams = [5 / 6, -5 / 7, -5 / 8].map((turn) => ({
    center: 0,
    gamma: 1,
    wavenumber: -2 * Math.tan(turn * Math.PI),
  }));
  const steps = trapezoidal
    ? { stages: 1, step: 5e-6 }
    : { stepper: "radau" as const, stages: 4, step: 0.0125 };
  const { frames, x } = await attempt({
    kind: "wavepacket",
    ...common(mesh),
    mass: 2,
    initial: pulses(...beams),
    times: { from: 0.05, to: 5, points: 100 },
    method: { scheme: "galerkin", ...mesh, ...steps, boundary: "pole", modes, s0: { re: -size, im: size } },
  });
  const error = ({ psi, time }: (typeof frames)[number]): number => {
    const [found, exact] = [entries(psi), freely(beams, x, time, { mass: 2 })];
    return Math.hypot(
      ...(["re", "im"] as const).map((part) =>
        norm(
          found.map((value, i) => value[part] - exact[i][part]),
          mesh.degree,
        ),
      ),
    );
  };
  return errorsOf(frames.map(error), 0.05);
}

/** The heat kernel from `center`, followed from the time `from` to `to`. */
function diffusion(center: number, drift: number, [from, to]: number[]): Equation {
  const kernel = (x: number, t: number): number =>
    Math.exp(-((x - center - drift * t) ** 2) / (4 * t)) / Math.sqrt(4 * Math.PI * t);
  return async ({ attempt }, mesh, modes, trapezoidal) => {
    const steps = trapezoidal
      ? { stepper: "gauss" as const, stages: 1, step: 1e-5 }
      : { stages: 5, step: 0.001, growth: 0.04 };
    const { frames, x } = await attempt({
      kind: "transient",
      ...common(mesh),
      ...(drift ? { equation: "drift-diffusion", drift } : { equation: "heat" }),
      initial: (at: number) => kernel(at, from),
      times: nodes(0.02, to - from, 0.02),
      method: { scheme: "galerkin", ...mesh, ...steps, modes, s0: -1 },
    });
    return errorsOf(
      frames.map(({ u, time }) =>
        norm(
          u.map((value, i) => value - kernel(x[i], from + time)),
          mesh.degree,
        ),
      ),
      0.02,
    );
  };
}

const [heat, drifting] = [diffusion(0, 0, [0.02, 5]), diffusion(1, -2, [0.2, 3])];

async function* beams(lab: Lab): Findings {
  const fine = { degree: 8, spacing: 0.25 };
  for (const [modes, most, last, integral] of [
    [0, 6.89e-1, 6.78e-1, 2.04],
    [5, 1.582e-2, 1.263e-2, 5.07e-2],
    [10, 6.77e-4, 4.25e-4, 2.16e-3],
    [15, 3.84e-5, 1.86e-5, 1.2e-4],
    [20, 2.62e-6, 9.63e-7, 7.98e-6],
    [25, 2.05e-7, 5.68e-8, 6.09e-7],
    [30, 1.8e-8, 3.7e-9, 5.3e-8],
  ]) {
    const found = await schrodinger(lab, fine, modes);
    yield reference.relative(`max e, L = ${modes}`, maxNorm(found.all), most, 0.1);
    yield reference.relative(`e(5), L = ${modes}`, found.last, last, 0.1);
    yield reference.relative(`E, L = ${modes}`, found.integral, integral, 0.1);
  }
  for (const [size, most] of [
    [2, 2.49e-6],
    [3, 3.5e-8],
  ])
    yield reference.relative(
      `max e, L = 10, s₀ ${size} times as large`,
      maxNorm((await schrodinger(lab, fine, 10, false, size)).all),
      most,
      0.1,
    );
  for (const [modes, most, integral] of [
    [14, 6.74e-5],
    [16, 4.36e-5, 1.18e-4],
    [18, 0, 7.9e-5],
    [30, 4.35e-5, 6.6e-5],
  ]) {
    const found = await schrodinger(lab, { degree: 2, spacing: 0.04 }, modes);
    if (most)
      yield reference.relative(
        `max e, quadratic with Δx = 0.04, L = ${modes}`,
        maxNorm(found.all),
        most,
        0.1,
      );
    if (integral)
      yield reference.relative(`E, quadratic with Δx = 0.04, L = ${modes}`, found.integral, integral, 0.1);
  }
}

async function* lastErrors(lab: Lab, equation: Equation, expected: number[]): Findings {
  for (const [i, modes] of [0, 2, 5, 10, 17].entries()) {
    const [name, { last }] = [
      `last e, L = ${modes}`,
      await equation(lab, { degree: 8, spacing: 1 / 6 }, modes, lab.full),
    ];
    yield i < expected.length
      ? reference.relative(name, last, expected[i], 0.1)
      : reference.atMost(name, last, 1e-9);
  }
}

async function* crest({ run }: Lab): Findings {
  const { frames } = await run({
    kind: "transient",
    equation: "drift-diffusion",
    drift: -2,
    domain: { x: [-5, 5] },
    initial: { gaussian: { center: 0.6, width: Math.sqrt(0.4) } },
    times: nodes(2, 2.8, 0.01),
    probes: -5,
  });
  const { time } = frames.reduce((best, frame) => (frame.u[0] > best.u[0] ? frame : best));
  yield notReproduced("time of the maximum at the boundary", {
    published: 2.6,
    actual: time + 0.2,
    reason: "the paper seems to count from the start at t = 0.2.",
  });
}

/** `table` has E at Δx = 0.1 and 0.05, for degrees 1 to 3. */
async function* meshes(lab: Lab, equation: Equation, modes: number, table: number[][]): Findings {
  for (const [i, expected] of table.entries()) {
    const [degree, spacings] = [i + 1, [0.1, 0.05]];
    const found = await Promise.all(
      spacings.map(async (spacing) => (await equation(lab, { degree, spacing }, modes, lab.full)).integral),
    );
    yield* spacings.map(
      (spacing, j): Check =>
        reference.relative(`E, degree ${degree}, Δx = ${spacing}`, found[j], expected[j], 0.1),
    );
    yield published.within(`order of degree ${degree}`, halvingOrders(found)[0], degree === 1 ? 2 : 4, 0.25);
  }
}

async function* finestMesh(lab: Lab): Findings {
  const { integral } = await schrodinger(lab, { degree: 2, spacing: 1 / 500 }, 30, true);
  yield published.withinFactor("E with 10,000 unknowns and L = 30", integral, 1e-7, 2);
}

type Method = NonNullable<TransientProblem["method"]>;

/** Klein-Gordon with k = 2 on [-5, 5], both our choice; without `modes`, between walls three times as far apart. */
function wave({ attempt }: Lab, mesh: Mesh, method: Method, modes?: number): Promise<TransientResult> {
  return attempt({
    kind: "transient",
    equation: "klein-gordon",
    mass: 2,
    ...common(mesh),
    ...(modes === undefined && { domain: { x: [-15, 15] }, sides: { x: "wall" } }),
    initial: "exp(-x^2)",
    times: [5, 10, 15, 20],
    method: { scheme: "galerkin", ...mesh, ...method, modes },
  });
}

/** The distance at each time, in the L² norm or in the energy norm. */
function apart(first: TransientResult, second: TransientResult, degree: number, energy = false): number[] {
  const stride = first.x[1] - first.x[0];
  return first.frames.map(({ u, rate = u }, n) => {
    const other = second.frames[n];
    const [change, speed] = [
      u.map((value, i) => value - other.u[i]),
      rate.map((value, i) => value - (other.rate?.[i] ?? 0)),
    ];
    const slope = Math.hypot(...change.slice(1).map((value, i) => value - change[i])) / Math.sqrt(stride);
    return energy ? Math.hypot(norm(speed, degree), slope, 2 * norm(change, degree)) : norm(change, degree);
  });
}

const TRAPEZOIDAL: Method = { stages: 1, step: 0.005 };

async function* waves(lab: Lab): Findings {
  const mesh = { degree: 2, spacing: 0.1 };
  const [wide, energies] = [await wave(lab, mesh, TRAPEZOIDAL), new Map<number, number>()];
  for (const [modes, ...expected] of [
    [0, 8e-2, 8.8e-2],
    [2, 4.55e-3, 1.24e-2],
    [5, 4.78e-5, 5.67e-4],
    [7, 2.3e-6, 7.62e-5],
    [10, 2.9e-7, 9e-7],
    [15, 2.9e-7, 1.6e-7],
  ]) {
    const result = await wave(lab, mesh, TRAPEZOIDAL, modes);
    for (const [i, time] of [15, 20].entries())
      yield reference.relative(`e(${time}), L = ${modes}`, apart(result, wide, 2)[i + 2], expected[i], 0.1);
    energies.set(modes, apart(result, wide, 2, true)[3]);
  }
  yield reference.atLeast(
    "Fig. 6.7, energy error at L = 5 over that at L = 10",
    (energies.get(5) ?? 0) / (energies.get(10) ?? 0),
    100,
  );
  const leapfrog = await wave(lab, mesh, { stepper: "leapfrog", step: 0.005 }, 10);
  const own = await wave(lab, mesh, { stepper: "leapfrog", step: 0.005 });
  yield reference.relative("e(20) of leapfrog, L = 10", apart(leapfrog, own, 2)[3], 6.3e-6, 0.1);
}

async function* waveMeshes(lab: Lab): Findings {
  const errors: number[] = [];
  for (const spacing of [0.2, 0.1]) {
    const mesh = { degree: 3, spacing };
    const [open, wide] = await Promise.all([wave(lab, mesh, TRAPEZOIDAL, 30), wave(lab, mesh, TRAPEZOIDAL)]);
    errors.push(sum(apart(open, wide, 3, true)));
  }
  yield published.within("Fig. 6.8, order of cubic elements", halvingOrders(errors)[0], 3, 0.25);
}

export const ruprechtSchadleSchmidtZschiedrich: Paper = {
  id: "ruprecht-schadle-schmidt-zschiedrich",
  citation:
    'Ruprecht, Schädle, Schmidt and Zschiedrich, "Transparent boundary conditions for time-dependent problems"',
  experiments: [
    { name: "Schrödinger", perform: beams },
    {
      name: "Schrödinger",
      perform: (lab) =>
        meshes(lab, schrodinger, 30, [
          [5.1e-1, 1.33e-1],
          [2.53e-3, 1.61e-4],
          [1.76e-5, 1.03e-6],
        ]),
    },
    { name: "Schrödinger on the finest mesh", fullOnly: true, perform: finestMesh },
    { name: "heat", perform: (lab) => lastErrors(lab, heat, [5.94e-4, 7.13e-6, 4.46e-8]) },
    {
      name: "heat",
      perform: (lab) =>
        meshes(lab, heat, 17, [
          [1.32e-3, 3.36e-4],
          [3.85e-6, 2.46e-7],
          [1.24e-7, 7.6e-9],
        ]),
    },
    { name: "drift", perform: (lab) => lastErrors(lab, drifting, [2.13e-3, 3.24e-5, 1.94e-7]) },
    {
      name: "drift",
      perform: (lab) =>
        meshes(lab, drifting, 17, [
          [4.13e-4, 1.03e-4],
          [2.64e-7, 1.65e-8],
          [1.07e-8, 6.7e-10],
        ]),
    },
    { name: "drift", perform: crest },
    { name: "wave", perform: waves },
    { name: "wave", perform: waveMeshes },
  ],
};
