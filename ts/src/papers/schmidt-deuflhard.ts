/** The paper shows its beams as pictures only, so their sizes and steps are our choice. */
import type { BeamProblem } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { add, type Complex, complex, div, mul, scale, sqrt, sub } from "./exact/complex.js";
import { entries, gap, maxNorm } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";

const runningSums = (terms: number[]): number[] =>
  terms.map((_, i) => terms.slice(0, i + 1).reduce((sum, term) => sum + term));

/**
 * The weights aⱼ/λ, j ≥ 1, of the boundary condition ∂uₙ + λuₙ = Σ aⱼ uₙ₋ⱼ, measured on a beam with k₀n = 1, unit
 * steps and linear elements of unit length. With v = θuₙ + (1 - θ)uₙ₋₁ and δ = uₙ - uₙ₋₁, an element from p to q adds
 * v(p) - v(q) - i (2δ(p) + δ(q))/3 to the equation of p. The mesh ends at x = 3, one element past the window, so the
 * equation of x = 2 gives u there, and that of x = 3 the flux ∂v. Deconvolving ∂v by v leaves the weights.
 */
async function measuredWeights({ attempt }: Lab, theta: number, count: number): Promise<number[]> {
  const steps: number[] = new Array(count + 1).fill(1);
  const mesh = [-2, -1, 0, 1, 2];
  const { planes } = await attempt({
    kind: "beam",
    wavelength: 2 * Math.PI,
    index: 1,
    domain: { x: [-2, 2] },
    initial: { x: mesh, values: [0, 0, 0, 1, 0] },
    distances: runningSums(steps),
    probes: [1, 2],
    tolerance: 0.1,
    method: { theta, steps, degree: 1, mesh },
  });
  /** u at a node, before and after a step. */
  type Node = [Complex, Complex];
  const mean = ([before, after]: Node): Complex => add(scale(after, theta), scale(before, 1 - theta));
  const element = (p: Node, q: Node): Complex =>
    sub(sub(mean(p), mean(q)), mul(complex(0, 1 / 3), add(scale(sub(p[1], p[0]), 2), sub(q[1], q[0]))));

  const [values, symbol]: Complex[][] = [[], []];
  let before = [complex(1), complex(0), complex(0)];
  for (const [n, { field }] of planes.entries()) {
    const [inner, edge] = entries(field).map((u, i): Node => [before[i], u]);
    const residual = add(element(edge, inner), element(edge, [before[2], complex(0)]));
    const end: Node = [before[2], div(residual, complex(theta, 1 / 3))];
    values.push(mean(end));
    const newest = symbol.reduce(
      (rest, weight, j) => sub(rest, mul(weight, values[n - j])),
      element(end, edge),
    );
    symbol.push(div(newest, values[0]));
    before = [inner[1], edge[1], end[1]];
  }
  const lambda = sqrt(complex(0, -2 / theta));
  return symbol.slice(1).map((weight) => div(weight, lambda).re);
}

async function* boundary(lab: Lab, theta: number, series: number[], transform: number): Findings {
  const weights = await measuredWeights(lab, theta, 50);
  for (const [j, weight] of series.entries())
    yield published.within(`weight ${j + 1}`, weights[j], weight, 1e-12);
  // For unit boundary values, (2.29) gives σ²Uₙ = λ(Sₙ - ΘSₙ₋₁) with Sₙ = Σ aⱼ/λ. The paper has λ² = 1/θ and σ = 1/θ.
  const sums = runningSums(weights);
  yield published.within(
    "U₅₀",
    Math.sqrt(theta) * (theta * sums[49] + (1 - theta) * sums[48]),
    transform,
    5e-5,
  );
}

const STEPS = Array.from({ length: 200 }, (_, i) => 1 + 0.5 * Math.sin(1.7 * i));

const tilted: BeamProblem = {
  kind: "beam",
  wavelength: 1.55,
  index: 3.164,
  domain: { x: [-15, 15] },
  // Cut at the edges, so that the boundary lies there.
  initial: "exp(-x^2/9 + i*2*pi/1.55*3.164*sin(pi/18)*x)*step(14.99 - abs(x))",
  distances: runningSums(STEPS),
  probes: { from: -15, to: 15, points: 301 },
};

/** The greatest difference from the same beam in a window ten times wider. */
async function reflection(solve: Lab["run"], beam: BeamProblem): Promise<number> {
  const [narrow, wide] = await Promise.all([solve(beam), solve({ ...beam, domain: { x: [-150, 150] } })]);
  return maxNorm(narrow.planes.map(({ field }, i) => gap(field, wide.planes[i].field)));
}

/** With uneven steps and linear elements, the reflection falls as h². */
async function* unevenSteps({ attempt }: Lab, medium: Partial<BeamProblem>): Findings {
  for (const [spacing, expected] of [
    [0.1, 8.6e-4],
    [0.05, 2.2e-4],
    [0.025, 5.4e-5],
  ]) {
    const found = await reflection(attempt, {
      ...tilted,
      ...medium,
      method: { degree: 1, spacing, steps: STEPS },
    });
    yield reference.relative(`difference from a wide window, h = ${spacing} µm`, found, expected, 0.1);
  }
}

async function* crossing({ run }: Lab): Findings {
  const gaussian = [
    { center: -5, waist: 3, angle: 10 },
    { center: 5, waist: 3, angle: -5 },
  ];
  const found = await reflection(run, {
    ...tilted,
    initial: { gaussian },
    distances: [40, 100, 200],
    method: { scheme: "theta" },
    tolerance: 1e-4,
  });
  yield reference.atMost("difference from a wide window, at a tolerance of 1e-4", found, 2e-4);
}

async function* comparisons(): Findings {
  yield notReproduced("change of the final power by an Euler boundary on midpoint steps, at most", {
    published: 0.01,
    reason: "the paper shows this mismatch as a warning. Here the boundary always follows the steps' rule.",
  });
  yield notReproduced("run time between walls over that with open sides", {
    published: 5,
    reason: "it belongs to the authors' adaptive code, which the paper does not describe.",
  });
}

export const schmidtDeuflhard: Paper = {
  id: "schmidt-deuflhard",
  citation:
    "F. Schmidt and P. Deuflhard, Discrete transparent boundary conditions for the numerical solution of Fresnel's equation, ZIB preprint SC 93-24 (1993)",
  experiments: [
    {
      name: "implicit Euler",
      perform: (lab) => boundary(lab, 1, [1 / 2, 1 / 8, 1 / 16, 5 / 128, 7 / 256], 0.9204),
    },
    {
      name: "midpoint rule",
      perform: (lab) => boundary(lab, 0.5, [1, -1 / 2, 1 / 2, -3 / 8, 3 / 8], 0.6674),
    },
    {
      name: "tilted beam",
      perform: (lab) => unevenSteps(lab, { referenceIndex: "3.164 - 0.048*exp(-z/100)" }),
    },
    {
      name: "refracted beam",
      perform: (lab) =>
        unevenSteps(lab, {
          index: "3.164 - 1.664*step(z - 100)",
          referenceIndex: "3.13 - 1.68*step(z - 100)",
        }),
    },
    { name: "crossing beams", perform: crossing },
    { name: "comparisons", perform: comparisons },
  ],
};
