/** The complex symmetric layer in two dimensions. The paper does not state where the pulse starts: ours is 3 from the layer's middle. */
import type { BoxPacketProblem, ComplexArray } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { ANY_ERROR, type BoxMethod, distance, nodes, planePulse } from "./packets.js";
import type { Experiment, Findings, Lab } from "./paper.js";

const SPACING = 0.05;
const NORM = Math.sqrt(Math.PI / 2);
const TABLE_3: BoxMethod = { boundary: "symmetric-pml", thickness: 0.55, damping: 6.03, power: 4 };
/** It stands in for a distant wall, for far less work. */
const GENTLE: BoxMethod = { boundary: "symmetric-pml", thickness: 2, damping: 8, power: 6 };

interface Setting {
  degrees: number;
  /** Whether the pulse runs in the channel `30 (y - (x - 3) tan θ)²`. */
  channel?: boolean;
  /** Where the layer starts. */
  edge?: number;
  /** The spacing in y. Without a potential that motion separates, so a coarser grid changes little. */
  across?: number;
}

/** ψ in the paper's interior at t = 0.6. */
async function field(
  { attempt }: Lab,
  { degrees, channel, edge = 3, across = SPACING }: Setting,
  boundary: BoxMethod,
): Promise<ComplexArray> {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
  const problem: BoxPacketProblem = {
    kind: "wavepacket",
    mass: 0.5,
    domain: { x: [-3, edge], y: [-5, 5] },
    sides: { x: ["wall", "open"], y: "wall" },
    potential: channel ? `30*(y - (x - 3)*${sin / cos})^2` : 0,
    initial: planePulse([3 - 3 * cos, -3 * sin], 1, [10 * cos, 10 * sin]),
    times: 0.6,
    probes: { x: nodes(-3, 3, SPACING), y: nodes(-5, 5, SPACING) },
    tolerance: ANY_ERROR,
    method: { order: 4, spacing: [SPACING, across], step: 0.01, ...boundary },
  };
  return (await attempt(problem)).frames[0].psi;
}

const relativeGap = (a: ComplexArray, b: ComplexArray): number => distance(a, b, SPACING ** 2) / NORM;

/** A skewed channel goes on beyond x = 3 only in a longer domain. */
async function layerError(lab: Lab, setting: Setting): Promise<number> {
  const edge = setting.channel && setting.degrees > 0 ? 10 : 3;
  return relativeGap(await field(lab, setting, TABLE_3), await field(lab, { ...setting, edge }, GENTLE));
}

/** θ, the layer's error, and the tolerance. */
const TABLE_4 = [
  [5, 4.78e-4, 0.01],
  [10, 4.98e-4, 0.01],
  [15, 5.32e-4, 0.01],
  [20, 5.81e-4, 0.01],
  [25, 6.41e-4, 0.01],
  [30, 7.1e-4, 0.01],
  [35, 8.04e-4, 0.03],
];

async function* table3(lab: Lab): Findings {
  const error = await layerError(lab, { degrees: 0, across: lab.full ? SPACING : 0.25 });
  yield published.relative("normal incidence", error, 4.71e-4, 0.01);
}

async function* table4(lab: Lab): Findings {
  let last = 0;
  for (const [degrees, expected, tolerance] of lab.full ? TABLE_4 : TABLE_4.slice(-1)) {
    last = await layerError(lab, { degrees, across: lab.full ? SPACING : 0.125 });
    yield published.relative(`θ = ${degrees}°`, last, expected, tolerance);
  }
  if (!lab.full) return;
  const [gentle, far] = [
    await field(lab, { degrees: 35 }, GENTLE),
    await field(lab, { degrees: 35 }, { boundary: "wall", thickness: 12 }),
  ];
  yield reference.atMost(
    "the reference layer against a distant wall, θ = 35°",
    relativeGap(gentle, far),
    0.003 * last,
  );
  for (const [degrees, expected] of [
    [40, 1.04e-3],
    [45, 2.1e-3],
  ]) {
    const actual = await layerError(lab, { degrees });
    yield published.withinFactor(`θ = ${degrees}°, roughly`, actual, expected, 2);
    yield published.atLeast(`θ = ${degrees}° over ${degrees - 5}°`, actual / last, 1);
    yield notReproduced(`θ = ${degrees}°`, {
      published: expected,
      actual,
      reason: "It depends on where the pulse starts, which the paper does not state.",
    });
    last = actual;
  }
}

async function* skewedChannel(lab: Lab): Findings {
  let last = await layerError(lab, { degrees: 0, channel: true });
  yield published.relative("aligned, as without a potential", last, 4.71e-4, 0.01);
  for (const [degrees, free, expected] of [
    [10, 4.98e-4, 6.875e-4],
    [20, 5.81e-4, 1.886e-3],
    [30, 7.1e-4, 4.019e-3],
  ]) {
    const error = await layerError(lab, { degrees, channel: true });
    yield published.atLeast(`θ = ${degrees}°, over no potential`, error / free, 1);
    yield published.atLeast(`θ = ${degrees}° over ${degrees - 10}°`, error / last, 1);
    yield reference.relative(`θ = ${degrees}°`, error, expected, 0.01);
    last = error;
  }
}

export const CHANNELS: Experiment[] = [
  { name: "Table 3 in two dimensions", perform: table3 },
  { name: "Table 4", perform: table4 },
  { name: "Fig. 8, channel", fullOnly: true, perform: skewedChannel },
];
