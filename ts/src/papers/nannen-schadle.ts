/** A thin guide and a microcavity, in µm. The domains of the guide and the gap of the cavity are our choice. */
import type { ResonancesProblem } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { abs, complex } from "./exact/complex.js";
import { slabMode } from "./exact/guides.js";
import { gap, spectrumError } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";
import type { ScatteringMethod } from "./structures.js";

const K = (2 * Math.PI) / 1.5;
const background = { index: 1.45 };

const rectangle: ScatteringMethod["domain"] = { rectangle: { x: [0, 2], y: [-4, 4] } };
const narrowing: ScatteringMethod["domain"] = {
  polygon: [
    [0, -4],
    [2, -0.25],
    [2, 0.25],
    [0, 4],
  ],
};

/** The guided mode comes in, and is the exact solution too. */
async function* straightGuide(
  { attempt, full }: Lab,
  rays: "wedges" | "normal",
  domain: ScatteringMethod["domain"],
): Findings {
  const probes = [
    [0.5, 0],
    [1.9, 0.1],
    [1, 1],
  ];
  const exact = probes.map(([x, y]) => slabMode(3.4 * K, 1.45 * K, 0.0365).field(x, y));
  const errorWith = async (modes: number): Promise<[number, number | undefined]> => {
    const { points } = await attempt({
      kind: "scattering",
      background,
      shapes: [{ guide: { width: 0.073 }, index: 3.4 }],
      wavenumber: K,
      incident: { mode: {} },
      probes,
      farField: 90,
      tolerance: 0.1,
      method: { boundary: "hardy", rays, domain, modes, kappa0: { re: 8, im: 5 }, order: 12, spacing: 0.8 },
    });
    return [gap(points[0].field, exact), points[0].modes?.[0].propagation.re];
  };
  let [last, beta] = await errorWith(1);
  yield reference.within("κₓ", beta, 8.090305884987, 1e-10);
  for (const modes of [3, 5, 7]) {
    const [error] = await errorWith(modes);
    yield reference.atMost(`error with ${modes} modes over that with ${modes - 2}`, error / last, 0.2);
    last = error;
  }
  yield reference.atMost("error with 7 modes", last, 1e-6);
  if (full) yield reference.atMost("error with 29 modes", (await errorWith(29))[0], 1e-6);
}

const microcavity = {
  background,
  shapes: [
    { rectangle: { size: [1.451, 1.451] }, index: 3.4 },
    { guide: { through: [0, -0.9635], width: 0.073 }, index: 3.4 },
    { guide: { through: [0, 0.9635], width: 0.073 }, index: 3.4 },
  ],
  probes: [],
};

const search: ResonancesProblem = {
  kind: "resonances",
  ...microcavity,
  window: { re: [3.98, 3.995], im: [-0.06, -0.04] },
  tolerance: 1e-7,
};

/** From an independent solver with elements of orders 12 and 15. */
const CONVERGED = complex(3.987038936, -0.049054225);
/** The paper's ω = 1.1951173e15 - 1.489202e13 i per second, over c. */
const PRINTED = complex(3.9864822, -0.0496744);

async function* resonance({ run }: Lab): Findings {
  const result = await run(search);
  yield reference.atMost("relative distance from the converged κ", spectrumError(result, [CONVERGED]), 1e-7);
  yield published.within("relative distance from the printed κ", spectrumError(result, [PRINTED]), 0, 5e-4);
  const [{ wavenumber }] = result.resonances;
  yield published.within("wavelength, µm", (2 * Math.PI) / wavenumber.re, 1.5759, 1e-4);
  for (const [part, name] of [
    ["re", "Re κ"],
    ["im", "Im κ"],
  ] as const)
    yield notReproduced(`${name} to all its digits`, {
      published: PRINTED[part],
      actual: wavenumber[part],
      reason:
        "the geometry is not stated in full, and lengths that differ by 1 or 2 nm could explain the rest.",
    });
}

/** The paper's N = 7 is `modes: 8`. */
async function* sevenModes({ attempt }: Lab): Findings {
  for (const rays of ["wedges", "normal"] as const) {
    const domain = { rectangle: { size: [3.5, 4.546] } };
    const result = await attempt({
      ...search,
      method: { boundary: "hardy", rays, modes: 8, kappa0: { re: 5, im: 3 }, domain },
    });
    yield published.atMost(`error on ${rays} rays`, spectrumError(result, [CONVERGED]), 1e-6);
  }
}

/** Light passes the cavity at 1.5 µm, and crosses to the other guide at 1.5759 µm. */
async function* filter({ run }: Lab): Findings {
  const wavelengths = [1.5, 1.5759];
  const { points } = await run({
    kind: "scattering",
    ...microcavity,
    wavenumber: wavelengths.map((wavelength) => (2 * Math.PI) / wavelength),
    incident: { mode: {} },
    farField: 90,
    tolerance: 1e-5,
  });
  const [passing, resonant] = points.map(({ modes = [] }) =>
    modes.map(({ amplitude }) => abs(amplitude) ** 2),
  );
  yield reference.atLeast("power that passes at 1.5 µm", passing[2], 0.5);
  yield reference.atMost("power that passes at 1.5759 µm", resonant[2], 0.2);
  yield reference.atLeast(
    "gain of the other guide on resonance",
    (resonant[1] + resonant[3]) / (passing[1] + passing[3]),
    2,
  );
  yield reference.within("κₓ at 1.5759 µm", points[1].modes?.[0].propagation.re, 7.573109412439, 1e-6);
  for (const [i, { power, imbalance }] of points.entries()) {
    yield reference.atMost(`imbalance of power at ${wavelengths[i]} µm`, imbalance, 1e-7);
    yield reference.atLeast(`radiated power at ${wavelengths[i]} µm`, power?.radiated, 1e-7);
  }
}

export const nannenSchadle: Paper = {
  id: "nannen-schadle",
  citation:
    "L. Nannen and A. Schädle, Hardy space infinite elements for Helmholtz-type problems with unbounded inhomogeneities",
  experiments: [
    { name: "guide, strips and wedges", perform: (lab) => straightGuide(lab, "wedges", rectangle) },
    { name: "guide, trapezoids", perform: (lab) => straightGuide(lab, "normal", rectangle) },
    { name: "guide, narrowing domain", perform: (lab) => straightGuide(lab, "normal", narrowing) },
    { name: "microcavity", perform: resonance },
    { name: "microcavity, 7 Hardy modes", perform: sevenModes },
    { name: "microcavity as a filter", perform: filter },
  ],
};
