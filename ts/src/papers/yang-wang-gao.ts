/** The perfect absorbing layer (PAL) against two PMLs: round a soft disc, in a duct, and on star-shaped domains. */
import type { ComplexArray } from "../api.js";
import { notReproduced, published, reference } from "./checks.js";
import { abs, add, type Complex, scale, sub } from "./exact/complex.js";
import { type CylinderScattering, cylinder } from "./exact/cylinders.js";
import { ductWave } from "./exact/guides.js";
import { entries, gap, maxNorm } from "./norms.js";
import type { Findings, Lab, Paper } from "./paper.js";
import {
  disc,
  drivenDuct,
  ductWindow,
  lattice,
  type Scattering,
  type ScatteringMethod,
  softDisc,
  sunflower,
} from "./structures.js";

const softSeries = (radius: number, k: number): CylinderScattering =>
  cylinder({ layers: [], core: { radius, wall: "dirichlet" } }, k);

/** The greatest errors on some circles between the disc and the layer: of one Fourier mode up to 2k, and of their sum. */
async function discErrors(
  { attempt }: Lab,
  k: number,
  method: ScatteringMethod,
): Promise<{ mode: number; pointwise: number }> {
  const [count, radii, exact] = [
    Math.ceil(2 * k + 16 * Math.cbrt(k) + 16),
    [1.3, 1.71, 1.93, 1.97, 2],
    softSeries(1, k),
  ];
  const angles = Array.from({ length: count }, (_, j) => (Math.PI * (j + 0.5)) / count);
  const { points } = await attempt({
    kind: "scattering",
    ...softDisc,
    wavenumber: k,
    probes: radii.flatMap((r) => angles.map((angle) => [r * Math.cos(angle), r * Math.sin(angle)])),
    farField: 0,
    tolerance: 0.1,
    method: { interior: "fourier", domain: disc(2), order: 18, ...method },
  });
  const field = entries(points[0].field);
  const coefficient = (i: number, m: number): Complex =>
    scale(angles.map((angle, j) => scale(field[i * count + j], Math.cos(m * angle))).reduce(add), 1 / count);
  const errors = radii.map((r, i) =>
    Array.from({ length: 2 * k + 1 }, (_, m) => sub(coefficient(i, m), exact.mode(m, r))),
  );
  const sumAt = (modes: Complex[], angle: number): Complex =>
    modes.reduce((sum, mode, m) => add(sum, scale(mode, 2 * Math.cos(m * angle))));
  return {
    mode: maxNorm(errors.flat().map(abs)),
    pointwise: maxNorm(errors.flatMap((modes) => angles.map((angle) => abs(sumAt(modes, angle))))),
  };
}

const THICKNESSES = [1, 0.5, 0.1, 0.01, 0.001];
const TABLE_1: Record<number, number[]> = {
  10: [1.11e-12, 1.6e-12, 1.26e-8, 1.39e-4, 1.69e-2],
  50: [9.92e-11, 4.67e-13, 3.27e-12, 2.82e-7, 5.69e-4],
  100: [2.65e-6, 3.79e-11, 2.08e-13, 1.34e-8, 8.65e-5],
  200: [5.72e-4, 1.91e-6, 9.6e-14, 3.12e-10, 7.73e-6],
  300: [3.6e-3, 7.51e-5, 2.65e-13, 3.03e-11, 1.3e-6],
  500: [1.57e-2, 1.4e-3, 1.33e-11, 1.9e-12, 1.68e-7],
};

/** An error may be three times the printed one, or 2e-11 where rounding rules. Well above rounding, it must be a fifth of it too. */
async function* tableRow(lab: Lab, k: number): Findings {
  for (const [i, thickness] of THICKNESSES.entries()) {
    const printed = TABLE_1[k][i];
    const { mode, pointwise } = await discErrors(lab, k, { boundary: "pal", thickness, degree: 30 });
    const name = `error of a mode, d = ${thickness}`;
    yield published.atMost(name, mode, printed, Math.max(3 * printed, 2e-11) - printed);
    if (printed > 1e-9) yield published.atLeast(`${name}, from below`, mode, printed, 0.8 * printed);
    if (k === 50 && thickness === 0.001)
      yield notReproduced(`pointwise error, d = ${thickness}`, {
        published: printed,
        actual: pointwise,
        reason:
          "the text calls the table's errors pointwise, but they match the error of one Fourier mode, as checked here.",
      });
  }
}

