/** The paper only plots its spectra. Discrete values and sensitivities are from an independent solver. */
import type { ResonancesProblem, ResonancesResult } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { abs, type Complex, complex, sub } from "./exact/complex.js";
import { stackResonances } from "./exact/stacks.js";
import { maxNorm, spectrumError } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";

const stack = (...pairs: number[][]): { thickness: number; index: number }[] =>
  pairs.map(([thickness, index]) => ({ thickness, index }));

export const slab = stack([1, 1], [2, Math.SQRT2], [1, 1]);

/** The paper's closed form for the slab. */
export const slabResonance = (j: number): Complex =>
  complex((j * Math.PI) / (2 * Math.SQRT2), -Math.log(3 + 2 * Math.SQRT2) / (2 * Math.SQRT2));

/** The second detector tells the two kinds apart by their sensitivity to s₀. */
async function* separation(
  { resonances, rejected }: ResonancesResult,
  physical: number,
  spurious: number,
): Findings {
  const [accepted, others] = [resonances, rejected].map((values) =>
    values.map(({ evidence }) => evidence.sensitivity),
  );
  yield reference.atMost("greatest sensitivity of a physical value", Math.max(...accepted), physical);
  yield reference.atLeast("least sensitivity of a spurious value", Math.min(...others), spurious);
}

const leastRate = (values: ResonancesResult["rejected"]): number =>
  Math.min(...values.map(({ evidence }) => evidence.rate ?? Number.NaN));

async function* firstExample({ attempt }: Lab): Findings {
  const result = await attempt({
    kind: "resonances",
    layers: slab,
    window: { re: [0.3, 6], im: [-5, 0] },
    tolerance: 2e-3,
    method: { boundary: "hardy", order: 1, spacing: 1 / 45, modes: 15, s0: { re: 0.4, im: -1 } },
  });
  const { resonances, rejected } = result;
  const exact = [1, 2, 3, 4, 5].map(slabResonance);
  yield reference.within("physical values", resonances.length, 5, 0);
  for (const [i, value] of exact.entries())
    for (const [part, name] of [
      ["re", "Re"],
      ["im", "Im"],
    ] as const)
      yield published.within(
        `${name} ω, j = ${i + 1}`,
        resonances[i]?.wavenumber[part],
        value[part],
        i < 2 ? 5e-4 : 1e-2,
      );
  const discrete = [
    complex(1.110804, -0.62337),
    complex(2.221468, -0.62341),
    complex(3.333448, -0.625119),
    complex(4.447224, -0.624146),
    complex(5.557877, -0.626013),
  ];
  yield reference.atMost("relative distance from the discrete values", spectrumError(result, discrete), 1e-6);
  yield reference.relative(
    "error estimate against the true error",
    result.error,
    spectrumError(result, exact),
    0.01,
  );
  yield reference.atLeast("spurious values", rejected.length, 16);
  yield* separation(result, 5e-4, 0.4);

  const shallow = rejected.filter(({ wavenumber }) => wavenumber.im > -1.8);
  yield published.atLeast("least rate of a spurious value with Im ω > -1.8", leastRate(shallow), 0.85);
  yield notReproduced("least rate of any spurious value", {
    published: 0.85,
    actual: leastRate(rejected),
    reason: "spurious values with lower rates lie below Im ω = -1.8, presumably outside the paper's plot.",
  });
  const deep = rejected.find(
    ({ wavenumber, reason }) =>
      reason === "moves-with-boundary" && abs(sub(wavenumber, complex(3.556, -2.741))) < 2e-3,
  );
  yield reference.within("rate of 3.556 - 2.741i, which moves with s₀", deep?.evidence.rate, 0.79, 0.01);
}

async function* secondExample({ run }: Lab): Findings {
  const layers = stack([1e-9, 2.5], [1, 3.5], [2, 1], [1, 3.5], [1e-9, 2.5]);
  const window: ResonancesProblem["window"] = { re: [0.1, 3.2], im: [-0.8, 0] };
  const [cavity, exact] = [{ kind: "resonances", layers, window } as const, stackResonances(layers, window)];
  const method = {
    boundary: "hardy",
    order: 1,
    spacing: 0.003,
    modes: 25,
    s0: { re: 0.87, im: -1.14 },
  } as const;
  const result = await run({ ...cavity, method, tolerance: 1e-4 });
  yield reference.within("physical values", result.resonances.length, 9, 0);
  yield reference.atMost(
    "relative distance from the transfer matrix's roots",
    spectrumError(result, exact),
    1e-4,
  );
  for (const boundary of ["hardy", "pml", undefined] as const) {
    const automatic = await run({ ...cavity, method: boundary && { boundary }, tolerance: 1e-8 });
    yield reference.atMost(
      `relative distance with automatic ${boundary ?? "dtn"}`,
      spectrumError(automatic, exact),
      1e-8,
    );
  }
  // The spurious values lie deeper.
  const deeper = await run({ ...cavity, window: { ...window, im: [-3.3, 0] }, method, tolerance: 1e-4 });
  const rejected = deeper.rejected.filter(({ wavenumber }) => abs(wavenumber) < 3.3);
  yield* separation({ ...deeper, rejected }, 3e-4, 0.9);
  yield published.atLeast("least rate of a spurious value", leastRate(rejected), 0.7);
}

/** The conductor's permittivity and the outer shape are our choice. */
async function* groove({ run, attempt, full }: Lab): Findings {
  const problem: ResonancesProblem = {
    kind: "resonances",
    shapes: [
      { halfPlane: { normal: [0, 1] }, permittivity: { re: 1, im: 100 } },
      { rectangle: { x: [-0.4, 0.4], y: [-0.5, 0] }, index: 1 },
    ],
    window: full ? { re: [4, 12], im: [-2.5, 0] } : { re: [8, 10], im: [-1.5, 0] },
    probes: [],
    tolerance: 1e-5,
  };
  const { resonances } = await run(problem);
  const found = resonances.map(({ wavenumber }) => wavenumber);
  yield reference.atLeast("physical values", found.length, 1);
  yield reference.atMost(
    "their greatest rate",
    maxNorm(resonances.map(({ evidence }) => evidence.boundaryRate ?? Number.NaN)),
    0.999,
  );
  for (const [name, method] of [
    ["another s₀", { boundary: "hardy", s0: { re: 3, im: -6 } }],
    ["a PML", { boundary: "pml" }],
  ] as const)
    yield reference.atMost(
      `their relative change with ${name}`,
      spectrumError(await attempt({ ...problem, method }), found),
      2e-5,
    );
  yield notReproduced("number of physical values", {
    published: 3,
    actual: found.length,
    reason:
      "the paper states neither the permittivity, the outer shape, the mesh nor any eigenvalue; ours are in a window of our choice.",
  });
}

export const kettner: Paper = {
  id: "kettner",
  citation:
    "B. Kettner, The pole condition as transparent boundary condition for resonance problems: detection of spurious solutions",
  experiments: [
    { name: "slab", perform: firstExample },
    { name: "air cavity", perform: secondExample },
    { name: "groove", perform: groove },
  ],
};
