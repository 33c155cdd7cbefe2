/** The devices of Guo, Jiang, Lu and Yao, and of Jiang, Shao, Cai and Zhang, with the constants they print. */
import { type DeviceProblem, doubleGateMosfet, type HeterostructureProblem, type Layer } from "../api.js";
import { ELECTRON_MASS, VACUUM_PERMITTIVITY } from "./exact/units.js";
import type { Lab } from "./paper.js";

const material = (mass: number, permittivity: number): Pick<Layer, "mass" | "permittivity"> => ({
  mass: (mass * 9.1e-31) / ELECTRON_MASS,
  permittivity: (permittivity * 8.85e-12) / VACUUM_PERMITTIVITY,
});

/** 1 between two positions, smoothed by Guo et al. (66). */
const box = (from: number, to: number): string =>
  `(1/(1 + exp(-5*(x - ${from}))) - 1/(1 + exp(-5*(x - ${to}))))`;

const resistor = { kind: "heterostructure", fermiLevel: 0.318, boundStates: "ignore" } as const;

export const smoothResistor: HeterostructureProblem = {
  ...resistor,
  layers: [{ thickness: 30, ...material(0.25, 10), doping: `1e20 - 5e19*${box(4.5, 25.5)}` }],
};

export const steppedResistor: HeterostructureProblem = {
  ...resistor,
  layers: [
    { thickness: 4.5, ...material(0.25, 10), doping: 1e20 },
    { thickness: 21, ...material(0.25, 10), doping: 5e19 },
    { thickness: 4.5, ...material(0.25, 10), doping: 1e20 },
  ],
};

export const diodeB: HeterostructureProblem = {
  kind: "heterostructure",
  fermiLevel: 0.0427,
  boundStates: "ignore",
  layers: [
    {
      thickness: 135,
      ...material(0.067, 11.44),
      bandEdge: `0.3*(${box(60, 65)} + ${box(70, 75)})`,
      doping: `1e18 - (1e18 - 5e15)*${box(50, 85)}`,
    },
  ],
  bias: { from: 0, to: 0.4, points: 21 },
};

export const diodeA: HeterostructureProblem = {
  ...diodeB,
  electrostatics: "linear",
  biasDrop: "(log(1 + exp(5*(x - 50))) - log(1 + exp(5*(x - 85))))/(5*35)",
};

export type DeviceMethod = NonNullable<HeterostructureProblem["method"]>;

/** For each grid but the last, the difference of a resistor's potential from the last, on its own nodes. */
export async function potentialErrors(
  { attempt }: Lab,
  device: HeterostructureProblem,
  method: DeviceMethod,
  grids: number[],
): Promise<number[][]> {
  const finest = grids[grids.length - 1];
  const problem = {
    ...device,
    energies: 0.3,
    tolerance: 1e-9,
    probes: { from: 0, to: 30, points: finest + 1 },
  };
  const results = await Promise.all(
    grids.map((intervals) => attempt({ ...problem, method: { ...method, intervals } })),
  );
  const potentials = results.map(({ points }) => Array.from(points[0].profile.bandEdge));
  return grids
    .slice(0, -1)
    .map((intervals, g) =>
      potentials[g]
        .map((value, i) => value - potentials[grids.length - 1][i])
        .filter((_, i) => i % (finest / intervals) === 0),
    );
}

/** The MOSFET of Jiang et al. at its published voltages. The paper gives no sizes or materials, so these are ours. */
export const mosfet29: DeviceProblem = doubleGateMosfet({
  body: { mass: 0.25, permittivity: 11.7 },
  workFunction: 4.32,
  fermiLevel: 0,
  bias: 0.4,
  gateVoltage: 0.4,
});
