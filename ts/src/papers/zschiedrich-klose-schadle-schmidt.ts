/** The paper prints β and plots the rest. The meshes, and the wave on the disc, are our choice. */
import type { ScatteringPoint } from "../api.js";
import { published, reference } from "./checks.js";
import { abs } from "./exact/complex.js";
import { cylinder } from "./exact/cylinders.js";
import { slabMode } from "./exact/guides.js";
import { gap, l2Norm, misses } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";
import { type ScatteringMethod, softDisc, sunflower } from "./structures.js";

const PROBES = [
  [0, 0],
  [5, -5],
  [-7, 8],
  [9, -9],
];

async function diagonalGuide({ attempt }: Lab, method: ScatteringMethod): Promise<ScatteringPoint> {
  const { points } = await attempt({
    kind: "scattering",
    background: { index: 0.29 },
    shapes: [{ guide: { width: Math.SQRT2, direction: [1, -1] }, index: 1.32 }],
    wavenumber: 1,
    incident: { mode: { port: 1 } },
    probes: PROBES,
    farField: 0,
    tolerance: 0.01,
    method: { boundary: "pml", domain: { rectangle: { size: [20, 20] } }, ...method },
  });
  return points[0];
}

function guideError({ field }: ScatteringPoint): number {
  const mode = slabMode(1.32, 0.29, Math.SQRT1_2);
  return gap(
    field,
    PROBES.map(([x, y]) => mode.field((x - y) * Math.SQRT1_2, (x + y) * Math.SQRT1_2)),
  );
}

/** The guided wave returns as exp(-2√2 βσρ) from a layer of thickness ρ. */
async function* thickness(lab: Lab): Findings {
  const [thinner, thicker] = await Promise.all(
    [1.5, 3.5].map((thickness) => diagonalGuide(lab, { thickness, order: 14, degree: 14 })),
  );
  const beta = thicker.modes?.[0].propagation.re;
  yield published.within("β", beta, 0.8767339289, 1e-10);
  yield reference.within(
    "β against the dispersion relation",
    thinner.modes?.[0].propagation.re,
    0.876733928918,
    1e-10,
  );
  yield reference.relative(
    "slope of ln(error) in ρ",
    Math.log(guideError(thicker) / guideError(thinner)) / 2,
    -2.48,
    0.2,
  );
}

async function* quadraticGuide(lab: Lab): Findings {
  const point = await diagonalGuide(lab, { thickness: 4, order: 2, spacing: 0.25 });
  yield reference.atMost("error at h = 0.25, ρ = 4", guideError(point), 1e-3);
}

async function* quadraticDisc({ attempt }: Lab): Findings {
  const probes = sunflower(200, 1.5);
  const { points } = await attempt({
    kind: "scattering",
    ...softDisc,
    wavenumber: 3,
    probes,
    tolerance: 1e-3,
    method: {
      boundary: "pml",
      domain: { rectangle: { size: [3, 3] } },
      rays: "radial",
      order: 2,
      spacing: 0.05,
      thickness: 2,
    },
  });
  const series = cylinder({ layers: [], core: { radius: 1, wall: "dirichlet" } }, 3);
  const exact = probes.map(([x, y]) => series.field(x, y));
  yield reference.atMost(
    "relative error at h = 0.05, ρ = 2",
    l2Norm(misses(points[0].field, exact)) / l2Norm(exact.map(abs)),
    1e-4,
  );
}

export const zschiedrichKloseSchadleSchmidt: Paper = {
  id: "zschiedrich-klose-schadle-schmidt",
  citation:
    "L. Zschiedrich, R. Klose, A. Schädle and F. Schmidt, A new finite element realization of the perfectly matched layer method for Helmholtz scattering problems on polygonal domains in 2D, ZIB-Report 03-44 (2003)",
  experiments: [
    { name: "diagonal guide", perform: thickness },
    { name: "diagonal guide, quadratic elements", fullOnly: true, perform: quadraticGuide },
    { name: "soft disc, quadratic elements", fullOnly: true, perform: quadraticDisc },
  ],
};
