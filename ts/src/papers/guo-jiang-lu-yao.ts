/** The paper prints orders and peak positions. Currents and potentials, which it only plots, are from an independent solver. */
import type { HeterostructureProblem } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import {
  type DeviceMethod,
  diodeA,
  diodeB,
  potentialErrors,
  smoothResistor,
  steppedResistor,
} from "./devices.js";
import { abs, cis } from "./exact/complex.js";
import { MASS_UNIT } from "./exact/units.js";
import { entries, gap, halvingOrders, maxNorm } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";

/** ħ = m = 1 and E = 1/2 on a length of 10, so ψ = exp(ix). */
async function freeWaveErrors(
  { attempt }: Lab,
  boundary: DeviceMethod["boundary"],
  intervals: number,
): Promise<{ real: number; complex: number; ripple: number }> {
  const { points } = await attempt({
    kind: "heterostructure",
    layers: [{ thickness: 10, bandEdge: 0, mass: 2 / MASS_UNIT }],
    energies: 0.5,
    scatteringStates: 0.5,
    probes: { from: 0, to: 10, points: intervals + 1 },
    method: { scheme: "numerov", boundary, intervals },
  });
  const [exact, state] = [Array.from(points[0].profile.x, cis), points[0].scatteringStates?.[0].fromLeft];
  const psi = state ? entries(state) : [];
  return {
    complex: gap(psi, exact),
    real: maxNorm(psi.map(({ re }, i) => re - exact[i].re)),
    ripple: maxNorm(psi.map((value) => abs(value) - 1)),
  };
}

async function* freeWaveOrders(lab: Lab): Findings {
  const grids = [100, 200, 400, 800];
  for (const [boundary, printed] of [
    ["d4tbc", [4.00043, 3.99986, 4.00085]],
    ["adtbc", [4.00187, 4.00137, 4.00107]],
  ] as const) {
    const errors = await Promise.all(grids.map((intervals) => freeWaveErrors(lab, boundary, intervals)));
    const orders = halvingOrders(errors.map(({ real }) => real));
    for (const i of [0, 1])
      yield published.within(`order of ${boundary}, N = ${grids[i + 1]}`, orders[i], printed[i], 0.002);
    yield notReproduced(`order of ${boundary}, N = 800`, {
      published: printed[2],
      actual: orders[2],
      reason: "the error is 4e-10 there, and our rounding of about 2e-12 moves the order by up to 0.02.",
    });
  }
}

async function* freeWaveRipple(lab: Lab): Findings {
  for (const [boundary, error, ripple] of [
    ["c4tbc", 2.731e-6, 1.735e-6],
    ["adtbc", 2.105e-6, 2.082e-7],
    ["d4tbc", 2.084e-6, 0],
  ] as const) {
    const [found, name] = [await freeWaveErrors(lab, boundary, 100), `ripple of |ψ| with ${boundary}`];
    yield reference.relative(`error of ${boundary}`, found.complex, error, 0.01);
    yield ripple > 0
      ? reference.relative(name, found.ripple, ripple, 0.01)
      : published.within(name, found.ripple, 0, 1e-12);
  }
}

async function* resistorOrders(lab: Lab): Findings {
  const grids = [50, 100, 200, 400, 800, 1600];
  for (const [boundary, [first, ...printed]] of [
    ["d4tbc", [4.0475, 3.9906, 4.0073, 4.0815]],
    ["adtbc", [4.0178, 3.9997, 4.0052, 4.0859]],
  ] as const) {
    const errors = await potentialErrors(lab, smoothResistor, { scheme: "numerov", boundary }, grids);
    const [coarsest, ...orders] = halvingOrders(errors.map(maxNorm));
    yield notReproduced(`order of ${boundary}, N = 100`, {
      published: first,
      actual: coarsest,
      reason: "it rests on a grid of 0.6 nm, which does not resolve the doping's smoothing over 0.2 nm.",
    });
    for (const [i, order] of orders.entries())
      yield published.within(`order of ${boundary}, N = ${grids[i + 2]}`, order, printed[i], 0.1);
    yield reference.atMost(
      `distance of ${boundary}'s last three orders from 4`,
      maxNorm(orders.map((order) => order - 4)),
      0.1,
    );
  }
}

