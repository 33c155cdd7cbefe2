/** Exact series for concentric cylinders in vacuum: -∇·(a∇u) - k² b u = 0, with time as exp(-iωt). */
import {
  type Basis,
  besselBasis,
  besselOrders,
  hankelOrders,
  negligibleOrder,
  plus,
  type Scaled,
  type Sigma,
  stableSigma,
  times,
  unscaled,
} from "./bessel.js";
import { abs, add, type Complex, cis, complex, div, I, mul, scale, sqrt, sub, toComplex } from "./complex.js";
import { rootsIn, type Window } from "./roots.js";

export interface Cylinder {
  /** From the inside out, each with its outer radius. TM: a = 1, b = ε. TE: a = 1/ε, b = 1. Sound: a = 1/ρ, b = n²/ρ. */
  layers: { radius: number; a: Complex | number; b: Complex | number }[];
  /** An admittance η means a ∂u/∂n = i k η u, with n pointing into the wall. */
  core?: { radius: number; wall: "dirichlet" | "neumann" | { admittance: Complex | number } };
}

export interface CylinderScattering {
  /** The total field; 0 inside a core. */
  field(x: number, y: number): Complex;
  /** F in u_s ~ F exp(ikr)/√r, at an angle in radians. */
  farField(angle: number): Complex;
  crossSection: { scattering: number; absorption: number; extinction: number };
  /** The coefficient of exp(imθ) in the total field. */
  mode(m: number, r: number): Complex;
}

export interface CylinderResonance extends Complex {
  m: number;
}

/** mantissa · 2^exponent */
interface Amplitude {
  mantissa: Complex;
  exponent: number;
}

/** In a ring, order m of the field is regular[m] J(κr) + singular[m] S(κr). A ring about the axis has no S. */
interface Ring {
  radius: number;
  kappa: Complex;
  sigma: Sigma;
  regular: Amplitude[];
  singular?: Amplitude[];
}

const POWERS_OF_I = [complex(1), I, complex(-1), complex(0, -1)];

const refractiveIndex = ({ a, b }: Cylinder["layers"][number]): Complex =>
  sqrt(div(toComplex(b), toComplex(a)));
const weighted = (f: Scaled, { mantissa, exponent }: Amplitude): Scaled => times(f, mantissa, exponent);

function outerRadius({ layers, core }: Cylinder): number {
  const radii = [...(core ? [core] : []), ...layers].map(({ radius }) => radius);
  if (radii.length === 0 || !radii.every((radius, i) => radius > (radii[i - 1] ?? 0))) {
    throw new Error("layers: give at least one radius, and let the radii rise from the core outward");
  }
  return radii[radii.length - 1];
}

/** u and a ∂u/∂r on the wall. */
function onWall({ wall }: NonNullable<Cylinder["core"]>, k: Complex): Scaled {
  if (wall === "dirichlet") return { value: complex(0), slope: complex(1), exponent: 0 };
  const admittance = toComplex(wall === "neumann" ? 0 : wall.admittance);
  return { value: complex(1), slope: mul(complex(k.im, -k.re), admittance), exponent: 0 };
}

function wronskian(f: Scaled, g: Scaled, factor: Complex): Amplitude {
  const mantissa = mul(sub(mul(f.value, g.slope), mul(f.slope, g.value)), factor);
  return { mantissa, exponent: f.exponent + g.exponent };
}

function inRing({ kappa, sigma, regular, singular }: Ring, r: number): Scaled[] {
  const [z, top] = [scale(kappa, r), regular.length - 1];
  if (!singular) return besselOrders(z, top).map((f, m) => weighted(f, regular[m]));
  const basis: Basis = besselBasis(z, top, sigma);
  return basis.regular.map((f, m) => plus(weighted(f, regular[m]), weighted(basis.singular[m], singular[m])));
}

/** The solutions of orders 0 to `top` that are regular on the axis or fit the wall. The last ring is the vacuum. */
function rings({ layers, core }: Cylinder, k: Complex, top: number): Ring[] {
  const found: Ring[] = [];
  // u and a ∂u/∂r, which are continuous, at the radius `inner`.
  let traces: Scaled[] | undefined = core && Array(top + 1).fill(onWall(core, k));
  let inner = core?.radius ?? 0;
  for (const layer of [...layers, { radius: Infinity, a: 1, b: 1 }]) {
    const { radius } = layer;
    const kappa = mul(refractiveIndex(layer), k);
    const stiffness = mul(toComplex(layer.a), kappa);
    const sigma = radius === Infinity ? 1 : stableSigma(scale(kappa, radius));
    const ring: Ring = {
      radius,
      kappa,
      sigma,
      regular: Array(top + 1).fill({ mantissa: complex(1), exponent: 0 }),
    };
    if (traces) {
      const basis = besselBasis(scale(kappa, inner), top, sigma);
      const factor = scale(kappa, (Math.PI * inner) / 2);
      const starts = traces.map((u) => ({ ...u, slope: div(u.slope, stiffness) }));
      ring.regular = starts.map((u, m) => wronskian(u, basis.singular[m], factor));
      ring.singular = starts.map((u, m) => wronskian(basis.regular[m], u, factor));
    }
    found.push(ring);
    if (radius < Infinity)
      traces = inRing(ring, radius).map((u) => ({ ...u, slope: mul(u.slope, stiffness) }));
    inner = radius;
  }
  return found;
}

/** Σ c_|m| exp(imθ) over all integers m. */
function cosineSeries(coefficients: Complex[], angle: number): Complex {
  return coefficients.reduce((sum, c, m) => add(sum, scale(c, 2 * Math.cos(m * angle))));
}

