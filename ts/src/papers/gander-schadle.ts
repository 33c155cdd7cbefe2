/** A paper of closed forms, without tables. A published value is here its formula's, at parameters of our choice. */
import { notReproduced, published, reference } from "./checks.js";
import { abs, add, type Complex, complex, cos, div, mul, scale, sin, sub } from "./exact/complex.js";
import { ductWave, ductWavenumber } from "./exact/guides.js";
import { entries, gap, l2Norm, misses } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";
import { drivenDuct, duct, ductWindow, lattice, type ScatteringMethod } from "./structures.js";

const K = 5.5;
const PROBES = lattice([-1, 1], [0.5, 2]);
const source = {
  kind: "scattering",
  ...duct,
  wavenumber: K,
  incident: { pointSource: { position: [0.5, 1] } },
  probes: PROBES,
} as const;
const pinned = { boundary: "pole", order: 12, domain: ductWindow } as const;

/** The coefficient of sin ny in the source's field. */
function sourceMode(n: number, x: number): Complex {
  const wave = div(ductWave(K, n, Math.abs(x - 0.5)), mul(complex(0, -2), ductWavenumber(K, n)));
  return scale(wave, (2 / Math.PI) * Math.sin(n));
}

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i + 1);
const sourceField = ([x, y]: number[]): Complex =>
  upTo(80)
    .map((n) => scale(sourceMode(n, x), Math.sin(n * y)))
    .reduce(add);

async function* threeForms({ attempt }: Lab): Findings {
  for (const modes of [0, 1, 4]) {
    const field = async (form: ScatteringMethod["form"]): Promise<Complex[]> =>
      entries(
        (await attempt({ ...source, tolerance: 1e-3, method: { ...pinned, modes, form } })).points[0].field,
      );
    const recurrence = await field("recurrence");
    for (const form of ["pade", "layer"] as const)
      yield published.within(
        `${form} against recurrence, L = ${modes}`,
        gap(await field(form), recurrence),
        0,
        1e-12,
      );
  }
}

/** The symbol P = u'/u at x = 1 of the one mode that is driven, from u(1/2) = u(1) (cos(λ/2) - P sin(λ/2)/λ). */
async function* symbols({ attempt }: Lab): Findings {
  const table: [number, number, Complex][] = [
    [9, 0, complex(0.8, 1.4)],
    [9, 1, complex(-0.984615384615, 3.123076923077)],
    [9, 4, complex(-0.004756238094, 3.061891300769)],
    [9, 8, complex(-0.000742211392, 2.998613680997)],
    [-4, 0, complex(-1.8, 0.1)],
    [-4, 1, complex(-2.007692307692, -0.011538461538)],
    [-4, 4, complex(-2.000002169501, 0.000001797166)],
    [-4, 8, complex(-2.00000000001, -0.000000000032)],
  ];
  for (const [square, modes, expected] of table) {
    const [n, k] = [3, Math.sqrt(9 + square)];
    const { points } = await attempt({
      kind: "scattering",
      ...drivenDuct(`sin(${n}*y)`),
      wavenumber: k,
      probes: lattice([0.5, 1], [Math.PI / 2]),
      tolerance: 0.1,
      method: { ...pinned, order: 16, spacing: 0.8, modes, s0: { re: 2, im: -1 } },
    });
    const [[inner, edge], lambda] = [entries(points[0].field), ductWavenumber(k, n)];
    const half = scale(lambda, 0.5);
    const symbol = div(mul(lambda, sub(cos(half), div(inner, edge))), sin(half));
    yield published.within(
      `distance from (4.11), κ² = ${square}, L = ${modes}`,
      abs(sub(symbol, expected)),
      0,
      1e-11,
    );
  }
}

/** s₀ = x₁ - i x₂ and the greatest reflection x₃^(L + 1), for λ in [k₊, k] and |λ| in [k₋, kₘ]. */
async function tuning(
  { attempt }: Lab,
  propagating: number[],
  evanescent: number[],
  modes = 0,
): Promise<number[]> {
  const method = { ...pinned, order: 2, modes, spectrum: { propagating, evanescent } };
  const { discretization } = await attempt({ ...source, tolerance: 0.1, method });
  const { s0 = complex(Number.NaN), reflection = Number.NaN } = discretization;
  return [s0.re, -s0.im, reflection];
}

async function* bestPoints(lab: Lab): Findings {
  const cases: [string, number[], number[], number[], number?][] = [
    ["1", [3, 20], [1, 10], [3.162278, 3.162278, 0.537079]],
    ["2", [1, 10], [3, 50], [5, 5, 0.672131]],
    ["3a", [1, 20], [4, 10], [2.218801, 3.882901, 0.460067]],
    ["3b", [2, 20], [3, 5], [3.770067, 5.07805, 0.368325], 0.304261],
    ["4a", [3, 10], [2, 50], [8.197253, 5.727568, 0.52059], 0.493978],
    ["4b", [5, 10], [1, 20], [3.882901, 2.218801, 0.460067], 0.344956],
  ];
  for (const [name, propagating, evanescent, expected, misprint] of cases) {
    const [x1, x2, x3] = await tuning(lab, propagating, evanescent);
    yield published.within(`x₁ in case ${name}`, x1, expected[0], 7e-7);
    yield published.within(`x₂ in case ${name}`, x2, expected[1], 7e-7);
    yield (misprint ? reference : published).within(`x₃ in case ${name}`, x3, expected[2], 1e-6);
    if (misprint)
      yield notReproduced(`x₃ in case ${name}, as printed`, {
        published: misprint,
        actual: x3,
        reason:
          "the formula's denominator is misprinted, and understates the reflection at the ends of the spectrum.",
      });
  }
}

