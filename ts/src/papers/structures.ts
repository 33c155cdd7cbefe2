/** Shapes and probes that several papers on scattering use. */
import type { ScatteringProblem } from "../api.js";

export type Scattering = Omit<ScatteringProblem, "kind">;
export type ScatteringMethod = NonNullable<ScatteringProblem["method"]>;

export function disc(radius: number, center = [0, 0]): { circle: { center: number[]; radius: number } } {
  return { circle: { center, radius } };
}

export function sphere(radius: number, center = [0, 0, 0]): { sphere: { center: number[]; radius: number } } {
  return { sphere: { center, radius } };
}

export function cube(side: number): { box: { size: number[] } } {
  return { box: { size: [side, side, side] } };
}

export const alongX = { planeWave: { direction: [1, 0] } };

/** A sound-soft unit disc in a plane wave. */
export const softDisc = {
  shapes: [{ ...disc(1), wall: "dirichlet" }],
  incident: alongX,
} satisfies Partial<Scattering>;

/** The strip 0 < y < π between sound-soft walls. */
export const duct = {
  background: { wall: "dirichlet" },
  shapes: [{ guide: { through: [0, Math.PI / 2], width: Math.PI }, index: 1 }],
} satisfies Partial<Scattering>;

/** Its half x > 0, with the field given on the end by a formula that vanishes on the sides. */
export function drivenDuct(data: string): Pick<Scattering, "background" | "shapes"> {
  return {
    background: { wall: "dirichlet", data },
    shapes: [{ guide: { from: [0, Math.PI / 2], width: Math.PI }, index: 1 }],
  };
}

/** The domain that cuts a duct at x = ±1. */
export const ductWindow: ScatteringMethod["domain"] = { rectangle: { x: [-1, 1], y: [-1, 4] } };

/** Points spread evenly over a disc. */
export function sunflower(count: number, radius: number): number[][] {
  return Array.from({ length: count }, (_, i) => {
    const [r, angle] = [radius * Math.sqrt((i + 0.5) / count), i * Math.PI * (3 - Math.sqrt(5))];
    return [r * Math.cos(angle), r * Math.sin(angle)];
  });
}

/** Points spread evenly over the unit sphere. */
export function globe(count: number): number[][] {
  return sunflower(count, 1).map(([x, y]) => {
    const square = x * x + y * y;
    return [2 * x * Math.sqrt(1 - square), 2 * y * Math.sqrt(1 - square), 1 - 2 * square];
  });
}

export const lattice = (xs: number[], ys: number[]): number[][] => xs.flatMap((x) => ys.map((y) => [x, y]));