/** The response to exp(ikx) = Σ iᵐ J_m(kr) exp(imθ), in the orders up to `top`. */
function expansion(
  structure: Cylinder,
  k: number,
  top: number,
): { scattered: Complex[]; modes(r: number): Complex[] } {
  const all = rings(structure, complex(k), top);
  const { regular: incident, singular: outgoing = [] } = all[all.length - 1];
  const drives = incident.map(({ mantissa, exponent }, m) => ({
    mantissa: div(POWERS_OF_I[m % 4], mantissa),
    exponent: -exponent,
  }));
  // u_s = Σ iᵐ s_m H_m(kr) exp(imθ), and S = -iH.
  const ratios = outgoing.map(({ mantissa, exponent }, m) => ({
    mantissa: div(mantissa, mul(I, incident[m].mantissa)),
    exponent: exponent - incident[m].exponent,
  }));
  const outside = outerRadius(structure);
  return {
    scattered: ratios.map(({ mantissa, exponent }) => scale(mantissa, 2 ** exponent)),
    // The total field inside, and the scattered one outside.
    modes(r) {
      if (r < (structure.core?.radius ?? 0) * (1 - 1e-15)) return drives.map(() => complex(0));
      const ring = all.find(({ radius }) => r <= radius && r < outside);
      if (ring) return inRing(ring, r).map((u, m) => unscaled(weighted(u, drives[m])));
      return hankelOrders(complex(k * r), top).map((h, m) =>
        mul(unscaled(weighted(h, ratios[m])), POWERS_OF_I[m % 4]),
      );
    },
  };
}

/** Scattering of the plane wave exp(ikx). */
export function cylinder(structure: Cylinder, k: number): CylinderScattering {
  if (!(k > 0)) throw new Error("k must be a positive number");
  const outside = outerRadius(structure);
  const top = negligibleOrder(k * outside);
  const { scattered, modes } = expansion(structure, k, top);
  const scattering =
    (4 / k) *
    cosineSeries(
      scattered.map((s) => complex(abs(s) ** 2)),
      0,
    ).re;
  const extinction = (-4 / k) * cosineSeries(scattered, 0).re;
  // On a bare wall, rounding may put a point just inside.
  const isOutside = (r: number): boolean => r >= outside * (structure.layers.length === 0 ? 1 - 1e-15 : 1);
  return {
    crossSection: { scattering, absorption: extinction - scattering, extinction },
    farField: (angle) =>
      scale(mul(cosineSeries(scattered, angle), complex(1, -1)), 1 / Math.sqrt(Math.PI * k)),
    field(x, y) {
      const r = Math.hypot(x, y);
      const series = cosineSeries(modes(r), Math.atan2(y, x));
      return isOutside(r) ? add(series, cis(k * x)) : series;
    },
    mode(m, r) {
      const order = Math.abs(m);
      const own = (order <= top ? modes(r) : expansion(structure, k, order).modes(r))[order];
      if (!isOutside(r)) return own;
      return add(own, mul(unscaled(besselOrders(complex(k * r), order)[order]), POWERS_OF_I[order % 4]));
    },
  };
}

/** An order that no resonance with |k| ≤ `size` reaches: m < |n k| r inside, and |k| r > 0.66 m outside. */
function orderBound(structure: Cylinder, size: number): number {
  const { layers, core } = structure;
  if (layers.some(({ a }) => toComplex(a).re <= 0)) {
    throw new Error("layers: where Re a ≤ 0, surface waves have any order; give highestOrder");
  }
  const reaches = layers.map((layer) => abs(refractiveIndex(layer)) * layer.radius);
  if (typeof core?.wall === "object") {
    // A wave bound to the wall has m ≈ k r √(n² - η²/a²).
    const softest = Math.min(1, ...layers.map(({ a }) => abs(toComplex(a))));
    reaches.push(
      Math.max(core.radius, ...reaches) + (core.radius * abs(toComplex(core.wall.admittance))) / softest,
    );
  }
  return Math.ceil(size * Math.max(1.6 * outerRadius(structure), ...reaches)) + 4;
}

/** The wavenumbers with an outgoing field and no incident one, by rising real part; m and -m each have an entry. */
export function cylinderResonances(
  structure: Cylinder,
  window: Window,
  highestOrder?: number,
): CylinderResonance[] {
  if (!(window.re[0] > 0)) throw new Error("window.re must start above 0, which is a branch point");
  const top =
    highestOrder ?? orderBound(structure, Math.hypot(window.re[1], Math.max(...window.im.map(Math.abs))));
  const densest = Math.max(1, ...structure.layers.map((layer) => abs(refractiveIndex(layer))));
  const spacing = Math.min(1 / ((1 + densest) * outerRadius(structure)), window.re[0]);
  // The orders share the outer contour, so order 0 computes its points for all.
  const known = new Map<string, Amplitude[]>();
  const incident = (k: Complex, m: number): Complex => {
    const key = `${k.re} ${k.im}`;
    const amplitudes =
      known.get(key) ?? rings(structure, k, m === 0 ? top : m)[structure.layers.length].regular;
    if (m === 0) known.set(key, amplitudes);
    return scale(amplitudes[m].mantissa, 2 ** amplitudes[m].exponent);
  };
  const found: CylinderResonance[] = [];
  for (let m = 0; m <= top; m++) {
    for (const root of rootsIn((k) => incident(k, m), window, spacing)) {
      found.push(...(m === 0 ? [0] : [-m, m]).map((order) => ({ ...root, m: order })));
    }
  }
  return found.sort((a, b) => a.re - b.re);
}
