/** AC transport coupled to Maxwell's equations. The paper has no tables; its contact and temperature are our choice. */
import type { AntennaPoint, AntennaProblem, ComplexArray, LatticeBuild, LatticeProblem } from "../api.js";
import { EV_PER_KELVIN, SPEED_OF_LIGHT } from "../problems/constants.js";
import { notReproduced, published, reference } from "./checks.js";
import type { Findings, Lab, Paper } from "./paper.js";

/** In µm, and in Hz. */
const [SPACING, LENGTH, SIDE, FREQUENCY] = [37.5, 750, 1725, 100e9];

const WIRE: LatticeBuild = {
  lattice: "chain",
  spacing: SPACING,
  shape: { x: [SPACING, LENGTH] },
  onsite: 3,
  hopping: -1.5,
};
const FED: LatticeBuild = { ...WIRE, leads: [{ direction: [-1], coupling: 0.3 }] };

/** The paper's box if `full`, and else one that just holds the wire. */
function onGround(full: boolean): AntennaProblem {
  const across = [-SIDE / 2, SIDE / 2];
  const domain = full ? { x: [0, SIDE], y: across, z: across } : undefined;
  return { kind: "antenna", lengthUnit: "um", frequency: FREQUENCY, walls: { xMin: 0 }, domain, probes: [] };
}

export function monopole(
  fermiLevel: number,
  feedback: AntennaProblem["feedback"],
  full: boolean,
): AntennaProblem {
  return {
    ...onGround(full),
    device: { build: FED, fermiLevel, temperature: 300, acVoltages: [1e-3] },
    feedback,
  };
}

/** Eight sites with two barriers, between two plain chains. */
export const referenceChain: LatticeProblem = {
  kind: "lattice",
  build: {
    lattice: "chain",
    shape: { x: [0, 7] },
    onsite: "2 + 0.5*step(0.5 - abs(x - 1)) + 0.3*step(0.5 - abs(x - 5))",
    leads: [-1, 1].map((way) => ({ direction: [way], onsite: 2 })),
  },
  fermiLevel: 0.5,
  temperature: 0.025 / EV_PER_KELVIN,
};

async function* chain({ run }: Lab): Findings {
  const { ac = [] } = await run({ ...referenceChain, drive: { photonEnergy: [0.05, 0], leads: [1, 0] } });
  const [{ inflow }, limit] = ac;
  yield reference.within("Re of the left inflow", inflow.re[0], 0.782455, 1e-5);
  yield reference.within("Im of the left inflow", inflow.im[0], -0.045245, 1e-5);
  yield reference.within("Re of the right inflow", inflow.re[1], -0.739922, 1e-5);
  yield reference.within("Im of the right inflow", inflow.im[1], -0.239243, 1e-5);
  yield reference.within("Landauer's limit", limit.inflow.re[0], 0.775459, 1e-5);
}

async function* levels({ run }: Lab): Findings {
  const closed = await run({ kind: "lattice", build: WIRE, levels: { near: 0, count: 2 } });
  const energies = { from: 0.028, to: 0.04, points: 601 };
  const { points } = await run({ kind: "lattice", build: FED, energies, localDensityOfStates: true });
  const states = points.map(
    ({ localDensityOfStates }) => localDensityOfStates?.reduce((sum, part) => sum + part) ?? 0,
  );
  const second = 1000 * (closed.levels?.[1].energy ?? Number.NaN);
  yield published.within(
    "first level (meV)",
    1000 * points[states.indexOf(Math.max(...states))].energy,
    34,
    1.5,
  );
  yield reference.within("second level of the closed wire (meV)", second, 133.28, 0.01);
  yield notReproduced("second level (meV)", {
    published: 140,
    actual: second,
    reason: "the stated chain has it lower, and the contact is not specified.",
  });
}

async function* classical({ run, full }: Lab): Findings {
  const quarter = (1e6 * SPEED_OF_LIGHT) / FREQUENCY / 4;
  const cases: [string, number, string | number[], number][] = [
    ["short", quarter / 25, [1, 0], 3],
    ["quarter-wave", quarter, "cos(k*x)", 3.282],
  ];
  for (const [name, length, current, directivity] of cases) {
    const path = [0, length].map((x) => [x, 0, 0]);
    const [point] = (await run({ ...onGround(full && length === quarter), currents: [{ path, current }] }))
      .points;
    yield reference.relative(`directivity of a ${name} monopole`, point.directivity, directivity, 1e-3);
    yield reference.relative(
      `its power through a surface, ${name}`,
      point.power.surface,
      point.power.radiated ?? 0,
      1e-3,
    );
  }
}

/** The maxima of the modulus that reach a third of the highest, and the last value over that. */
function profile({ re, im }: ComplexArray): { humps: number; tip: number } {
  const sizes = Array.from(re, (part, n) => Math.hypot(part, im[n]));
  const top = Math.max(...sizes);
  const humps = sizes.filter(
    (size, n) => size > top / 3 && size > sizes[n - 1] && size > sizes[n + 1],
  ).length;
  return { humps, tip: sizes[sizes.length - 1] / top };
}

async function* quantum(
  { run, full }: Lab,
  fermiLevel: number,
  humps: number,
  directivity: number,
): Findings {
  const at = async (feedback: "off" | "full"): Promise<AntennaPoint> =>
    (await run(monopole(fermiLevel, feedback, full))).points[0];
  const [free, coupled] = await Promise.all([at("off"), at("full")]);
  yield reference.within("directivity without feedback", free.directivity, directivity, 0.01);
  for (const [name, { device }] of Object.entries({ "without feedback": free, coupled })) {
    const found = device && profile(device.charge);
    yield published.within(`humps of charge, ${name}`, found?.humps, humps, 0);
    yield reference.atMost(`charge at the tip over the highest, ${name}`, found?.tip, 0.15);
  }
  yield published.atMost("last change of the potential (V)", coupled.device?.change, 1e-6);
  yield reference.atMost("defect of the Lorenz condition", coupled.lorenzError, 1e-10);
  yield reference.relative(
    "power through a surface",
    coupled.power.surface,
    coupled.power.radiated ?? 0,
    1e-3,
  );
  yield notReproduced("directivity, coupled", {
    published: 3,
    actual: coupled.directivity,
    reason: "the paper finds a short antenna's pattern; here the field is too weak to change the current.",
  });
}

export const philipGilbert: Paper = {
  id: "philip-gilbert",
  citation: 'Philip and Gilbert, "Theory of AC quantum transport with fully electrodynamic coupling" (2018)',
  experiments: [
    { name: "reference chain", perform: chain },
    { name: "Fig. 5", perform: levels },
    { name: "Fig. 3", perform: classical },
    { name: "Fig. 6, 34 meV", perform: (lab) => quantum(lab, 0.034, 1, 3.202) },
    { name: "Fig. 6, 140 meV", perform: (lab) => quantum(lab, 0.14, 2, 3.251) },
  ],
};
