/** A resistor, whose potentials, densities and current are from an independent solver, and a double-gate MOSFET. */
import type { DevicePoint } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { mosfet29, potentialErrors, steppedResistor } from "./devices.js";
import { halvingOrders, l2Norm } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";

const PROBES = [0, 15, 30];
/** At 0.25 V, in eV. */
const BIASED_POTENTIALS = [-0.04936, -0.03557, -0.20246];

async function* orders(lab: Lab): Findings {
  const grids = [100, 200, 400, 800, 1600, 3200];
  const coarsest: number[] = [];
  for (const [scheme, printed] of [
    ["negf-differences", [3.3091, 2.0174, 2.0527, 2.2939]],
    ["negf-elements", [1.967, 2.0013, 2.0651, 2.3193]],
  ] as const) {
    const misses = await potentialErrors(lab, steppedResistor, { scheme }, grids);
    const errors = misses.map((values) => l2Norm(values) / Math.sqrt(values.length));
    coarsest.push(errors[0]);
    for (const [i, order] of halvingOrders(errors).entries()) {
      const name = `order of ${scheme}, N = ${grids[i]}`;
      yield scheme === "negf-differences" && i === 0
        ? notReproduced(name, {
            published: printed[i],
            actual: order,
            reason: "a scheme of second order cannot sustain it.",
          })
        : published.within(name, order, printed[i], 0.06);
    }
  }
  yield published.atMost(
    "error of elements over that of differences, N = 100 (Fig. 10)",
    coarsest[1] / coarsest[0],
    1,
  );
}

async function* resistor({ run, attempt }: Lab): Findings {
  const [rest, biased] = (await run({ ...steppedResistor, bias: [0, 0.25], probes: PROBES })).points;
  for (const [i, potential] of [0.006847, 0.122675, 0.006847].entries())
    yield reference.within(`V(${PROBES[i]} nm) at 0 V, eV`, rest.profile.bandEdge[i], potential, 1e-6);
  for (const [i, density] of [9.9195e19, 5.0007e19].entries())
    yield reference.relative(`n(${PROBES[i]} nm) at 0 V, cm⁻³`, rest.profile.density?.[i], density, 5e-4);
  for (const [i, potential] of BIASED_POTENTIALS.entries())
    yield reference.within(`V(${PROBES[i]} nm) at 0.25 V, eV`, biased.profile.bandEdge[i], potential, 1e-5);
  yield reference.relative("current at 0.25 V, A/cm²", biased.current, 1.914e8, 0.002);

  for (const scheme of ["negf-differences", "negf-elements"] as const) {
    const method = { scheme, intervals: 400 };
    const [{ profile, current }] = (await attempt({ ...steppedResistor, bias: 0.25, probes: PROBES, method }))
      .points;
    for (const [i, potential] of BIASED_POTENTIALS.entries())
      yield reference.within(
        `V(${PROBES[i]} nm) at 0.25 V by ${scheme}, eV`,
        profile.bandEdge[i],
        potential,
        2e-4,
      );
    yield reference.relative(`current at 0.25 V by ${scheme}, A/cm²`, current, 1.914e8, 0.002);
  }
}

/** The nodes of the coarsest grid within the silicon. */
const BODY = { x: { from: 0, to: 28.8, points: 33 }, z: { from: 0, to: 3, points: 16 } };
const SPACINGS = [
  [0.9, 0.2],
  [0.45, 0.1],
  [0.15, 0.05],
];

async function* mosfet({ attempt, full }: Lab): Findings {
  const coarsest: number[] = [];
  for (const [scheme, printed] of [
    ["negf-differences", 1.9018],
    ["negf-elements", 1.9072],
  ] as const) {
    const solve = async (spacing: number[], space: "real" | "modes"): Promise<DevicePoint> => {
      const result = await attempt({ ...mosfet29, probes: BODY, method: { scheme, spacing, space } });
      if (result.warnings.some(({ code }) => code === "not-converged"))
        throw new Error(`${scheme} did not converge`);
      return result.points[0];
    };
    const [coarse, middle, fine] = await Promise.all(
      SPACINGS.map((spacing, i) => solve(spacing, full || i === 0 ? "real" : "modes")),
    );
    const errors = [coarse, middle].map(({ profile }) =>
      l2Norm(Array.from(profile.potential, (value, i) => value - fine.profile.potential[i])),
    );
    const [order] = halvingOrders(errors);
    coarsest.push(errors[0]);
    yield reference.within(`order of ${scheme}`, order, 2.05, 0.35);
    yield notReproduced(`the digits of the order of ${scheme}`, {
      published: printed,
      actual: order,
      reason: "the paper gives no dimensions, doping, masses or work function, so the device is ours.",
    });
    const [real, spacing] = full ? [middle, SPACINGS[1]] : [coarse, SPACINGS[0]];
    yield reference.relative(
      `current in mode space by ${scheme}, A/m`,
      (await solve(spacing, "modes")).current,
      real.current ?? 0,
      0.01,
    );
  }
  yield published.atMost(
    "error of elements over that of differences (Fig. 15)",
    coarsest[1] / coarsest[0],
    1,
  );
}

export const jiangShaoCaiZhang: Paper = {
  id: "jiang-shao-cai-zhang",
  citation:
    "H. Jiang, S. Shao, W. Cai and P. Zhang, Boundary treatments in non-equilibrium Green's function (NEGF) methods for quantum transport in nano-MOSFETs (2008)",
  experiments: [
    { name: "Table 2, resistor", perform: orders },
    { name: "resistor", perform: resistor },
    { name: "Table 1, MOSFET", perform: mosfet },
  ],
};
