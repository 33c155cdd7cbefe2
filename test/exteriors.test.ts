import { describe, expect, test } from "vitest";
import { abs, add, complex, exp, mul, scale, sqrt, sub } from "../ts/src/papers/exact/complex.js";
import { cylinder } from "../ts/src/papers/exact/cylinders.js";
import {
  alongX,
  disc,
  entries,
  FULL,
  gap,
  lattice,
  type Scattering,
  scatter,
  sunflower,
} from "./support/frequency.js";
import { expectRelative, onBothBackends } from "./support/solving.js";

type Method = NonNullable<Scattering["method"]>;

const square = { rectangle: { size: [3, 3] } };
const star = {
  polygon: [
    [2, 0],
    [1.1, 1.1],
    [0, 2.6],
    [-1.1, 1.1],
    [-2.6, 0],
    [-1.1, -1.1],
    [0, -2.6],
    [1.1, -1.1],
  ],
};
const soft = { layers: [], core: { radius: 1, wall: "dirichlet" } } as const;
const softDisc = {
  shapes: [{ ...disc(1), wall: "dirichlet" }],
  incident: alongX,
} satisfies Partial<Scattering>;

onBothBackends("every exterior converges to the same field", ({ runScattering, backend }) => {
  const probes = [...sunflower(8, 1.4), [6, -2]];
  const exact = probes.map(([x, y]) => cylinder({ layers: [{ radius: 1, a: 1, b: 2 }] }, 2).field(x, y));
  const methods: Method[] = [
    { boundary: "hardy", rays: "normal" },
    { boundary: "pml", rays: "radial" },
    { boundary: "pal" },
    { boundary: "polynomial-pml" },
    { boundary: "unbounded-pml" },
    { interior: "fourier" },
    { boundary: "hardy" },
    { boundary: "hardy", rays: "wedges" },
    { boundary: "hardy", rays: "radial", domain: star },
    { boundary: "pml", domain: square },
    {
      boundary: "pml",
      domain: square,
      rays: [
        [-1, -2],
        [1, -1],
        [2, 1],
      ],
    },
    { boundary: "pml", domain: star },
    { boundary: "pal", domain: { ellipse: { radii: [1.3, 1.8], angle: 30 } } },
  ];
  test.each(methods.slice(0, backend === "wasm" ? 6 : undefined))("%j", async (method) => {
    const { points } = await runScattering({
      shapes: [{ ...disc(1), permittivity: 2 }],
      wavenumber: 2,
      incident: alongX,
      probes,
      method,
      farField: 0,
    });
    expect(gap(points[0].field, exact)).toBeLessThan(1e-6);
  });
});

test.runIf(FULL)(
  "the polygon PML with quadratic elements of size 0.05 reaches 1e-4 on a soft disc",
  async () => {
    const probes = sunflower(200, 1.5);
    const method = {
      boundary: "pml",
      domain: square,
      rays: "radial",
      order: 2,
      spacing: 0.05,
      thickness: 2,
    } as const;
    const { points } = await scatter({ ...softDisc, wavenumber: 3, probes, method, tolerance: 1e-3 });
    const misses = entries(points[0].field).map((value, i) =>
      abs(sub(value, cylinder(soft, 3).field(probes[i][0], probes[i][1]))),
    );
    expect(Math.hypot(...misses) / Math.hypot(...entries(points[0].field).map(abs))).toBeLessThan(1e-4);
  },
);