async function* againstLayers(lab: Lab): Findings {
  const error = async (k: number, degree: number, method: ScatteringMethod): Promise<number> =>
    (await discErrors(lab, k, { ...method, thickness: 0.2, degree })).mode;
  const pal = await error(150, 20, { boundary: "pal" });
  yield published.atMost("error of PAL at k = 150, N = 20", pal, 1e-8, 2e-8);
  for (const method of [
    { boundary: "polynomial-pml", power: 1, damping: 1.89 },
    { boundary: "unbounded-pml" },
  ] as const)
    yield reference.atLeast(
      `error of ${method.boundary} over that`,
      (await error(150, 20, method)) / pal,
      1000,
    );
  for (const [degree, level] of [
    [10, 3.7e-6],
    [30, 1.1e-8],
  ]) {
    const found = await error(50, degree, { boundary: "unbounded-pml" });
    yield reference.withinFactor(`error of unbounded-pml at k = 50, N = ${degree}`, found, level, 3);
  }
}

const DUCT_K = 29.9;

async function ductError({ attempt }: Lab, method: ScatteringMethod): Promise<number> {
  const probes = lattice([0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1], [0.26, 0.36, 1.62, 2.88]);
  const { points } = await attempt({
    kind: "scattering",
    ...drivenDuct("sin(5*y) - sin(30*y)"),
    wavenumber: DUCT_K,
    probes,
    tolerance: 0.1,
    method: { domain: ductWindow, order: method.boundary === "pal" ? 20 : 12, spacing: 0.25, ...method },
  });
  const mode = (n: number, [x, y]: number[]): Complex => scale(ductWave(DUCT_K, n, x), Math.sin(n * y));
  return gap(
    points[0].field,
    probes.map((point) => sub(mode(5, point), mode(30, point))),
  );
}

async function* ductPal(lab: Lab, thickness: number, degree: number): Findings {
  const error = await ductError(lab, { boundary: "pal", thickness, degree });
  yield published.atMost(`error of PAL with N = ${degree}`, error, 1e-10, 9e-10);
}

async function* ductAsPrinted(lab: Lab): Findings {
  yield notReproduced("error of PAL with d = 0.5, N = 40", {
    published: 1e-10,
    actual: await ductError(lab, { boundary: "pal", thickness: 0.5, degree: 40, damping: 1 / DUCT_K }),
    reason:
      "(2.23) divides the damping by k. The published error needs it undivided, as in (3.11) and in the checks here.",
  });
}

async function* ductLayers(lab: Lab): Findings {
  const layers: [ScatteringMethod, number][] = [
    [{ boundary: "polynomial-pml", power: 1, thickness: 0.1, damping: 10 / DUCT_K }, 0.63],
    [{ boundary: "polynomial-pml", power: 1, thickness: 0.5, damping: 10 / DUCT_K }, 1.9e-2],
    [{ boundary: "unbounded-pml", thickness: 0.1, damping: 1 / DUCT_K }, 5.2e-2],
    [{ boundary: "unbounded-pml", thickness: 0.5, damping: 5 / DUCT_K }, 7.3e-3],
  ];
  for (const [method, level] of layers) {
    const error = await ductError(lab, { ...method, degree: 100 });
    yield reference.relative(`where ${method.boundary} stalls, d = ${method.thickness}`, error, level, 0.2);
  }
}

interface Star {
  shapes: Scattering["shapes"];
  domain: ScatteringMethod["domain"];
  /** ϱ - 1 times twice the domain's area over its perimeter. */
  thickness: number;
  /** Of the incident wave, in degrees. */
  angle: number;
}

