/** An electron of 150 eV at a step of 100 eV. Lengths are in cells, and the time step is the paper's μ. */
import type { SommerfeldError, WavepacketProblem } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { ANY_ERROR, type Method, nodes, squares, sum } from "./packets.js";
import type { Findings, Lab, Paper } from "./paper.js";

/** ħ²/(2m Δx²) in eV, with the paper's constants. */
const UNIT = 1.054e-34 ** 2 / (2 * 9.1e-31 * 1e-22) / 1.602e-19;
const [HEIGHT, WAVENUMBER] = [100 / UNIT, Math.PI / 5];

/** The wavenumbers of the packet at the two ends. */
const ABSORBING: Method = {
  boundary: "robin-product",
  wavenumber: { left: WAVENUMBER, right: Math.sqrt(WAVENUMBER ** 2 - HEIGHT) },
};

/** The paper's N is one less than `stages`. */
function problem(method: Method & { step?: number }, steps: number[], height = HEIGHT): WavepacketProblem {
  return {
    kind: "wavepacket",
    mass: 0.5,
    domain: { x: [1, 1600] },
    potential: `${height}*step(x - 800.5)`,
    initial: { gaussian: { center: 400, width: 10 / Math.SQRT2, wavenumber: WAVENUMBER } },
    times: steps.map((count) => count * (method.step ?? 0)),
    probes: nodes(801, 1600, 1),
    tolerance: ANY_ERROR,
    method: { stepper: "explicit", spacing: 1, ...method },
  };
}

async function* runs({ attempt }: Lab): Findings {
  for (const [name, method, kinetic, potential, passed] of [
    ["N = 0", { stages: 1, step: 0.46875 }, 65.9, 83.4, 0.834],
    ["N = 2, 3 points", { stages: 3, step: 0.5 }, 66, 83.5, 0.835],
    ["N = 2, 5 points", { stages: 3, step: 0.5, order: 4 }, 67.8, 85.5, 0.855],
  ] as const) {
    const [start, after, end] = (await attempt(problem({ ...method, ...ABSORBING }, [0, 1300, 50_000])))
      .frames;
    yield reference.within(`total energy in eV, ${name}`, UNIT * start.energy, 152, 1);
    yield reference.relative(
      `kinetic energy at step 1300, ${name}`,
      UNIT * after.kineticEnergy,
      kinetic,
      0.02,
    );
    yield reference.relative(`potential energy then, ${name}`, UNIT * after.potentialEnergy, potential, 0.02);
    yield reference.relative(
      `probability past the step then, ${name}`,
      sum(squares(after.psi)),
      passed,
      0.02,
    );
    yield reference.atMost(`probability at step 50,000, ${name}`, end.probability, 1e-3);
  }
  const { frames } = await attempt(problem({ stages: 1, step: 0.46875, boundary: "wall" }, [50_000]));
  yield reference.within("probability at step 50,000 between walls", frames[0].probability, 1, 0.02);
}

async function* stability({ attempt }: Lab): Findings {
  const limit = async (method: Method, height?: number): Promise<number> =>
    (await attempt(problem({ ...method, ...ABSORBING }, [0], height))).stableStep ?? Number.NaN;
  for (const [order, top, limits] of [
    [2, 0.8418, [0.469, 1.336, 0.7, 1.78, 0.736, 2.082]],
    [4, 0.9735, [0.357, 1.018, 0.533, 1.356, 0.56, 1.586]],
  ] as const) {
    for (const [terms, expected] of limits.entries())
      yield reference.within(
        `greatest μ, N = ${terms}, ${order + 1} points`,
        await limit({ order, stages: terms + 1 }),
        expected,
        1e-3,
      );
    // With one stage the limit is where the top of the spectrum of X reaches 1.
    const x = 0.5 / (await limit({ order, stages: 1 }, 0));
    yield published.within(
      `S₂ at μ = 0.5 with V = 0, ${order + 1} points`,
      x - x ** 3 / 6 + x ** 5 / 120,
      top,
      2e-4,
    );
  }
  for (const [name, method] of [
    ["N = 0, μ = 0.5", { stages: 1, step: 0.5 }],
    ["N = 2, μ = 0.9", { stages: 3, step: 0.9 }],
  ] as const) {
    const refused = await attempt(problem({ ...method, ...ABSORBING }, [1])).then(
      () => false,
      ({ field }: SommerfeldError) => field === "method.step",
    );
    yield reference.within(`refusals of ${name}`, Number(refused), 1, 0);
  }
  yield notReproduced("the potential's term in the bound at μ = 0.5", {
    published: 1.7e-26,
    actual: 0.5 / (await limit({ stages: 1 })) - 0.5 / (await limit({ stages: 1 }, 0)),
    reason: "V Δt/2ħ is not negligible for 100 eV.",
  });
  yield notReproduced("Theorems 1 and 2", {
    reason: "they test only the top of the spectrum, and so admit N = 2 with μ = 0.9, which diverges.",
  });
}

export const moxleyZhuDai: Paper = {
  id: "moxley-zhu-dai",
  citation:
    'Moxley, Zhu and Dai, "A generalized FDTD method with absorbing boundary condition for solving a time-dependent linear Schrödinger equation" (2012)',
  experiments: [
    { name: "Figs. 1 to 6", perform: runs },
    { name: "stability", perform: stability },
  ],
};
