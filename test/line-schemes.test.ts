/** The named interiors and steppers of wave packets, each against its order. */
import { expect, test } from "vitest";
import type { Method } from "../ts/src/papers/packets.js";
import { expectRelative, expectWithin, onBothBackends } from "./support/solving.js";
import { distance, gaussian, sampled } from "./support/spectral.js";

const packet = {
  domain: { x: [-8, 8] },
  initial: { gaussian: { center: -0.5, width: 0.6, wavenumber: 2 } },
  times: 0.5,
  probes: { from: -4, to: 4, points: 164 },
  tolerance: 0.5,
};

onBothBackends("a named scheme", ({ attemptPacket: attempt }) => {
  async function order(coarse: Method, fine: Method) {
    const errors = [];
    for (const sizes of [coarse, fine]) {
      const { frames, x, error } = await attempt({ ...packet, method: { boundary: "wall", ...sizes } });
      errors.push(distance(frames[0].psi, sampled(gaussian(-0.5, 0.6, 2, 0.5), x)));
      expect(error).toBeGreaterThan(errors[errors.length - 1]);
    }
    return Math.log2(errors[0] / errors[1]);
  }

  test.each([
    [{ scheme: "differences" }, 2, 0.04],
    [{ order: 4 }, 4, 0.04],
    [{ order: 6 }, 6, 0.08],
    [{ order: 8 }, 8, 0.1],
    [{ scheme: "numerov" }, 4, 0.04],
    [{ scheme: "box" }, 2, 0.04],
    [{ scheme: "galerkin", degree: 1 }, 2, 0.04],
    [{ scheme: "galerkin", degree: 2 }, 3, 0.02],
    [{ scheme: "galerkin", degree: 3 }, 4, 0.08],
    [{ scheme: "hermite" }, 4, 0.08],
    [{ scheme: "elements", degree: 4 }, 5, 0.1],
  ] as const)("%j has order %s in space", async (scheme, expected, spacing) => {
    const method = { ...scheme, stages: 4, step: 0.01 };
    expectWithin(await order({ ...method, spacing }, { ...method, spacing: spacing / 2 }), expected, 0.25);
  });

  test.each([
    [{ stages: 1 }, 2],
    [{ stages: 2 }, 4],
    [{ stepper: "radau", stages: 1 }, 1],
    [{ stepper: "radau", stages: 2 }, 3],
    [{ stepper: "triple-jump" }, 4],
  ] as const)("%j has order %s in time", async (stepper, expected) => {
    const method = { ...stepper, scheme: "galerkin", degree: 12, spacing: 0.5 } as const;
    expectWithin(await order({ ...method, step: 0.002 }, { ...method, step: 0.001 }), expected, 0.1);
  });

  test.each([1, 2, 3])("of %s explicit stages has twice that order", async (stages) => {
    const on = (method: Method) =>
      attempt({ ...packet, times: 16, method: { spacing: 0.4, boundary: "wall", ...method } });
    const [exact, coarse, fine] = await Promise.all([
      on({ scheme: "differences", stages: 6, step: 0.02 }),
      ...[0.04, 0.02].map((step) => on({ stepper: "explicit", stages, step })),
    ]);
    const error = ({ frames }: typeof exact) => distance(frames[0].psi, exact.frames[0].psi);
    expectWithin(Math.log2(error(coarse) / error(fine)), 2 * stages, 0.1);
  });

  test.each([1, 2, 3, 4])("of %s explicit stages stays bounded just below its limit", async (stages) => {
    const method = { stepper: "explicit", stages, spacing: 0.2, boundary: "wall" } as const;
    const { stableStep = 0 } = await attempt({ ...packet, times: 0, method });
    const { frames } = await attempt({
      ...packet,
      times: 100,
      method: { ...method, step: 0.999 * stableStep },
    });
    expectRelative(frames[0].probability, 1, 0.01);
    await expect(
      attempt({ ...packet, method: { ...method, step: 1.001 * stableStep } }),
    ).rejects.toMatchObject({
      field: "method.step",
    });
  });
});
