import { published } from "./checks.js";
import { MASS_UNIT } from "./exact/units.js";
import type { Findings, Lab, Paper } from "./paper.js";

async function* freeWave({ attempt }: Lab): Findings {
  const errors: number[] = [];
  for (const intervals of [100, 200]) {
    const { points } = await attempt({
      kind: "heterostructure",
      layers: [{ thickness: 10, bandEdge: 0, mass: 2 / MASS_UNIT }],
      energies: 0.5,
      scatteringStates: 0.5,
      probes: { from: 0, to: 10, points: intervals + 1 },
      method: { scheme: "numerov", boundary: "d4tbc", intervals },
    });
    const re = points[0].scatteringStates?.[0].fromLeft?.re ?? [];
    errors.push(Math.max(...points[0].profile.x.map((x, i) => Math.abs(re[i] - Math.cos(x)))));
  }
  yield published.within("order of d4tbc, N = 200", Math.log2(errors[0] / errors[1]), 4.00043, 0.002);
}

export const guoJiangLuYao: Paper = {
  id: "guo-jiang-lu-yao",
  citation: "Guo, Jiang, Lu and Yao",
  experiments: [{ name: "free wave", perform: freeWave }],
};
