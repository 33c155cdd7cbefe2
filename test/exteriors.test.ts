import { expect, test } from "vitest";
import { cylinder } from "../ts/src/papers/exact/cylinders.js";
import { alongX, disc, gap, type ScatteringMethod, sunflower } from "./support/frequency.js";
import { onBothBackends } from "./support/solving.js";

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

onBothBackends("every exterior converges to the same field", ({ runScattering, backend }) => {
  const probes = [...sunflower(8, 1.4), [6, -2]];
  const exact = probes.map(([x, y]) => cylinder({ layers: [{ radius: 1, a: 1, b: 2 }] }, 2).field(x, y));
  const methods: ScatteringMethod[] = [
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
