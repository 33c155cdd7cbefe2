/** Beams against closed forms, each other's schemes, and wider windows. */
import { expect, test } from "vitest";
import { bisect, expectRelative, expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, sampled } from "./support/spectral.js";
import { codes } from "./support/waves.js";

const K0 = (2 * Math.PI) / 1.55;
const SCHEMES = ["runge-kutta", "theta"] as const;
const tilted = {
  wavelength: 1.55,
  index: 3.164,
  domain: { x: [-15, 15] },
  initial: { gaussian: { waist: 3, angle: 10 } },
};

onBothBackends("a beam", ({ runBeam, attemptBeam }) => {
  test.each(SCHEMES)("by %s leaves a uniform medium as the Gaussian beam does", async (scheme) => {
    const { planes, x, warnings } = await runBeam({
      ...tilted,
      distances: [0, 33.3, 90, 200],
      method: { scheme },
    });
    for (const { z, field, error, phase, referenceIndex } of planes) {
      const wave = gaussian(0, 1.5, K0 * 3.164 * Math.sin(Math.PI / 18), z, 1 / (2 * K0 * 3.164));
      const exact = sampled(
        (at) => wave(at).map((part) => part * (4.5 * Math.PI) ** 0.25) as [number, number],
        x,
      );
      expect(distance(field, exact)).toBeLessThan(Math.min(1e-6, error + 1e-12));
      expectWithin(phase, K0 * 3.164 * z, 1e-9);
      expectWithin(referenceIndex, 3.164, 1e-12);
    }
    expectRelative(planes[0].power, 3 * Math.sqrt(Math.PI / 2), 1e-7);
    expectWithin(planes[1].center, 33.3 * Math.sin(Math.PI / 18), 1e-4);
    expect(warnings).toEqual([]);
  });

  test.each(SCHEMES)("by %s keeps the mode of a lossy slab guide", async (scheme) => {
    const size = K0 * Math.sqrt(1.5 ** 2 - 1.45 ** 2);
    const inner = bisect((k) => k * Math.tan(k) - Math.sqrt(size ** 2 - k * k), 0, size);
    const mode = (x: number) =>
      Math.abs(x) < 1
        ? Math.cos(inner * x)
        : Math.cos(inner) * Math.exp(inner * Math.tan(inner) * (1 - Math.abs(x)));
    const index = "sqrt(1.45^2 + (1.5^2 - 1.45^2)*step(1 - abs(x)) + 0.002*i)";
    const { planes, x } = await runBeam({
      wavelength: 1.55,
      index,
      referenceIndex: 1.47,
      domain: { x: [-4, 4] },
      initial: mode,
      distances: 100,
      method: { scheme },
    });
    const [angle, loss] = [
      (100 * (K0 ** 2 * (1.5 ** 2 - 1.47 ** 2) - inner ** 2)) / (2 * K0 * 1.47),
      Math.exp((-100 * K0 * 0.002) / (2 * 1.47)),
    ];
    expect(
      distance(
        planes[0].field,
        sampled((at) => [loss * mode(at) * Math.cos(angle), loss * mode(at) * Math.sin(angle)], x),
      ),
    ).toBeLessThan(1e-6);
  });

  test("in a bending guide whose exterior changes is the same by both schemes", async () => {
    const index = "1.45 + 0.002*sin(z/20) + 0.01*exp(-((x - 2*sin(z/50))/3)^2)";
    const beam = {
      wavelength: 1.55,
      index,
      domain: { x: [-20, 20] },
      initial: { gaussian: { waist: 2, angle: 4 } },
      distances: [70, 300],
      probes: { from: -20, to: 20, points: 81 },
    };
    const [first, second] = await Promise.all(
      SCHEMES.map((scheme) => runBeam({ ...beam, method: { scheme } })),
    );
    expect(first.planes[1].power).toBeLessThan(0.9 * first.planes[0].power);
    for (const i of [0, 1])
      expect(distance(first.planes[i].field, second.planes[i].field)).toBeLessThan(1e-6);
  });

  test("in a taper with sharp walls is the same by both schemes", async () => {
    const beam = {
      wavelength: 1.55,
      index: "1.45 + 0.01*step(3 - z/200 - abs(x))",
      domain: { x: [-15, 15] },
      initial: { gaussian: { waist: 3.5 } },
      distances: 300,
      probes: { from: -15, to: 15, points: 61 },
      tolerance: 1e-2,
    };
    const [first, second] = await Promise.all(
      SCHEMES.map((scheme) => runBeam({ ...beam, method: { scheme } })),
    );
    expect(distance(first.planes[0].field, second.planes[0].field)).toBeLessThan(1e-2);
  });

  test.each([
    [0.5, 2],
    [1, 1],
  ])("with theta = %s on an uneven mesh has order %s", async (theta, order) => {
    const mesh = Array.from({ length: 41 }, (_, i) => (15 * Math.sinh((i - 20) / 20)) / Math.sinh(1));
    const beam = { ...tilted, distances: 80, probes: { from: -15, to: 15, points: 61 } };
    const exact = await runBeam(beam);
    const errors = [];
    for (const count of [2000, 4000]) {
      const { planes, error } = await attemptBeam({
        ...beam,
        method: { theta, mesh, degree: 10, steps: new Array(count).fill(80 / count) },
      });
      errors.push(distance(planes[0].field, exact.planes[0].field));
      expect(error).toBeGreaterThan(errors[errors.length - 1]);
    }
    expectWithin(Math.log2(errors[0] / errors[1]), order, 0.05);
  });

  test("with an adaptive reference index obeys Snell's law", async () => {
    const beam = {
      ...tilted,
      index: "3.164 - 1.664*step(z - 40)",
      domain: { x: [-40, 60] },
      initial: { gaussian: { waist: 8, angle: 10 } },
      distances: [40, 100],
      tolerance: 1e-3,
    };
    const { planes, warnings } = await runBeam({ ...beam, referenceIndex: "adaptive" });
    const angle = Math.asin((3.164 / 1.5) * Math.sin(Math.PI / 18));
    expectRelative((planes[1].center - planes[0].center) / 60, Math.tan(angle), 1e-3);
    expectRelative(planes[1].referenceIndex, 1.5 * Math.cos(angle), 1e-3);
    expect(warnings).toEqual([]);
    expect(codes(await attemptBeam(beam))).toEqual(["not-paraxial"]);
  });

  test("is warned of gain, and refused it in the exterior", async () => {
    expect(codes(await runBeam({ ...tilted, index: "3.164 - 0.001*i*exp(-x^2)", distances: 10 }))).toEqual([
      "gain",
    ]);
    await expect(
      attemptBeam({ ...tilted, index: { re: 3.164, im: -0.001 }, distances: 10 }),
    ).rejects.toMatchObject({ field: "index" });
  });
});
