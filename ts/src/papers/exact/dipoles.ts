/** Point sources in vacuum, from G = exp(ikr)/(4πr). Each takes the offset from the source. */
import { add, type Complex, cis, complex, mul, scale } from "./complex.js";
import type { Vector } from "./spheres.js";

export function monopole(k: number, offset: Vector): Complex {
  const r = Math.hypot(...offset);
  return scale(cis(k * r), 1 / (4 * Math.PI * r));
}

/** ∇×(G m) */
export function magneticDipole(k: number, moment: Vector, offset: Vector): Complex[] {
  const r = Math.hypot(...offset);
  const slope = mul(monopole(k, offset), complex(-1 / (r * r), k / r));
  return [1, 2, 0].map((i) =>
    scale(slope, offset[i] * moment[(i + 1) % 3] - offset[(i + 1) % 3] * moment[i]),
  );
}

/** (1 + ∇∇/k²) G p */
export function electricDipole(k: number, moment: Vector, offset: Vector): Complex[] {
  const r = Math.hypot(...offset);
  const [near, lean] = [
    complex(1 / (k * r) ** 2, -1 / (k * r)),
    offset.reduce((sum, x, i) => sum + x * moment[i], 0) / r,
  ];
  return offset.map((x, i) => {
    const radial = (lean * x) / r;
    return mul(monopole(k, offset), add(complex(moment[i] - radial), scale(near, 3 * radial - moment[i])));
  });
}
