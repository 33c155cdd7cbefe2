/** Perfectly matched layers on a grid, and their design. The sampling times are inferred from the tables. */
import type { WavepacketProblem, WavepacketResult } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { CHANNELS } from "./nissen-kreiss-channel.js";
import { halvingOrders, maxNorm } from "./norms.js";
import { ANY_ERROR, distance, freely, type Method, nodes, normOf, type Pulse, pulses } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

interface Setting {
  spacing: number;
  step?: number;
  order?: 2 | 4;
  stages?: number;
  wavenumber?: number;
  /** Where the layer starts. A wall stands as far to the left, or the nearest node further. */
  edge?: number;
  times?: number[];
}

const pulseOf = ({ wavenumber = 10 }: Setting): Pulse => ({ center: 0, gamma: 1, wavenumber });

function problem(setting: Setting, boundary: Method): WavepacketProblem {
  const { spacing, step = 1e-4, order = 2, stages, edge = 5, times = [0.6] } = setting;
  const wall = edge - spacing * Math.ceil((2 * edge) / spacing - 1e-9);
  return {
    kind: "wavepacket",
    mass: 0.5,
    domain: { x: [wall, edge] },
    sides: { x: ["wall", "open"] },
    initial: pulses(pulseOf(setting)),
    times,
    probes: nodes(wall, edge, spacing),
    tolerance: ANY_ERROR,
    method: { order, spacing, step, stages, ...boundary },
  };
}

const pml = (thickness: number, damping: number, power = 4): Method => ({
  boundary: "pml",
  thickness,
  damping,
  power,
});

/** The same scheme with no layer, and nothing that returns. */
function unbounded({ attempt }: Lab, setting: Setting): Promise<WavepacketResult> {
  const thickness = 30 * Math.max(...(setting.times ?? [0.6]));
  return attempt(
    problem(setting, setting.order === 4 ? { boundary: "wall", thickness } : { boundary: "exact" }),
  );
}

/** What a layer changes at each time, relative to the initial norm. */
async function layerErrors(
  lab: Lab,
  setting: Setting,
  layer: Method,
  free = unbounded(lab, setting),
): Promise<number[]> {
  const [{ frames }, other] = await Promise.all([lab.attempt(problem(setting, layer)), free]);
  const at = (time: number): WavepacketResult["frames"][number] =>
    other.frames.find((frame) => frame.time === time) ?? other.frames[0];
  return frames.map(
    ({ psi, time }) => distance(psi, at(time).psi, setting.spacing) / normOf(pulseOf(setting)),
  );
}

/** ε₀, the greatest error of the interior. */
function interiorError({ frames, x }: WavepacketResult, setting: Setting): number {
  const pulse = pulseOf(setting);
  return (
    maxNorm(
      frames.map(({ psi, time }) => distance(psi, freely([pulse], x, time, { mass: 0.5 }), setting.spacing)),
    ) / normOf(pulse)
  );
}

/** ε₀ from times around `peak`, and the layer's error at t = 0.6. */
async function bothErrors(lab: Lab, setting: Setting, layer: Method, peak: number): Promise<number[]> {
  const free = unbounded(lab, {
    ...setting,
    times: [...Array.from({ length: 13 }, (_, i) => peak + 0.001 * (i - 6)), 0.6],
  });
  const [reflected] = await layerErrors(lab, setting, layer, free);
  return [interiorError(await free, setting), reflected];
}

async function* table1(lab: Lab): Findings {
  for (const [wavenumber, reflection, interior, peak] of [
    [8, 7.99e-9, 5.9853e-3, 0.243],
    [9, 6.1823e-9, 8.4365e-3, 0.221],
    [10, 4.9414e-9, 1.151e-2, 0.202],
    [11, 4.0448e-9, 1.5281e-2, 0.186],
    [12, 3.3745e-9, 1.9828e-2, 0.173],
    [13, 2.8596e-9, 2.5232e-2, 0.161],
    [14, 2.455e-9, 3.1581e-2, 0.15],
  ]) {
    const found = await bothErrors(lab, { spacing: 0.008, wavenumber }, pml(4, 10), peak);
    yield published.relative(`ε₀, k = ${wavenumber}`, found[0], interior, 0.005);
    yield published.relative(`ε₂, k = ${wavenumber}`, found[1], reflection, 0.005);
  }
}

/** Δx, d, σ, ε₀ and the layer's error. */
const TABLE_2 = [
  [0.032, 0.192, 12.25, 1.8246e-1, 2.391e-2],
  [0.016, 0.192, 12.23, 4.5533e-2, 8.7667e-3],
  [0.008, 0.192, 12.37, 1.1509e-2, 3.223e-3],
  [0.004, 0.196, 14.12, 3.0248e-3, 8.7576e-4],
  [0.002, 0.196, 16.92, 9.0628e-4, 2.0179e-4],
  [0.001, 0.18, 20.07, 3.777e-4, 1.0079e-4],
];

async function* table2(lab: Lab): Findings {
  for (const [spacing, thickness, damping, interior, error] of TABLE_2) {
    const found = await bothErrors(lab, { spacing }, pml(thickness, damping), 0.202);
    yield published.relative(`ε₀, Δx = ${spacing}`, found[0], interior, 0.01);
    yield published.relative(`layer's error, Δx = ${spacing}`, found[1], error, 0.01);
  }
}

