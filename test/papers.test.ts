/** Orders and peak positions are the papers' own. Currents and potentials, which they only plot, are from an independent solver. */
import { expect, test } from "vitest";
import { MASS_UNIT } from "../ts/src/papers/exact/units.js";
import { diodeA, diodeB, smoothResistor, steppedResistor } from "./support/papers.js";
import {
  type Device,
  expectRelative,
  expectWithin,
  flat,
  maxDifference,
  onBothBackends,
} from "./support/solving.js";

type Method = NonNullable<Device["method"]>;
const record = (name: string, values: unknown) =>
  process.env.SHOW_FIGURES && console.log(name, JSON.stringify(values));

onBothBackends("Guo et al. and Jiang et al.", ({ attempt, run }) => {
  /** ħ = m = 1 and E = 1/2 on a length of 10: ψ = exp(ix). */
  async function freeWave(boundary: Method["boundary"], intervals: number) {
    const device = {
      layers: [flat(10, 0, 2 / MASS_UNIT)],
      energies: 0.5,
      scatteringStates: 0.5,
      probes: { from: 0, to: 10, points: intervals + 1 },
    };
    const [{ profile, scatteringStates }] = (
      await attempt({ ...device, method: { scheme: "numerov", boundary, intervals } })
    ).points;
    const { re, im } = scatteringStates?.[0].fromLeft ?? { re: [], im: [] };
    return {
      real: maxDifference(re, profile.x.map(Math.cos)),
      complex: Math.max(...profile.x.map((x, i) => Math.hypot(re[i] - Math.cos(x), im[i] - Math.sin(x)))),
      ripple: Math.max(...profile.x.map((_, i) => Math.abs(Math.hypot(re[i], im[i]) - 1))),
    };
  }

  test.each([
    ["d4tbc", [4.00043, 3.99986]],
    ["adtbc", [4.00187, 4.00137]],
  ] as const)("free-wave orders with %s", async (boundary, published) => {
    const errors = await Promise.all(
      [100, 200, 400].map(async (intervals) => (await freeWave(boundary, intervals)).real),
    );
    const orders = published.map((_, i) => Math.log2(errors[i] / errors[i + 1]));
    record(`free wave ${boundary}`, orders);
    expect(maxDifference(orders, published)).toBeLessThan(0.002);
  });

  test("the free wave ripples with C4TBC, less with aDTBC, and not with D4TBC", async () => {
    const [c4, analytic, d4] = await Promise.all(
      (["c4tbc", "adtbc", "d4tbc"] as const).map((boundary) => freeWave(boundary, 100)),
    );
    for (const [found, expected] of [
      [c4.complex, 2.731e-6],
      [analytic.complex, 2.105e-6],
      [d4.complex, 2.084e-6],
      [c4.ripple, 1.735e-6],
      [analytic.ripple, 2.082e-7],
    ]) {
      expectRelative(found, expected, 0.01);
    }
    expect(d4.ripple).toBeLessThan(1e-12);
  });

  /** Orders between successive grids, from the error of V on each grid's nodes against the last grid. */
  async function potentialOrders(
    device: Device,
    method: Method,
    grids: number[],
    norm: (errors: number[]) => number,
  ) {
    const finest = grids[grids.length - 1];
    const problem = {
      ...device,
      energies: 0.3,
      tolerance: 1e-9,
      probes: { from: 0, to: 30, points: finest + 1 },
    };
    const potentials = await Promise.all(
      grids.map(
        async (intervals) =>
          (await attempt({ ...problem, method: { ...method, intervals } })).points[0].profile.bandEdge,
      ),
    );
    const errors = grids
      .slice(0, -1)
      .map((intervals, g) =>
        norm(
          [...potentials[g].map((value, i) => value - potentials[grids.length - 1][i])].filter(
            (_, i) => i % (finest / intervals) === 0,
          ),
        ),
      );
    const orders = errors.slice(1).map((error, i) => Math.log2(errors[i] / error));
    record(`resistor ${JSON.stringify(method)}`, orders);
    return orders;
  }

  test.each(["d4tbc", "adtbc"] as const)("the resistor is of fourth order with %s", async (boundary) => {
    const orders = await potentialOrders(
      smoothResistor,
      { scheme: "numerov", boundary },
      [100, 200, 400, 800, 1600],
      (errors) => Math.max(...errors.map(Math.abs)),
    );
    expect(maxDifference(orders, [4, 4, 4])).toBeLessThan(0.1);
  });

  test.each([
    // The paper's 3.3091 for the first pair of grids is not reproduced; a second-order scheme cannot sustain it.
    ["negf-differences", [2.0174, 2.0527, 2.2939]],
    ["negf-elements", [1.967, 2.0013, 2.0651, 2.3193]],
  ] as const)("Table 2 of Jiang et al. with %s", async (scheme, published) => {
    const rms = (errors: number[]) => Math.hypot(...errors) / Math.sqrt(errors.length);
    const orders = await potentialOrders(steppedResistor, { scheme }, [100, 200, 400, 800, 1600, 3200], rms);
    expect(maxDifference(orders.slice(-published.length), published)).toBeLessThan(0.06);
  });

  test("potentials and currents of the resistors", async () => {
    const stepped = (await run({ ...steppedResistor, bias: [0, 0.25], probes: [0, 15, 30] })).points;
    record("V(15)", stepped[0].profile.bandEdge[1]);
    expect(maxDifference(stepped[0].profile.bandEdge, [0.006847, 0.122675, 0.006847])).toBeLessThan(1e-6);
    expect(maxDifference(stepped[1].profile.bandEdge, [-0.04936, -0.03557, -0.20246])).toBeLessThan(1e-5);
    expectRelative(stepped[1].current, 1.914e8, 0.002);
    const smooth = (await run({ ...smoothResistor, bias: [0.05, 0.15, 0.25] })).points;
    for (const [i, current] of [3.873e7, 1.1584e8, 1.9177e8].entries())
      expectRelative(smooth[i].current, current, 0.002);
  });

  const diodes = [
    {
      name: "A",
      device: diodeA,
      intervals: 540,
      peak: 0.18,
      currents: { 5: 1.219e4, 8: 2.359e4, 9: 2.444e4, 10: 2.258e3 },
    },
    {
      name: "B",
      device: diodeB,
      intervals: 270,
      peak: 0.26,
      currents: { 5: 2.539e3, 12: 1.244e4, 13: 1.326e4, 14: 7.85e3, 15: 1.97e3 },
    },
  ];
  test.each(
    diodes.flatMap((diode) =>
      ([undefined, "d4tbc", "adtbc"] as const).map((boundary) => ({ ...diode, boundary })),
    ),
  )(
    "diode $name peaks at $peak V with the boundary $boundary",
    async ({ name, device, intervals, boundary, peak, currents }) => {
      const { points } = await run(
        boundary
          ? { ...device, tolerance: 0.02, method: { scheme: "numerov", boundary, intervals } }
          : device,
      );
      record(
        `diode ${name} ${boundary}`,
        Object.keys(currents).map((index) => points[Number(index)].current),
      );
      expectWithin(
        points.find(({ current = 0 }, i) => current > (points[i + 1].current ?? 0))?.bias,
        peak,
        1e-12,
      );
      for (const [index, current] of Object.entries(currents))
        expectRelative(points[Number(index)].current, current, 0.01);
    },
  );
});
