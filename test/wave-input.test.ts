/** What wave packets and beams say about input that is wrong or doubtful. */
import { solve } from "sommerfeld";
import { expect, test } from "vitest";
import { distance, sampled } from "./support/spectral.js";

const packet = {
  kind: "wavepacket",
  domain: { x: [-8, 8] },
  initial: { gaussian: { center: 0, width: 0.5 } },
  times: 1,
} as const;
const beam = {
  kind: "beam",
  wavelength: 1,
  index: 1.5,
  domain: { x: [-8, 8] },
  initial: { gaussian: { waist: 2 } },
  distances: 5,
} as const;
const twoBands = { initial: ["exp(-x^2)", 0] };

test.each([
  [{ domain: { x: [3, -3] } }, "domain.x", "smaller end first"],
  [{ domain: { x: [-3, 3], r: [0, 1] } }, "domain.r", "unknown field"],
  [{ sides: { x: ["open", "wal"] } }, "sides.x[1]", 'did you mean "wall"'],
  [{ times: [1, -2] }, "times[1]", "a time from 0"],
  [{ probes: [0, 9] }, "probes", "widen domain.x"],
  [{ mass: "x" }, "mass", "must give a mass"],
  [{ units: "si" }, "units", "atomic, nano"],
  [{ initial: undefined }, "initial", "is missing"],
  [{ initial: "0*x" }, "initial", "is zero"],
  [{ initial: { gaussian: { center: 0, widht: 1 } } }, "initial.gaussian.widht", 'did you mean "width"'],
  [
    { initial: { gaussian: { center: 0, width: 1, amplitude: [1, 0] } } },
    "initial.gaussian.amplitude",
    "just one",
  ],
  [{ potential: "sin(y)" }, "potential", 'unknown name "y"'],
  [{ potential: "1/(t - 0.5)*exp(-x^2)" }, "potential", "t = 0.5"],
  [{ potential: "floor(i*x)" }, "potential", "real arguments only"],
  [{ potential: "0.1*i" }, "potential", "gain"],
  [{ potential: "-i*t" }, "potential", "changes with time"],
  [{ potential: "900*i*exp(-x^2)", method: { step: 0.001 } }, "potential", "overflows"],
  [{ potential: (x: number, t: number) => Number(x > t) }, "potential", "give it as one formula"],
  [
    {
      potential: {
        x: [-8, 8],
        t: [0, 0.5],
        values: [
          [0, 0],
          [1, 1],
        ],
      },
    },
    "potential.t",
    "from 0 to 1",
  ],
  [
    { potential: { x: [-8, 8], t: [0, 1], values: [[0, 0], [1]] } },
    "potential.values[1]",
    "one value for each",
  ],
  [{ bias: { value: 1, across: [0, 9] } }, "bias.across", "inside the domain"],
  [{ incoming: { energy: -1 } }, "incoming.energy", "raise it"],
  [{ incoming: { energy: 1, wavenumber: 1 } }, "incoming", "exactly one"],
  [{ incoming: { energy: 1 }, sides: { x: "wall" } }, "incoming.from", "is a wall"],
  [
    {
      ...twoBands,
      bands: {
        quadratic: [1, 1],
        linear: [
          [0, 1],
          [2, 0],
        ],
      },
    },
    "bands.linear",
    "not Hermitian",
  ],
  [{ ...twoBands, bands: { quadratic: [1, 1], constant: [1] } }, "bands.constant", "2 by 2"],
  [{ ...twoBands, bands: { quadratic: [1, 0] } }, "bands.quadratic", "singular"],
  [{ method: { scheme: "elements", boundary: "sum-of-exponentials" } }, "method.boundary", "differences"],
  [
    { method: { scheme: "hermite", boundary: "exact" } },
    "method.boundary",
    "use one of wall, absorbing-layer, pml",
  ],
  [
    { method: { scheme: "numerov", boundary: "pml" } },
    "method.boundary",
    "use one of exact, quadrature, wall",
  ],
  [
    { method: { stepper: "explicit", boundary: "pole" } },
    "method.boundary",
    "use one of wall, robin, robin-product",
  ],
  [{ method: { stepper: "explicit", scheme: "box" } }, "method.stepper", "use gauss, radau or triple-jump"],
  [{ method: { stepper: "explicit", stages: 1, spacing: 0.1, step: 0.011 } }, "method.step", "below 1.0"],
  [{ method: { stepper: "explicit" }, potential: "t*exp(-x^2)" }, "method.stepper", "does not change"],
  [{ method: { boundary: "pole", s0: "1 + i" } }, "method.s0", "as in -1 + i"],
  [{ method: { boundary: "pole", s0: "-1 - i" } }, "method.s0", "as in -1 + i"],
  [{ method: { boundary: "pole", damping: 2 } }, "method.damping", "absorbing-layer or pml"],
  [{ method: { boundary: "robin", wavenumber: [1, 2] } }, "method.wavenumber", "takes 1"],
  [{ method: { boundary: "robin", wavenumber: "1 + t" } }, "method.wavenumber", "pade"],
  [{ method: { boundary: "pml", thickness: 0 } }, "method.thickness", "positive"],
  [{ method: { scheme: "numerov" }, mass: "1 + exp(-x^2)" }, "method", "constant mass"],
  [{ method: { boundary: "pml" }, incoming: { energy: 1 } }, "method", "remove incoming"],
  [{ method: { scheme: "differences", degree: 2 } }, "method.degree", "remove it"],
  [{ times: 1e12 }, "times", "shorten it"],
  [{ times: { from: 0, to: 1, points: 1e6 } }, "times", "streamed"],
  [{ initial: { gaussian: { center: 0, width: 1e-7 } } }, "domain", "narrow"],
])("a wave packet with %j names the field and the cure", async (change, field, cure) => {
  await expect(solve({ ...packet, ...change } as never)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});

test.each([
  [{ wavelength: 0 }, "wavelength", "vacuum wavelength"],
  [{ index: "1.5 + t" }, "index", 'unknown name "t"'],
  [{ index: -1 }, "index", "not positive"],
  [{ distances: 1e11, index: "1.5 + 0.1*exp(-x^2)" }, "distances", "shorten it"],
  [{ referenceIndex: "adaptive", method: { scheme: "runge-kutta" } }, "method.scheme", "use theta"],
  [{ method: { theta: 1, stages: 2 } }, "method.stages", "runge-kutta"],
  [{ method: { steps: [1, 2] } }, "method.steps", "add up to 3"],
  [{ method: { mesh: [-8, 0, 7] } }, "method.mesh", "from -8 to 8"],
  [{ method: { mesh: [-8, 1, 0, 8] } }, "method.mesh[2]", "sort"],
])("a beam with %j names the field and the cure", async (change, field, cure) => {
  await expect(solve({ ...beam, ...change } as never)).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});

test("a potential that still varies at an open edge is told how far to widen the domain", async () => {
  const problem = { ...packet, potential: "exp(-(x - 7)^2)" };
  const { warnings } = await solve(problem);
  expect(warnings).toEqual([{ code: "varies-at-edge", message: expect.stringContaining("right edge") }]);
  const widened = Number(/Widen domain.x to (\S+)/.exec(warnings[0].message)?.[1]);
  expect(widened).toBeLessThan(14);
  expect((await solve({ ...problem, domain: { x: [-8, widened] } })).warnings).toEqual([]);
  expect((await solve({ ...problem, sides: { x: ["open", "wall"] } })).warnings).toEqual([]);
});

test.each(["0.1*x", { from: 0, to: 1 }, "sqrt(64 - x^2)/9"])(
  "the potential %j never levels off, and is told so",
  async (potential) => {
    const { warnings } = await solve({ ...packet, potential, tolerance: 1e-3 });
    expect(warnings.map(({ message }) => message)).toEqual(
      new Array(2).fill(expect.stringContaining("does not level off")),
    );
  },
);

test("a state that a wall cuts, or that never decays, is told what is cut off", async () => {
  const walled = await solve({
    ...packet,
    domain: { x: [-0.5, 8] },
    sides: { x: ["wall", "open"] },
    tolerance: 1e-2,
  });
  expect(walled.warnings[0]).toEqual({
    code: "initial-state-cut",
    message: expect.stringContaining("0.159"),
  });
  const endless = await solve({ ...packet, initial: "exp(i*x)", tolerance: 1e-2 });
  expect(endless.warnings.filter(({ code }) => code === "initial-state-cut")).toHaveLength(2);
});

test("complex formulas have their principal values", async () => {
  const identities =
    "(sin(x + i)^2 + cos(x + i)^2) * sqrt(x + 2*i)^2/(x + 2*i) * exp(log(3 + i*x))/(3 + i*x) * (tanh(i*x/9) / (i*tan(x/9 + 0*i) + 1e-300)) * 2^(i*x)";
  const { frames, x } = await solve({
    ...packet,
    domain: { x: [1, 8] },
    initial: `${identities} * exp(-8*(x - 4.5)^2)`,
    times: 0,
    tolerance: 1e-10,
  });
  const size = (at: number) => Math.exp(-8 * (at - 4.5) ** 2);
  expect(
    distance(
      frames[0].psi,
      sampled((at) => [size(at) * Math.cos(at * Math.LN2), size(at) * Math.sin(at * Math.LN2)], x),
    ),
  ).toBeLessThan(1e-10);
});

test("a table in x and t gives what its formula does", async () => {
  const table = {
    x: [-8, -1, 0, 1, 8],
    t: [0, 0.5, 1],
    values: [
      [0, 0, 0, 0, 0],
      [0, 0, 2, 0, 0],
      [0, 0, 2, 0, 0],
    ],
  };
  const potentials = [table, "2*max(0, 1 - abs(x))*min(2*t, 1)"];
  const [first, second] = await Promise.all(
    potentials.map((potential) => solve({ ...packet, potential, probes: [-1, 0.3, 2] })),
  );
  expect([first.converged, second.converged]).toEqual([true, true]);
  expect(distance(first.frames[0].psi, second.frames[0].psi)).toBeLessThan(1e-6);
});