async function* resistor({ run, attempt }: Lab): Findings {
  const probes = [0, 15, 30];
  const [rest, ...biased] = (await run({ ...smoothResistor, bias: [0, 0.05, 0.15, 0.25], probes })).points;
  for (const [i, current] of [3.873e7, 1.1584e8, 1.9177e8].entries())
    yield reference.relative(`current at ${biased[i].bias} V, A/cm²`, biased[i].current, current, 0.002);
  const slopes = biased.map(({ current = Number.NaN, bias }) => current / bias);
  const bend = maxNorm(slopes.map((slope) => slope / slopes[1] - 1));
  yield reference.atMost("departure from a straight I-V line", bend, 0.01);
  for (const [{ bias, profile }, potentials] of [
    [rest, [0.00694, 0.122674]],
    [biased[2], [-0.04939, -0.03513, -0.20225]],
  ] as const)
    for (const [i, potential] of potentials.entries())
      yield reference.within(`V(${probes[i]} nm) at ${bias} V, eV`, profile.bandEdge[i], potential, 5e-5);

  const [fourth, second] = await Promise.all(
    (["numerov", "negf-differences"] as const).map(async (scheme) => {
      const { points } = await attempt({
        ...steppedResistor,
        bias: 0.25,
        probes,
        method: { scheme, intervals: 400 },
      });
      return Array.from(points[0].profile.bandEdge);
    }),
  );
  yield reference.atMost(
    "V against NEGF differences, N = 400, eV",
    maxNorm(fourth.map((value, i) => value - second[i])),
    2e-4,
  );
}

const BIAS_STEP = 0.02;
/** Pairs of a bias in V and a value there. */
type Curve = [number, number][];

/** The sweep by the default scheme, and by both of the paper's. */
async function* diode(
  { run }: Lab,
  device: HeterostructureProblem,
  intervals: number,
  peak: number,
  currents: Curve,
): Findings {
  for (const boundary of [undefined, "d4tbc", "adtbc"] as const) {
    const { points } = await run(
      boundary ? { ...device, tolerance: 0.02, method: { scheme: "numerov", boundary, intervals } } : device,
    );
    const scheme = boundary ?? "collocation";
    const top = points.find(({ current = 0 }, i) => current > (points[i + 1]?.current ?? Infinity));
    yield published.within(`bias of the peak by ${scheme}, V`, top?.bias, peak, 1e-12);
    for (const [bias, current] of currents) {
      const found = points[Math.round(bias / BIAS_STEP)].current;
      yield reference.relative(`current at ${bias} V by ${scheme}, A/cm²`, found, current, 0.01);
    }
  }
}

async function* linearDiode(lab: Lab): Findings {
  yield* diode(lab, diodeA, 540, 0.18, [
    [0.1, 1.219e4],
    [0.16, 2.359e4],
    [0.18, 2.444e4],
    [0.2, 2.258e3],
  ]);
  const [{ energy, width }] = (await lab.run({ ...diodeA, bias: 0 })).points[0].resonances;
  yield reference.within("resonance without bias, eV", energy, 0.0927, 1e-4);
  yield reference.within("its width, eV", width, 4.4e-4, 1e-5);
}

async function* selfConsistentDiode(lab: Lab): Findings {
  yield* diode(lab, diodeB, 270, 0.26, [
    [0.1, 2.539e3],
    [0.24, 1.244e4],
    [0.26, 1.326e4],
    [0.28, 7.85e3],
    [0.3, 1.97e3],
  ]);
  const { points } = await lab.run({ ...diodeB, probes: 67.5 });
  const densities: Curve = [
    [0.1, 8.74e16],
    [0.26, 2.636e17],
    [0.28, 1.4e17],
  ];
  for (const [bias, density] of densities) {
    const found = points[Math.round(bias / BIAS_STEP)].profile.density?.[0];
    yield reference.relative(`density in the well at ${bias} V, cm⁻³`, found, density, 0.01);
  }
}

export const guoJiangLuYao: Paper = {
  id: "guo-jiang-lu-yao",
  citation:
    "M. Guo, H. Jiang, T. Lu and W. Yao, High order finite difference schemes for the transparent boundary conditions and their applications in the 1D Schrödinger-Poisson problem",
  experiments: [
    { name: "Table 1, free wave", perform: freeWaveOrders },
    { name: "Fig. 1, free wave", perform: freeWaveRipple },
    { name: "Table 2, resistor", perform: resistorOrders },
    { name: "resistor", perform: resistor },
    { name: "diode A", perform: linearDiode },
    { name: "diode B", perform: selfConsistentDiode },
  ],
};
