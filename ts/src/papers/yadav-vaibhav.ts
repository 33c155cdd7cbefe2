/** Legendre-Fourier Galerkin in a periodic strip and box. The paper plots its errors, so the figures are those of an independent program. */
import type { BoxPacketProblem, ComplexArray } from "../api.js";
import { published, reference } from "./checks.js";
import { type Complex, cis } from "./exact/complex.js";
import { steppedProfile, type Train, trainFormula, trainProfile } from "./exact/wave-trains.js";
import { maxNorm } from "./norms.js";
import { ANY_ERROR, type BoxMethod, nodes } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

const DURATION = 5;
/** The data's four harmonics differ modulo 5, so that so many positions across give the norm. */
const ACROSS = [-2, -1, 0, 1, 2].map((i) => (2 * Math.PI * i) / 5);

interface Setting {
  speed: number;
  /** Type I has two terms, and type II four. */
  terms?: 2 | 4;
  hermite?: boolean;
  beta?: 1 | -1;
  box?: boolean;
  degree?: number;
  steps?: number;
  /** Whether to compare with trapezoidal steps on the whole line, and not with the exact solution. */
  stepped?: boolean;
}

const pade = (form: "novel" | "conventional", terms: number): BoxMethod => ({
  boundary: `${form}-pade`,
  terms,
  wavenumber: 1,
});
const BOUNDARIES = {
  CQ: { boundary: "convolution-quadrature" },
  NP20: pade("novel", 20),
  NP50: pade("novel", 50),
  CP20: pade("conventional", 20),
  CP50: pade("conventional", 50),
  HF: { boundary: "high-frequency" },
} satisfies Record<string, BoxMethod>;
type Scheme = `${keyof typeof BOUNDARIES}-${"BDF1" | "TR"}`;

function trainsOf({ speed, terms = 2, hermite, beta = 1, box }: Setting): Train[] {
  return [2.5, 2.3, 2.2, 2.4].slice(0, terms).map((inverse, j) => {
    const [sign, size] = [j % 2 ? -1 : 1, j < 2 ? 2 : 4];
    const envelope = hermite
      ? ({ chirp: 0, order: j % 2 ? 2 : 1 } as const)
      : ({ chirp: 0.5, order: 0 } as const);
    return {
      a: 1 / inverse,
      ...envelope,
      speed: sign * speed,
      harmonic: sign * size,
      energy: beta * (box ? 2 : 1) * size ** 2,
    };
  });
}

/** Whole steps, `gap` apart in time while the packets leave, and further after that. */
function sampledSteps(steps: number, gap: number): number[] {
  const times = [...Array.from({ length: Math.round(1.6 / gap) }, (_, i) => i * gap), 2, 2.5, 3, 4, DURATION];
  return [...new Set(times.map((time) => Math.round((time * steps) / DURATION)))];
}

function problem(setting: Setting, scheme: Scheme, full: boolean): BoxPacketProblem {
  const { beta = 1, box, degree = box ? 99 : 199, steps = 5000, stepped } = setting;
  const [boundary, stepper] = scheme.split("-") as [keyof typeof BOUNDARIES, string];
  const [step, period] = [DURATION / steps, [-Math.PI, Math.PI]];
  return {
    kind: "wavepacket",
    mass: [0.5, 0.5 * beta, 0.5 * beta].slice(0, box ? 3 : 2),
    domain: { x: [-10, 10], y: period, ...(box && { z: period }) },
    sides: { y: "periodic", ...(box && { z: "periodic" }) },
    initial: trainsOf(setting)
      .map((train) => trainFormula(train, box ? "y + z" : "y"))
      .join(" + "),
    times: sampledSteps(steps, full ? (box ? 0.04 : 0.02) : stepped ? 0.4 : 0.08).map((n) => n * step),
    probes: { x: nodes(-10, 10, 0.1), y: ACROSS, ...(box && { z: 0 }) },
    tolerance: ANY_ERROR,
    method: {
      degree,
      harmonics: full ? (box ? 100 : 200) : 2 * (setting.terms ?? 2) + 1,
      stepper: stepper === "TR" ? "gauss" : "radau",
      step,
      ...BOUNDARIES[boundary],
    },
  };
}

/** The norm of `psi` less the trains, by the trapezoidal rule and but for a constant factor. */
function misfit(trains: Train[], profiles: Complex[][], psi?: ComplexArray): number {
  const count = profiles[0].length;
  let total = 0;
  for (const [row, y] of ACROSS.entries()) {
    const waves = trains.map(({ harmonic }) => cis(harmonic * y));
    for (let i = 0; i < count; i++) {
      let [re, im] = [psi?.re[row * count + i] ?? 0, psi?.im[row * count + i] ?? 0];
      for (const [j, wave] of waves.entries()) {
        re -= wave.re * profiles[j][i].re - wave.im * profiles[j][i].im;
        im -= wave.re * profiles[j][i].im + wave.im * profiles[j][i].re;
      }
      total += (re * re + im * im) * (i % (count - 1) ? 1 : 0.5);
    }
  }
  return Math.sqrt(total);
}

