/**
 * The initial state. One that passes an open edge is followed there too, as far as it reaches; what cannot be
 * is cut off, with a warning.
 */
import type { WaveModel } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { Warning } from "../common.js";
import type { Numbers } from "../fields.js";
import { deviation, toWire } from "../piecewise.js";
import { mergedKnots } from "../profile.js";
import { type ComplexProfile, sheets, tentative } from "../sheet.js";
import { approximateCleanly, approximateWhole } from "../whole.js";
import { brief, SIDES, type Window } from "./window.js";

export const AMPLITUDE = { what: "an amplitude", min: -1e12, max: 1e12 };
/** A Gaussian `exp(-s²)` is below rounding from here on. */
const GAUSSIAN_REACH = 6.1;
/** A formula is followed this many window lengths outward, in this many steps each. */
const SEARCH = { lengths: 6, steps: 200 };

/** `amplitudes[band] · exp(-((x - center)/radius)² + i wavenumber (x - center))`. */
export interface Gaussian {
  center: number;
  radius: number;
  wavenumber: number;
  amplitudes: [number, number][];
}

/** The real and then the imaginary part of each band, on the whole line. */
export interface Shape {
  parts: ((x: number) => number)[];
  /** Where it is known to end; an end that is not known is infinite. */
  support: [number, number];
  knots: number[];
  smooth: boolean;
}

export function gaussianShape(gaussians: Gaussian[], bands: number): Shape {
  const part = (band: number, imaginary: boolean): ((x: number) => number) => {
    const waves = gaussians.map(({ center, radius, wavenumber, amplitudes }) => {
      const [re, im] = amplitudes[band];
      return { center, radius, wavenumber, size: Math.hypot(re, im), phase: Math.atan2(im, re) };
    });
    const turn = imaginary ? Math.sin : Math.cos;
    return (x) => {
      let sum = 0;
      for (const { center, radius, wavenumber, size, phase } of waves) {
        const offset = (x - center) / radius;
        sum += size * turn(wavenumber * (x - center) + phase) * Math.exp(-offset * offset);
      }
      return sum;
    };
  };
  const knots = mergedKnots(
    gaussians.map(({ center, radius }) => [
      center - GAUSSIAN_REACH * radius,
      center + GAUSSIAN_REACH * radius,
    ]),
  );
  const parts = Array.from({ length: 2 * bands }, (_, i) => part(i >> 1, i % 2 === 1));
  return { parts, support: [knots[0], knots[knots.length - 1]], knots, smooth: true };
}

/** The samples of every table in a profile. */
function tables(value: unknown): Numbers[] {
  if (typeof value !== "object" || value === null) return [];
  return "x" in value ? [value.x as Numbers] : Object.values(value).flatMap(tables);
}

/** A table is zero beyond its samples, a grade beyond the window, and a formula wherever it fails outside the window. */
export function profileShape(
  profiles: readonly ComplexProfile[],
  field: (band: number) => string,
  { span }: Window,
  bounds = AMPLITUDE,
): Shape {
  const ends: number[][] = [];
  const parts = profiles.flatMap((profile, band) => {
    const halves = typeof profile === "object" && !("values" in profile || "from" in profile);
    return (["re", "im"] as const).map((name, index) => {
      const own = halves ? { [name]: profile[name] } : profile;
      const [x] = tables(own);
      const source: unknown = halves ? profile[name] : profile;
      const range: [number, number] = x ? [x[0], x[x.length - 1]] : span;
      const sheet = sheets(own, bounds, field(band), { span: range })[index];
      if (!sheet) return () => 0;
      const bounded = typeof source === "object";
      ends.push(bounded ? sheet.knots[0] : [-Infinity, Infinity]);
      return (at: number): number =>
        at >= range[0] && at <= range[1] ? sheet.at(at, 0) : bounded ? 0 : tentative(sheet, at) || 0;
    });
  });
  const knots = mergedKnots(ends.length > 0 ? ends : [span]);
  return {
    parts,
    support: [knots[0], knots[knots.length - 1]],
    knots: knots.filter(Number.isFinite),
    smooth: false,
  };
}

