/** Exact series for concentric spheres in vacuum, for sound and after Mie for light, with time as exp(-iωt). */
import { negligibleOrder } from "./bessel.js";
import {
  abs,
  add,
  type Complex,
  cis,
  complex,
  cos,
  div,
  exp,
  I,
  mul,
  scale,
  sin,
  sqrt,
  sub,
  toComplex,
} from "./complex.js";
import type { Cylinder } from "./cylinders.js";
import { rootsIn, type Window } from "./roots.js";

/** As a cylinder's: a = 1/μ and b = ε, or a = 1/ρ and b = n²/ρ. For light, dirichlet is a conductor. */
export type Sphere = Cylinder;
export type Family = "sound" | "te" | "tm";
export type Vector = readonly number[];

/** A Riccati-Bessel function, r times the radial one, and its derivative by the argument. */
type Radial = [Complex, Complex];

const ONE = complex(1);
const powerOfI = (l: number): Complex => [ONE, I, complex(-1), complex(0, -1)][l % 4];

/** ψ = z j(z) and ξ = z h(z) of the orders up to `top`. Ratios of ψ come downward, and the Wronskian scales them. */
function riccati(z: Complex, top: number): [Radial, Radial][] {
  const logarithmic = [complex(0)];
  for (let l = negligibleOrder(Math.max(abs(z), top)); l > 0; l--) {
    const ratio = div(complex(l), z);
    logarithmic.unshift(sub(ratio, div(ONE, add(logarithmic[0], ratio))));
  }
  const wave = exp(mul(I, z));
  let xi: Radial = [mul(complex(0, -1), wave), wave];
  return logarithmic.slice(0, top + 1).map((slope, l) => {
    const ratio = div(complex(l), z);
    const value = sub(mul(ratio, xi[0]), xi[1]);
    if (l > 0) xi = [value, sub(xi[0], mul(ratio, value))];
    const psi = div(I, sub(xi[1], mul(slope, xi[0])));
    return [l === 0 ? [sin(z), cos(z)] : [psi, mul(psi, slope)], xi];
  });
}

/** In a shell, order l of the field is `regular ψ(κr) + outgoing ξ(κr)`. The last shell is the vacuum. */
interface Shell {
  radius: number;
  kappa: Complex;
  /** Of ψ and of ξ, by order. */
  amplitudes: [Complex, Complex][];
}

const combined = ([regular, outgoing]: [Complex, Complex], [psi, xi]: [Radial, Radial]): Radial =>
  [0, 1].map((n) => add(mul(regular, psi[n]), mul(outgoing, xi[n]))) as Radial;

/**
 * The solutions that are regular at the centre or fit the wall. With R = r u, where u is the pressure, or the tangential E
 * of TE or H of TM, R is continuous, and so is the flux: a (R' - R/r) for sound, a R' for TE, and R'/b for TM.
 */
function shells({ layers, core }: Sphere, family: Family, k: Complex, top: number): Shell[] {
  const { wall } = core ?? {};
  const admittance = toComplex(typeof wall === "object" ? wall.admittance : 0);
  const fixed: Radial = family === "tm" ? [ONE, complex(0)] : [complex(0), ONE];
  const free: Radial =
    family === "tm" ? [admittance, mul(k, complex(0, -1))] : [ONE, mul(mul(k, complex(0, -1)), admittance)];
  let traces: Radial[] | undefined = core && Array(top + 1).fill(wall === "dirichlet" ? fixed : free);
  let inner = core?.radius ?? 0;
  return [...layers, { radius: Infinity, a: 1, b: 1 }].map((layer) => {
    const [a, b, { radius }] = [toComplex(layer.a), toComplex(layer.b), layer];
    const [kappa, weight] = [mul(sqrt(div(b, a)), k), family === "tm" ? div(ONE, b) : a];
    const flux = ([value, slope]: Radial, r: number): Complex =>
      mul(weight, sub(mul(kappa, slope), scale(value, family === "sound" ? 1 / r : 0)));
    const starts = traces;
    const amplitudes = starts
      ? riccati(scale(kappa, inner), top).map(([psi, xi], l): [Complex, Complex] => {
          const cross = (f: Radial): Complex =>
            div(sub(mul(starts[l][0], flux(f, inner)), mul(starts[l][1], f[0])), mul(I, mul(weight, kappa)));
          return [cross(xi), scale(cross(psi), -1)];
        })
      : Array<[Complex, Complex]>(top + 1).fill([ONE, complex(0)]);
    if (radius < Infinity)
      traces = riccati(scale(kappa, radius), top)
        .map((pair, l) => combined(amplitudes[l], pair))
        .map((f) => [f[0], flux(f, radius)]);
    inner = radius;
    return { radius, kappa, amplitudes };
  });
}

const outerRadius = ({ layers, core }: Sphere): number => layers.at(-1)?.radius ?? core?.radius ?? 0;

/** P, π = P' and τ = dP¹/dθ of each order. */
function angular(cosine: number, top: number): [number, number, number][] {
  const [p, pi] = [
    [1, cosine],
    [0, 1],
  ];
  for (let l = 1; l < top; l++) {
    p.push(((2 * l + 1) * cosine * p[l] - l * p[l - 1]) / (l + 1));
    pi.push(((2 * l + 1) * cosine * pi[l] - (l + 1) * pi[l - 1]) / l);
  }
  return p.map((value, l) => [value, pi[l], l * cosine * pi[l] - (l + 1) * (pi[l - 1] ?? 0)]);
}