/** The greatest and the last of the relative errors (169). */
async function errors(
  { attempt, full }: Lab,
  setting: Setting,
  scheme: Scheme,
): Promise<{ most: number; last: number }> {
  const [{ frames, x, method }, trains] = [await attempt(problem(setting, scheme, full)), trainsOf(setting)];
  const at = (time: number): Complex[][] =>
    trains.map((train) =>
      setting.stepped ? steppedProfile(train, x, time, method.step ?? 1) : trainProfile(train, x, time),
    );
  const norm = misfit(trains, at(0));
  const all = frames.map(({ time, psi }) => misfit(trains, at(time), psi) / norm);
  return { most: maxNorm(all), last: all[all.length - 1] };
}

/** For each speed, the greatest and the last error of some schemes. */
const HISTORIES: [number, Partial<Record<Scheme, [number | null, number | null]>>][] = [
  [
    4,
    {
      "NP50-TR": [2.493e-4, 1.375e-5],
      "CQ-TR": [2.493e-4, 1.375e-5],
      "CP50-TR": [2.493e-4, 1.36e-5],
      "HF-TR": [4.776e-2, 4.776e-2],
      "NP50-BDF1": [7.641e-2, 1.8e-2],
      "CQ-BDF1": [null, 1.8e-2],
      "CP50-BDF1": [null, 1.795e-2],
      "HF-BDF1": [null, 4.775e-2],
    },
  ],
  [
    8,
    {
      "NP50-TR": [1.483e-3, 1.386e-6],
      "CQ-TR": [1.483e-3, 1.386e-6],
      "CP50-TR": [1.483e-3, 9.73e-7],
      "HF-TR": [1.107e-2, 1.107e-2],
      "NP50-BDF1": [2.173e-1, null],
    },
  ],
  [
    12,
    {
      "NP50-TR": [6.231e-3, 7.57e-8],
      "CQ-TR": [6.231e-3, 7.57e-8],
      "CP50-TR": [6.231e-3, 8.45e-9],
      "HF-TR": [6.231e-3, 5.04e-4],
      "NP50-BDF1": [4.481e-1, null],
    },
  ],
  [
    16,
    {
      "NP50-TR": [2.006e-2, 7.01e-10],
      "CQ-TR": [2.006e-2, 7.01e-10],
      "CP50-TR": [2.006e-2, 8.3e-12],
      "HF-TR": [2.006e-2, 4.31e-6],
      "NP50-BDF1": [6.98e-1, null],
    },
  ],
];

async function* histories(lab: Lab): Findings {
  for (const [speed, schemes] of lab.full ? HISTORIES : HISTORIES.slice(0, 1))
    for (const [scheme, [most, last]] of Object.entries(schemes).slice(0, lab.full ? undefined : 5)) {
      const [found, name] = [await errors(lab, { speed }, scheme as Scheme), `${scheme}, c₀ = ${speed}`];
      if (most) yield reference.relative(`${name}, greatest error`, found.most, most, 0.01);
      if (last && last < 1e-9) yield reference.withinFactor(`${name}, last error`, found.last, last, 2);
      else if (last) yield reference.relative(`${name}, last error`, found.last, last, 0.05);
    }
}

async function* otherData(lab: Lab): Findings {
  for (const [name, data, expected] of [
    ["chirped II", { terms: 4 }, [9.21e-4, 2.527e-2]],
    ["Hermite I", { hermite: true }, [2.665e-4, 1.933e-2]],
    ["Hermite II", { hermite: true, terms: 4 }, [9.872e-4, 2.425e-2]],
  ] as const)
    for (const [i, speed] of [4, 16].entries()) {
      const { most } = await errors(lab, { speed, ...data }, "NP50-TR");
      yield reference.relative(`${name}, c₀ = ${speed}`, most, expected[i], 0.01);
    }
}

/** The greatest errors with 2⁸, 2¹⁰, … 2¹⁶ samples in time. */
const CONVERGENCE: [Scheme, number, number[]][] = [
  ["NP50-BDF1", 1, [6.222e-1, 2.856e-1, 9.165e-2, 2.473e-2, 6.309e-3]],
  ["NP50-TR", 2, [9.621e-2, 5.962e-3, 3.717e-4, 2.322e-5, 1.451e-6]],
];

