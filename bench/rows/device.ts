/** The double-gate MOSFET: real space against Kwant, mode space against real space, and whole curves. */
import { type DeviceProblem, type DeviceResult, doubleGateMosfet, solve } from "sommerfeld";
import { mosfet29 } from "../../ts/src/papers/devices.js";
import { MASS_UNIT } from "../../ts/src/problems/constants.js";
import { askKwant } from "../peers/kwant.js";
import { checkAgreement, type Row } from "../row.js";

const [MASS, SPACING] = [0.25, [0.45, 0.1]];
const run = (problem: DeviceProblem): Promise<DeviceResult> =>
  solve(problem, { backend: "native", threads: 2 });
const currents = ({ points }: DeviceResult): number[] => points.map(({ current = Number.NaN }) => current);

/** Close to the self-consistent one at 0.4 V on the gate and the drain. */
const potential = (x: number, z: number): number =>
  -0.46 -
  0.2 * (1 + Math.tanh((x - 19) / 2)) +
  Math.exp(-(((x - 14) / 4) ** 2)) * (0.27 - 0.01 * (z - 1.5) ** 2);

const density: Row = {
  name: "mosfet-density",
  against: "Kwant's wave functions in two processes",
  threads: 2,
  target: 5,
  async prepare() {
    const energies = Array.from({ length: 400 }, (_, i) => -0.68 + 0.0025 * i);
    const problem: DeviceProblem = {
      kind: "device",
      regions: [{ x: [0, 28.8], z: [0, 3], mass: MASS, bandEdge: potential }],
      energies: 0,
      localDensityOfStates: energies,
      method: { scheme: "negf-differences", boundary: "lattice", spacing: SPACING },
    };
    const { nodes, points } = await run(problem);
    const job = {
      energies,
      hoppings: SPACING.map((spacing) => 1 / (MASS * MASS_UNIT * spacing ** 2)),
      potential: Array.from(nodes.x, (x) => Array.from(nodes.z.slice(1, -1), (z) => potential(x, z))),
    };
    const theirs = (): ReturnType<typeof askKwant> => askKwant("kwant_density.py", job);
    const found = (points[0].localDensityOfStates?.values ?? []).flatMap((row) => [...row]);
    checkAgreement(
      "the densities",
      found,
      theirs().values.map((value) => value / (2 * Math.PI * SPACING[0])),
      1e-6,
    );
    return {
      ours: { run: () => run(problem), runs: 9 },
      other: { run: async () => theirs().seconds, runs: 3 },
    };
  },
};

function modes(name: string, method: DeviceProblem["method"], target?: number): Row {
  const [ours, other] = (["modes", "real"] as const).map(
    (space) => () => run({ ...mosfet29, method: { ...method, space } }),
  );
  return {
    name,
    against: "the same grid in real space",
    threads: 2,
    target,
    async prepare() {
      checkAgreement("the currents", currents(await ours()), currents(await other()), 1e-3);
      return { ours: { run: ours, runs: 5 }, other: { run: other, runs: 3 } };
    },
  };
}

async function converged(problem: DeviceProblem): Promise<void> {
  if (!(await run(problem)).converged) throw new Error("the transistor did not converge");
}

const transfer: Row = {
  name: "mosfet-transfer",
  against: "its points one by one, each from a cold start",
  threads: 2,
  async prepare() {
    const voltages = Array.from({ length: 13 }, (_, i) => i / 10);
    const curve = (gateVoltage: number | number[]): Promise<void> =>
      converged(doubleGateMosfet({ bias: 0.4, gateVoltage }));
    await curve(voltages);
    const peak = process.resourceUsage().maxRSS / 1e3;
    const singly = async (): Promise<void> => {
      for (const voltage of voltages) await curve(voltage);
    };
    return {
      ours: { run: () => curve(voltages), runs: 3 },
      other: { run: singly, runs: 1 },
      remark: () => `peak memory ${peak.toFixed(0)} MB`,
    };
  },
};

const length: Row = {
  name: "mosfet-length",
  against: "four runs of a quarter of the length",
  threads: 2,
  async prepare() {
    const scaled = (factor: number): Promise<DeviceResult> =>
      run(
        doubleGateMosfet({
          gateLength: 18 * factor,
          contactLength: 10 * factor,
          bias: 0.1,
          gateVoltage: 0.4,
          method: { degree: 5 },
        }),
      );
    const four = async (): Promise<void> => {
      for (let i = 0; i < 4; i++) await scaled(1);
    };
    return { ours: { run: () => scaled(4), runs: 3 }, other: { run: four, runs: 3 } };
  },
};

export const deviceRows: Row[] = [
  density,
  modes("mosfet-modes", { scheme: "negf-differences", spacing: [0.225, 0.05] }, 10),
  modes("mosfet-spectral", {}),
  transfer,
  length,
];