export interface SphereScattering {
  /** The total field, with one or three components; 0 inside a core. Not at the very centre. */
  field(point: Vector): Complex[];
  /** F in the scattered field F exp(ikr)/r. */
  farField(direction: Vector): Complex[];
  crossSection: { scattering: number; absorption: number; extinction: number };
}

/** Scattering of the plane wave exp(ikz), which for light has E along x. */
export function sphere(structure: Sphere, physics: "acoustic" | "maxwell", k: number): SphereScattering {
  const top = Math.ceil(k * outerRadius(structure) + 6 * Math.cbrt(k * outerRadius(structure)) + 6);
  const families: Family[] = physics === "maxwell" ? ["te", "tm"] : ["sound"];
  const [all, first] = [
    families.map((family) => shells(structure, family, complex(k), top)),
    families.length - 1,
  ];
  const orders = Array.from({ length: top + 1 - first }, (_, n) => n + first);
  const vacuum = all.map((found) => found[found.length - 1].amplitudes);
  const ratios = vacuum.map((amplitudes) => amplitudes.map(([regular, outgoing]) => div(outgoing, regular)));
  const total = (term: (ratio: Complex) => number): number =>
    ((4 * Math.PI) / (k * k * families.length)) *
    ratios.flatMap((own) => orders.map((l) => (2 * l + 1) * term(own[l]))).reduce((sum, part) => sum + part);
  const [scattering, extinction] = [total((ratio) => abs(ratio) ** 2), total((ratio) => -ratio.re)];

  /** The sum over the orders. `radial` gives R/(kr) and its derivative by kr, and `outward` the radial E of TM over them. */
  const series = (
    [x, y, z]: Vector,
    radial: (family: number, l: number) => Radial,
    outward: number,
  ): Complex[] => {
    const [theta, phi] = [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)];
    const table = angular(Math.cos(theta), top);
    const sum = (term: (l: number) => Complex): Complex =>
      orders
        .map((l) => scale(mul(powerOfI(l), term(l)), (2 * l + 1) / (first ? l * (l + 1) : 1)))
        .reduce(add);
    if (!first) return [sum((l) => scale(radial(0, l)[0], table[l][0]))];
    const tangential = (te: number, tm: number): Complex =>
      sum((l) => sub(scale(radial(0, l)[0], table[l][te]), scale(mul(I, radial(1, l)[1]), table[l][tm])));
    const up = sum((l) =>
      scale(mul(I, radial(1, l)[0]), -l * (l + 1) * table[l][1] * Math.sin(theta) * outward),
    );
    const [south, east] = [scale(tangential(1, 2), Math.cos(phi)), scale(tangential(2, 1), -Math.sin(phi))];
    const out = add(scale(up, Math.cos(phi) * Math.sin(theta)), scale(south, Math.cos(theta)));
    return [
      sub(scale(out, Math.cos(phi)), scale(east, Math.sin(phi))),
      add(scale(out, Math.sin(phi)), scale(east, Math.cos(phi))),
      sub(scale(up, Math.cos(phi) * Math.cos(theta)), scale(south, Math.sin(theta))),
    ];
  };
  return {
    crossSection: { scattering, absorption: extinction - scattering, extinction },
    farField: (direction) =>
      series(
        direction,
        (f, l) =>
          [3 * l + 3, 3 * l].map((turns) => scale(mul(ratios[f][l], powerOfI(turns)), 1 / k)) as Radial,
        0,
      ),
    field(point) {
      const r = Math.hypot(...point);
      if (r < (structure.core?.radius ?? 0)) return Array(1 + 2 * first).fill(complex(0));
      const n = all[0].findIndex(({ radius }) => r < radius);
      const [{ kappa }, layer] = [all[0][n], structure.layers.at(n)];
      const basis = riccati(scale(kappa, r), top);
      const radial = (f: number, l: number): Radial => {
        const [regular, outgoing] = all[f][n].amplitudes[l];
        const [value, slope] = combined([layer ? regular : complex(0), outgoing], basis[l]);
        const factor = div(
          complex(1 / (k * r)),
          mul(vacuum[f][l][0], toComplex(f === 1 && layer ? layer.b : 1)),
        );
        return [mul(value, factor), mul(mul(slope, scale(kappa, 1 / k)), factor)];
      };
      const parts = series(point, radial, 1 / (k * r));
      return layer ? parts : parts.with(0, add(parts[0], cis(k * point[2])));
    },
  };
}

export interface SphereResonance extends Complex {
  family: Family;
  l: number;
}

/** The wavenumbers with an outgoing field and no incident one, by rising real part. Each has 2l + 1 entries. */
export function sphereResonances(
  structure: Sphere,
  physics: "acoustic" | "maxwell",
  window: Window,
): SphereResonance[] {
  const densest = Math.max(
    1,
    ...structure.layers.map(({ a, b }) => abs(sqrt(div(toComplex(b), toComplex(a))))),
  );
  const size = Math.hypot(window.re[1], window.im[0]) * outerRadius(structure);
  const spacing = Math.min(1 / ((1 + densest) * outerRadius(structure)), window.re[0]);
  const families: Family[] = physics === "maxwell" ? ["te", "tm"] : ["sound"];
  const orders = Array.from(
    { length: Math.ceil(size * Math.max(1.6, densest)) + 4 },
    (_, l) => l + families.length - 1,
  );
  return families
    .flatMap((family) =>
      orders.flatMap((l) =>
        rootsIn(
          (k) => shells(structure, family, k, l)[structure.layers.length].amplitudes[l][0],
          window,
          spacing,
        ).flatMap((root) => Array<SphereResonance>(2 * l + 1).fill({ ...root, family, l })),
      ),
    )
    .sort((a, b) => a.re - b.re);
}