async function* convergence(lab: Lab): Findings {
  for (const [scheme, order, expected] of CONVERGENCE) {
    const found: number[] = [];
    // The first order shows only with short steps, and the second already with long ones.
    for (const i of lab.full ? [0, 1, 2, 3, 4] : order === 1 ? [3, 4] : [0, 1]) {
      found.unshift((await errors(lab, { speed: 4, steps: 256 * 4 ** i - 1 }, scheme)).most);
      yield reference.relative(`${scheme}, ${256 * 4 ** i} times`, found[0], expected[i], 0.02);
    }
    yield published.within(`order of ${scheme}`, Math.log2(found[1] / found[0]) / 2, order, 0.05);
  }
}

async function* floors(lab: Lab): Findings {
  for (const [scheme, speed, expected] of [
    ["CP20-TR", 16, 1.245e-3],
    ["NP20-TR", 16, 1.245e-3],
    ["CP50-TR", 16, 1.168e-4],
    ["NP50-TR", 16, 1.168e-4],
    ["HF-TR", 4, 4.77e-2],
  ] as const) {
    // Each mode's history takes memory, so the high-frequency boundary makes fewer steps.
    const { most } = await errors(
      lab,
      { speed, steps: scheme === "HF-TR" ? 2 ** 14 - 1 : 2 ** 16 - 1 },
      scheme,
    );
    yield reference.relative(`${scheme}, c₀ = ${speed}`, most, expected, 0.02);
  }
}

async function* wholeLine(lab: Lab): Findings {
  yield reference.atMost(
    "CP50-TR, c₀ = 4",
    (await errors(lab, { speed: 4, stepped: true }, "CP50-TR")).most,
    1e-10,
  );
  if (!lab.full) return;
  for (const [scheme, speed, expected] of [
    ["CP20-TR", 4, 1.2e-6],
    ["NP50-TR", 4, 2.37e-6],
    ["CQ-TR", 4, 2.37e-6],
    ["CP50-TR", 16, 2.5e-7],
    ["CP20-TR", 16, 1.245e-3],
    ["NP50-TR", 16, 1.77e-5],
    ["CQ-TR", 16, 1.77e-5],
  ] as const) {
    const { most } = await errors(lab, { speed, stepped: true }, scheme);
    yield reference.relative(`${scheme}, c₀ = ${speed}`, most, expected, 0.1);
  }
}

async function* hyperbolic(lab: Lab): Findings {
  for (const scheme of lab.full ? (["NP50-TR", "CP50-TR"] as const) : (["NP50-TR"] as const))
    yield reference.relative(scheme, (await errors(lab, { speed: 4, beta: -1 }, scheme)).most, 6.97e-5, 0.02);
}

/** The greatest errors at the speeds 4, 8, 12 and 16. */
const BOXES: [Scheme, 2 | 4, number[]][] = [
  ["NP50-TR", 2, [4.509e-4, 2.067e-3, 1.15e-2, 2.5e-1]],
  ["NP50-TR", 4, [4.438e-3, 7.316e-3, 1.69e-2, 2.5e-1]],
  ["NP50-BDF1", 2, [1.262e-1, 2.738e-1, 5.01e-1, 7.35e-1]],
];

async function* boxes(lab: Lab): Findings {
  for (const [scheme, terms, row] of BOXES)
    for (const [i, expected] of row.entries()) {
      const speed = 4 * (i + 1);
      const name = `${scheme}, type ${terms === 2 ? "I" : "II"}, c₀ = ${speed}`;
      const { most } = await errors(lab, { speed, terms, box: true }, scheme);
      // 100 points do not resolve the two faster packets.
      yield speed > 8
        ? reference.withinFactor(name, most, expected, 2)
        : reference.relative(name, most, expected, 0.02);
      if (!lab.full) return;
    }
  const { most } = await errors(lab, { speed: 16, box: true, degree: 199 }, "NP50-TR");
  yield reference.relative("NP50-TR, type I, c₀ = 16, with 200 points in x", most, 2.3e-2, 0.02);
}

export const yadavVaibhav: Paper = {
  id: "yadav-vaibhav",
  citation:
    'Yadav and Vaibhav, "Nonreflecting boundary condition for the free Schrödinger equation for hyperrectangular computational domains" (2024)',
  experiments: [
    { name: "Fig. 7", perform: histories },
    { name: "Fig. 7, other data", fullOnly: true, perform: otherData },
    { name: "Fig. 8", perform: convergence },
    { name: "Fig. 8, floors", fullOnly: true, perform: floors },
    { name: "against the whole line", perform: wholeLine },
    { name: "β = -1", perform: hyperbolic },
    { name: "Fig. 9, box", perform: boxes },
  ],
};