export function sizeAt({ parts }: Shape, x: number): number {
  return Math.hypot(...parts.map((part) => part(x)));
}

/** How far the state is followed past one edge, and a warning if more than the tolerance is left out. */
function reach(
  shape: Shape,
  { span, walls }: Window,
  side: 0 | 1,
  tolerance: number,
  norm: string,
): [number, Warning[]] {
  const [edge, known, outward] = [span[side], shape.support[side], side === 0 ? -1 : 1];
  if (Number.isFinite(known) && (!walls[side] || (known - edge) * outward <= 0)) return [known, []];
  const length = Number.isFinite(known) ? Math.abs(known - edge) / SEARCH.lengths : span[1] - span[0];
  const stride = length / SEARCH.steps;
  const sizes = Array.from({ length: SEARCH.lengths * SEARCH.steps }, (_, i) =>
    sizeAt(shape, edge + outward * (i + 0.5) * stride),
  );
  const beyond = (threshold: number): number => sizes.findLastIndex((size) => size > threshold) + 1;
  // To rounding if that is near, and otherwise well below the tolerance.
  const steps = beyond(1e-16) < SEARCH.steps ? beyond(1e-16) : beyond(1e-3 * tolerance);
  const decays = steps < 0.9 * sizes.length;
  if (decays && !walls[side]) return [edge + outward * (steps && steps + 1) * stride, []];
  if (walls[side] && sizeAt(shape, edge - outward * 1e-12 * length) <= tolerance && !Number.isFinite(known))
    return [edge, []];

  const cut = sizes.reduce((sum, size) => sum + size * size * stride, 0);
  if (walls[side] && Math.max(cut, sizeAt(shape, edge)) <= tolerance) return [edge, []];
  const message = walls[side]
    ? `The initial state does not vanish at the ${SIDES[side]} wall, and a ${norm} of ${brief(cut)}${decays ? "" : " or more"} behind it is cut off. Move it away from the wall.`
    : `The initial state does not die away beyond the ${SIDES[side]} edge, and a ${norm} of ${brief(cut)} or more is cut off there. Give it an envelope that decays.`;
  return [edge, [{ code: "initial-state-cut", message }]];
}

export interface Initial {
  wire: WaveModel["initial"];
  joints: number[];
  warnings: Warning[];
  isZero: boolean;
}

/** `norm` is what the integral of its square is called. */
export function initialState(shape: Shape, window: Window, tolerance: number, norm = "probability"): Initial {
  const [[from, left], [to, right]] = [
    reach(shape, window, 0, tolerance, norm),
    reach(shape, window, 1, tolerance, norm),
  ];
  if (!(to > from))
    throw invalid("initial", "has no extent on this side of the walls; move it into the domain");
  const knots = [from, ...shape.knots.filter((x) => x > from && x < to), to];
  const fits = shape.parts.map((at) => {
    const curve = { field: "initial", variable: "x", at, knots, linear: false };
    return shape.smooth ? { pieces: approximateWhole(curve, true), joints: [] } : approximateCleanly(curve);
  });
  const parts = fits.map(({ pieces }) => pieces);
  const ends = [from, to].filter(
    (x, side) =>
      sizeAt(shape, x + (side ? -1e-12 : 1e-12) * (to - from)) > 1e-3 * tolerance || shape.knots.includes(x),
  );
  return {
    wire: Array.from({ length: parts.length / 2 }, (_, band) => [
      toWire(parts[2 * band]),
      toWire(parts[2 * band + 1]),
    ]),
    joints: shape.smooth ? [] : [...ends, ...fits.flatMap(({ joints }) => joints)],
    warnings: [...left, ...right],
    isZero: parts.every((pieces) => deviation(pieces, 0) === 0),
  };
}