/** The constants of x₁ ~ √kₘ, x₂ ~ √kₘ and 1 - x₃ ~ 1/√kₘ. */
async function* fineGrids(lab: Lab): Findings {
  const top = 1e6;
  const constants = async (propagating: number[], least: number): Promise<number[]> => {
    const [x1, x2, x3] = await tuning(lab, propagating, [least, top]);
    return [x1 / Math.sqrt(top), x2 / Math.sqrt(top), (1 - x3) * Math.sqrt(top)];
  };
  yield published.relative("1 - x₃ in (4.29), first line", (await constants([1, 10], 3))[2], 2.828, 0.01);
  const [second, growing] = [await constants([3, 10], 2), await constants([5, top / 2], 1)];
  yield published.relative("x₂ in (4.29), second line", second[1], 2 * Math.sqrt(2 / 13), 0.01);
  const misprints: [string, number, number, number][] = [
    ["x₁ in (4.29), second line", second[0], 1.177, 0.679],
    ["1 - x₃ in (4.29), second line", second[2], 4.696, 5.236],
    ["x₁ in (4.30)", growing[0], 0.894, 2],
    ["x₂ in (4.30)", growing[1], 0.447, 1],
    ["1 - x₃ in (4.30)", growing[2], 3.573, 12.9],
  ];
  for (const [name, actual, corrected, printed] of misprints) {
    yield reference.relative(name, actual, corrected, 0.01);
    yield notReproduced(`${name}, as printed`, {
      published: printed,
      actual,
      reason: "it is not the limit of the exact optimum.",
    });
  }
}

async function* equalSpectra(lab: Lab): Findings {
  for (const [modes, expected] of [
    [1, 0.323817],
    [2, 0.184268],
    [4, 0.059669],
    [8, 6.2567e-3],
  ]) {
    const [x1, x2, reflection] = await tuning(lab, [1, 100], [1, 100], modes);
    if (modes === 1)
      yield published.within(
        "distance of s₀ from 7.071068 (1 - i)",
        Math.hypot(x1 - 7.071068, x2 - 7.071068),
        0,
        1e-6,
      );
    yield reference.within(`greatest |ρ|², L = ${modes}`, reflection ** 2, expected, 1e-6);
  }
}

/** Our own experiment, since the paper solves no PDE. The boundary is tuned for the first 20 modes, and they are compared. */
async function* pointSource({ attempt }: Lab): Findings {
  const spectrum = { propagating: [2.291288, 5.408327], evanescent: [2.397916, 19.228885] };
  const ys = upTo(63).map((j) => (Math.PI * j) / 64);
  const exact = upTo(20).map((n) => sourceMode(n, 1));
  const levels = [
    [0, 0.7127, 0.3926],
    [1, 0.2586, 0.1541],
    [2, 9.343e-2, 6.05e-2],
    [4, 1.424e-2, 9.323e-3],
    [8, 3.391e-4, 2.214e-4],
    [16, 1.912e-7, 1.249e-7],
  ];
  for (const [modes, error, reflection] of levels) {
    const probes = [...PROBES, ...lattice([1], ys)];
    const { points, discretization } = await attempt({
      ...source,
      probes,
      tolerance: 1e-3,
      method: { ...pinned, order: 16, spacing: 0.4, modes, spectrum },
    });
    const field = entries(points[0].field);
    const found = upTo(20).map((n) =>
      ys.map((y, j) => scale(field[PROBES.length + j], Math.sin(n * y) / 32)).reduce(add),
    );
    yield reference.relative(
      `predicted reflection, L = ${modes}`,
      discretization.reflection,
      reflection,
      1e-3,
    );
    yield reference.relative(
      `relative error on x = 1, L = ${modes}`,
      l2Norm(misses(found, exact)) / l2Norm(exact.map(abs)),
      error,
      0.01,
    );
    if (modes === 2 || modes === 8) {
      const pointwise = gap(field.slice(0, PROBES.length), PROBES.map(sourceField));
      yield reference.withinFactor(
        `pointwise error against a tenth of the reflection, L = ${modes}`,
        pointwise,
        reflection / 10,
        5,
      );
    }
  }
}

async function* automatic({ run }: Lab): Findings {
  for (const boundary of ["pole", "dtn", "hardy", "pml", "pal"] as const) {
    const { points } = await run({ ...source, method: { boundary } });
    yield reference.atMost(`error of ${boundary}`, gap(points[0].field, PROBES.map(sourceField)), 1e-6);
  }
}

export const ganderSchadle: Paper = {
  id: "gander-schadle",
  citation:
    "M. Gander and A. Schädle, On the relationship between the pole condition, absorbing boundary conditions and perfectly matched layers",
  experiments: [
    { name: "three forms", perform: threeForms },
    { name: "symbol", perform: symbols },
    { name: "best s₀", perform: bestPoints },
    { name: "large kₘ", perform: fineGrids },
    { name: "Fig. 4.1", perform: equalSpectra },
    { name: "point source", perform: pointSource },
    { name: "point source, sized by the tolerance", perform: automatic },
  ],
};