describe("the perfect absorbing layer of Yang, Wang and Gao", () => {
  /** The greatest error of a Fourier mode, on some circles between the disc and the layer. */
  async function modeError(k: number, method: Method) {
    const [count, radii, exact] = [
      Math.ceil(2 * k + 16 * Math.cbrt(k) + 16),
      [1.3, 1.71, 1.93, 1.97, 2],
      cylinder(soft, k),
    ];
    const angles = Array.from({ length: count }, (_, j) => (Math.PI * (j + 0.5)) / count);
    const probes = radii.flatMap((r) => angles.map((angle) => [r * Math.cos(angle), r * Math.sin(angle)]));
    const { points } = await scatter({
      ...softDisc,
      wavenumber: k,
      probes,
      farField: 0,
      tolerance: 0.1,
      method: { interior: "fourier", domain: disc(2), order: 18, ...method },
    });
    const field = entries(points[0].field);
    const error = (i: number, m: number) =>
      abs(
        sub(
          scale(
            angles.map((angle, j) => scale(field[i * count + j], Math.cos(m * angle))).reduce(add),
            1 / count,
          ),
          exact.mode(m, radii[i]),
        ),
      );
    return Math.max(...radii.flatMap((_, i) => Array.from({ length: 2 * k + 1 }, (_, m) => error(i, m))));
  }

  const table: [number, number[]][] = [
    [10, [1.11e-12, 1.6e-12, 1.26e-8, 1.39e-4, 1.69e-2]],
    [50, [9.92e-11, 4.67e-13, 3.27e-12, 2.82e-7, 5.69e-4]],
    [100, [2.65e-6, 3.79e-11, 2.08e-13, 1.34e-8, 8.65e-5]],
    [200, [5.72e-4, 1.91e-6, 9.6e-14, 3.12e-10, 7.73e-6]],
    [300, [3.6e-3, 7.51e-5, 2.65e-13, 3.03e-11, 1.3e-6]],
    [500, [1.57e-2, 1.4e-3, 1.33e-11, 1.9e-12, 1.68e-7]],
  ];
  test.each(table.slice(0, FULL ? undefined : 2))(
    "Table 1 at k = %d",
    async (k, published) => {
      for (const [i, thickness] of [1, 0.5, 0.1, 0.01, 0.001].entries()) {
        const error = await modeError(k, { boundary: "pal", thickness, degree: 30 });
        expect(error).toBeLessThan(Math.max(3 * published[i], 2e-11));
        if (published[i] > 1e-9) expect(error).toBeGreaterThan(published[i] / 5);
      }
    },
    900_000,
  );

  test.runIf(FULL)("at k = 150 it is a thousand times better than either PML", async () => {
    const methods: Method[] = [
      { boundary: "pal" },
      { boundary: "polynomial-pml", power: 1, damping: 1.89 },
      { boundary: "unbounded-pml" },
    ];
    const [pal, ...others] = await Promise.all(
      methods.map((method) => modeError(150, { ...method, thickness: 0.2, degree: 20 })),
    );
    expect(pal).toBeLessThan(Math.min(3e-8, ...others.map((error) => error / 1000)));
  });

  const k = 29.9;
  async function ductError(method: Method) {
    const probes = lattice([0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1], [0.26, 0.36, 1.62, 2.88]);
    const { points } = await scatter({
      background: { wall: "dirichlet", data: "sin(5*y) - sin(30*y)" },
      shapes: [{ guide: { from: [0, Math.PI / 2], width: Math.PI }, index: 1 }],
      wavenumber: k,
      probes,
      tolerance: 0.1,
      method: {
        domain: { rectangle: { x: [-1, 1], y: [-1, 4] } },
        order: "pal" === method.boundary ? 20 : 12,
        spacing: 0.25,
        ...method,
      },
    });
    const mode = (l: number, [x, y]: number[]) =>
      scale(exp(mul(complex(0, x), sqrt(complex(k * k - l * l)))), Math.sin(l * y));
    return gap(
      points[0].field,
      probes.map((point) => sub(mode(5, point), mode(30, point))),
    );
  }

  test.each(
    [
      [0.5, 40],
      [0.1, 80],
    ].slice(0, FULL ? 2 : 1),
  )("in a duct, a layer of %d reaches 1e-9 at degree %d", async (thickness, degree) => {
    expect(await ductError({ boundary: "pal", thickness, degree })).toBeLessThan(1e-9);
  });

  test.runIf(FULL).each([
    [{ boundary: "polynomial-pml", power: 1, thickness: 0.1, damping: 10 / k }, 0.63],
    [{ boundary: "polynomial-pml", power: 1, thickness: 0.5, damping: 10 / k }, 1.9e-2],
    [{ boundary: "unbounded-pml", thickness: 0.1, damping: 1 / k }, 5.2e-2],
    [{ boundary: "unbounded-pml", thickness: 0.5, damping: 5 / k }, 7.3e-3],
  ] as [Method, number][])("in a duct, %j stalls at %d", async (method, level) => {
    expectRelative(await ductError({ ...method, degree: 100 }), level, 0.2);
  });

  const [hexagon, peanut] = ["0.5 + 0.15*sin(6*(theta + pi/4))", "0.5 + 0.25*sin(2*(theta + pi/4))"];
  const [box, hole] = [
    { rectangle: { size: [3, 1.5] } },
    (radius: string | number) => ({ star: { radius }, wall: "dirichlet" }) as const,
  ];
  const bump = {
    circle: { center: [0, 0.3], radius: 0.44 },
    permittivity: "1 + 2*exp(-(x^2 + (y - 0.3)^2)/(2*0.06^2))",
  };
  // The thickness is ϱ - 1 times twice the area over the perimeter.
  const examples: [string, Scattering["shapes"], Method["domain"], number, number][] = [
    [
      "a disc in an ellipse",
      [hole(0.5)],
      { ellipse: { radii: [1.5 * Math.cosh(0.7), 1.5 * Math.sinh(0.7)] } },
      0.1863,
      60,
    ],
    ["a hexagon in a circle", [hole(hexagon)], disc(1.3), 0.25, 0],
    ["a hexagon in a hexagon", [hole(hexagon)], { star: { radius: `2.6*(${hexagon})` } }, 0.1318, 45],
    ["a peanut in a rectangle", [hole(peanut)], box, 2 / 15, 60],
    ["a peanut and a bump in a rectangle", [bump, hole(peanut)], box, 2 / 15, 60],
  ];
  test.each(examples.slice(FULL ? 0 : 1, FULL ? 5 : 2))(
    "%s converges in the layer's degree",
    async (name, shapes, domain, thickness, angle) => {
      const probes = sunflower(40, 0.74);
      const run = async (degree: number) =>
        (
          await scatter({
            shapes,
            wavenumber: 30,
            incident: { planeWave: { angle } },
            probes,
            farField: 0,
            tolerance: 0.1,
            method: { boundary: "pal", domain, thickness, degree, order: 14, spacing: 0.14 },
          })
        ).points[0].field;
      if (!name.includes("disc"))
        return expect(gap(await run(25), entries(await run(35)))).toBeLessThan(1e-6);
      const [exact, [cos, sin]] = [
        cylinder({ layers: [], core: { radius: 0.5, wall: "dirichlet" } }, 30),
        [0.5, Math.sqrt(0.75)],
      ];
      expect(
        gap(
          await run(30),
          probes.map(([x, y]) => exact.field(cos * x + sin * y, cos * y - sin * x)),
        ),
      ).toBeLessThan(1e-8);
    },
  );
});