async function* design({ attempt }: Lab): Findings {
  let constant: number | undefined;
  for (const [spacing, thickness, damping, target] of TABLE_2) {
    // The layer does not depend on the step.
    const designed = (given: Method): Promise<WavepacketResult> =>
      attempt(problem({ spacing, step: 0.1 }, { boundary: "pml", power: 4, target, ...given }));
    const [free, pinned] = [await designed({}), await designed({ thickness })];
    yield published.within(`d, Δx = ${spacing}`, free.method.thickness, thickness, 1.000001 * spacing);
    yield published.relative(`σ at the printed d, Δx = ${spacing}`, pinned.method.damping, damping, 0.002);
    constant = free.layer?.constant;
  }
  yield reference.relative("C₂ against that of Table 1", constant, 1.977e-3, 0.002);
  yield notReproduced("C₂(10)", {
    published: 4.9e-4,
    actual: constant,
    reason: "Tables 1 and 2 both need a value four times the printed one.",
  });
}

const COARSE: Setting = { spacing: 0.05, step: 0.01, order: 4, edge: 3 };
const symmetric = (thickness: number): Method => ({
  ...pml(thickness, 6.03 * (thickness / 0.55) ** 4),
  boundary: "symmetric-pml",
});

async function* fourthOrder(lab: Lab): Findings {
  const errors: number[] = [];
  for (const thickness of [0.55, 0.7, 0.85, 1])
    errors.push(...(await layerErrors(lab, COARSE, symmetric(thickness))));
  yield published.relative("Table 3", errors[0], 4.71e-4, 0.01);
  const [halved] = await layerErrors(lab, { ...COARSE, spacing: 0.025 }, symmetric(0.55));
  yield published.relative("the same layer with Δx halved", halved, 1.63e-4, 0.03);
  yield reference.atMost("Fig. 6, the profile continued to d = 0.7, over d = 0.55", errors[1] / errors[0], 1);
  yield reference.within("Fig. 6, d = 1 over d = 0.85", errors[3] / errors[2], 1, 0.05);
}

/** The echo (4.7), averaged over the pulse's wavenumbers. */
function echo({ thickness = 0, damping = 0, power = 0 }: Method, wavenumber: number): number {
  const rate = (Math.SQRT2 * damping * thickness) / (power + 1);
  return Math.exp(rate * (rate - wavenumber));
}

async function* widthError(lab: Lab): Findings {
  const sizes = lab.full ? { spacing: 0.001, step: 1e-4 } : { spacing: 0.008, step: 4e-4 };
  for (const [damping, wavenumber, time] of [
    [1.5, 10, 0.73],
    [3, 10, 0.8],
    [1.5, 14, 0.52],
  ]) {
    const [error] = await layerErrors(lab, { ...sizes, wavenumber, times: [time] }, pml(2, damping, 8));
    yield reference.relative(
      `σ = ${damping}, k = ${wavenumber}`,
      error,
      echo(pml(2, damping, 8), wavenumber),
      0.05,
    );
  }
}

async function* gridError(lab: Lab): Findings {
  const slope = async (runs: [Setting, Method][]): Promise<number> =>
    -halvingOrders((await Promise.all(runs.map((run) => layerErrors(lab, ...run)))).flat())[0];
  const [coarse, fine] = [{ spacing: 0.032 }, { spacing: 0.008, step: 2e-4 }];
  yield published.within(
    "Fig. 2, power of σ",
    await slope([
      [coarse, pml(4, 10)],
      [coarse, pml(4, 20)],
    ]),
    1,
    0.1,
  );
  yield published.within(
    "Fig. 2, power of Δx",
    await slope([
      [{ spacing: 0.016 }, pml(4, 10)],
      [coarse, pml(4, 10)],
    ]),
    2,
    0.1,
  );
  yield published.within(
    "Fig. 3, power of d",
    await slope([
      [fine, pml(4, 10)],
      [fine, pml(8, 10)],
    ]),
    -4.02,
    0.1,
  );
}

async function* convergence(lab: Lab): Findings {
  const [layer, steps] = [pml(4, 9 / 4, 8), lab.full ? { step: 1e-5 } : { step: 2e-3, stages: 3 }];
  for (const order of [2, 4] as const) {
    const [interior, early, late]: number[][] = [[], [], []];
    for (const spacing of [0.04, 0.02, 0.01]) {
      const setting = { spacing, order, ...steps, times: [0.2, 0.36, 0.9, 1, 1.1, 1.2, 1.5] };
      const free = unbounded(lab, setting);
      const errors = await layerErrors(lab, setting, layer, free);
      interior.push(interiorError(await free, setting));
      early.push(errors[1]);
      late.push(maxNorm(errors));
    }
    // Differences leave out the error of the time step, which all three grids share.
    const [spatial] = halvingOrders([interior[0] - interior[1], interior[1] - interior[2]]);
    yield published.within(`Fig. 5, order of scheme ${order}`, spatial, order, 0.1);
    yield order === 2
      ? published.within("Fig. 4, order of the reflection of scheme 2", halvingOrders(early)[1], 2, 0.25)
      : reference.atMost("Fig. 4, reflection of scheme 4", early[2], 1e-12);
    yield reference.relative(`Fig. 4, echo of scheme ${order}`, late[2], echo(layer, 10), 0.1);
  }
}

export const nissenKreiss: Paper = {
  id: "nissen-kreiss",
  citation: 'Nissen and Kreiss, "An optimized perfectly matched layer for the Schrödinger equation" (2011)',
  experiments: [
    { name: "Table 1", perform: table1 },
    { name: "Table 2", perform: table2 },
    { name: "design of Table 2", perform: design },
    { name: "order 4", perform: fourthOrder },
    { name: "Fig. 1, echo", perform: widthError },
    { name: "reflection", perform: gridError },
    { name: "convergence", perform: convergence },
    ...CHANNELS,
  ],
};