const STAR_PROBES = sunflower(40, 0.74);

async function starField(
  { attempt }: Lab,
  { shapes, domain, thickness, angle }: Star,
  degree: number,
): Promise<ComplexArray> {
  const { points } = await attempt({
    kind: "scattering",
    shapes,
    wavenumber: 30,
    incident: { planeWave: { angle } },
    probes: STAR_PROBES,
    farField: 0,
    tolerance: 0.1,
    method: { boundary: "pal", domain, thickness, degree, order: 14, spacing: 0.14 },
  });
  return points[0].field;
}

const hole = (radius: string | number): NonNullable<Star["shapes"]>[number] => ({
  star: { radius },
  wall: "dirichlet",
});

async function* discInEllipse(lab: Lab): Findings {
  const domain = { ellipse: { radii: [1.5 * Math.cosh(0.7), 1.5 * Math.sinh(0.7)] } };
  const field = await starField(lab, { shapes: [hole(0.5)], domain, thickness: 0.1863, angle: 60 }, 30);
  const [series, cos, sin] = [softSeries(0.5, 30), 0.5, Math.sqrt(0.75)];
  const exact = STAR_PROBES.map(([x, y]) => series.field(cos * x + sin * y, cos * y - sin * x));
  yield reference.atMost("error with N = 30", gap(field, exact), 1e-8);
}

const converges = (star: Star) =>
  async function* (lab: Lab): Findings {
    const change = gap(await starField(lab, star, 25), await starField(lab, star, 35));
    yield reference.atMost("change from N = 25 to 35", change, 1e-6);
  };

const [HEXAGON, PEANUT] = ["0.5 + 0.15*sin(6*(theta + pi/4))", "0.5 + 0.25*sin(2*(theta + pi/4))"];
const inRectangle = { domain: { rectangle: { size: [3, 1.5] } }, thickness: 2 / 15, angle: 60 };
const bump = { ...disc(0.44, [0, 0.3]), permittivity: "1 + 2*exp(-(x^2 + (y - 0.3)^2)/(2*0.06^2))" };

export const yangWangGao: Paper = {
  id: "yang-wang-gao",
  citation:
    "Z. Yang, L.-L. Wang and Y. Gao, A truly exact perfect absorbing layer for time-harmonic acoustic wave scattering problems",
  experiments: [
    ...Object.keys(TABLE_1)
      .map(Number)
      .map((k) => ({ name: `Table 1, k = ${k}`, fullOnly: k > 50, perform: (lab: Lab) => tableRow(lab, k) })),
    { name: "Fig. 5, soft disc", fullOnly: true, perform: againstLayers },
    { name: "duct, d = 0.5", perform: (lab) => ductPal(lab, 0.5, 40) },
    { name: "duct, d = 0.1", fullOnly: true, perform: (lab) => ductPal(lab, 0.1, 80) },
    { name: "duct, as printed", perform: ductAsPrinted },
    { name: "duct with PMLs", fullOnly: true, perform: ductLayers },
    {
      name: "hexagon in a circle",
      perform: converges({ shapes: [hole(HEXAGON)], domain: disc(1.3), thickness: 0.25, angle: 0 }),
    },
    {
      name: "hexagon in a hexagon",
      fullOnly: true,
      perform: converges({
        shapes: [hole(HEXAGON)],
        domain: { star: { radius: `2.6*(${HEXAGON})` } },
        thickness: 0.1318,
        angle: 45,
      }),
    },
    { name: "disc in an ellipse", fullOnly: true, perform: discInEllipse },
    {
      name: "peanut in a rectangle",
      fullOnly: true,
      perform: converges({ ...inRectangle, shapes: [hole(PEANUT)] }),
    },
    {
      name: "peanut and bump in a rectangle",
      fullOnly: true,
      perform: converges({ ...inRectangle, shapes: [bump, hole(PEANUT)] }),
    },
  ],
};
