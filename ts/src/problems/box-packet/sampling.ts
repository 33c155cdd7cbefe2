/** A JavaScript function of several variables, as piecewise polynomials on a tensor grid. */
import type { SampledAxis } from "../../backend/wire.js";
import { evaluate, interpolate, POINTS } from "../chebyshev.js";
import { approximateCleanly } from "../whole.js";
import { type Span, scattered } from "./box.js";
import { distinct } from "./joints.js";

/** The Chebyshev series of the fit is cut off at this degree. */
const DEGREE = 16;
const SURVEY = 8192;
const LINES = 12;
const MAX_VALUES = 3e6;
const MAX_HALVINGS = 6;

type At = (point: number[]) => number;

export interface Samples {
  axes: SampledAxis[];
  values: Float64Array;
  joints: number[][];
  /** The largest miss along the lines that were checked. */
  residual: number;
}

/** Points to draw lines through: where the function departs most from its usual value, and anywhere. */
function sites(at: At, spans: Span[]): number[][] {
  const survey = scattered(spans, SURVEY).map((point) => ({ point, value: at(point) }));
  const ranked = survey.toSorted((a, b) => a.value - b.value);
  const extremes = [0, 8, 64, 512].flatMap((rank) => [ranked[rank], ranked[SURVEY - 1 - rank]]);
  return [...extremes, ...survey].slice(0, LINES).map(({ point }) => point);
}

/** What the polynomial misses on a piece. */
function miss(line: (x: number) => number, [from, to]: Span): number {
  const at = (t: number): number => line(from + 0.5 * (to - from) * (1 + t));
  const series = interpolate(POINTS.map(at)).slice(0, DEGREE + 1);
  const checks = Array.from({ length: 64 }, (_, i) => (2 * i + 1) / 64 - 1);
  return 2 * Math.max(...[...POINTS, ...checks].map((t) => Math.abs(at(t) - evaluate(series, t))));
}

type Line = (x: number) => number;

/** Those that two lines share, which run straight. Nothing if every line is constant. */
function sharedJoints(lines: Line[], span: Span): number[] | undefined {
  const [slack, places] = [1e-9 * (span[1] - span[0]), scattered([span], 256).flat()];
  if (lines.every((line) => places.every((x) => line(x) === line(span[0])))) return undefined;
  const found = lines.flatMap(
    (at) => approximateCleanly({ field: "", variable: "", at, knots: span, linear: false }).joints,
  );
  return distinct(
    found.filter((x) => found.filter((other) => Math.abs(other - x) < slack).length > 1),
    span,
  );
}

function fitAxis(
  lines: Line[],
  span: Span,
  joints: number[] | undefined,
  accuracy: number,
  halvings: number,
): { axis: SampledAxis; residual: number } {
  if (!joints) return { axis: { ends: Float64Array.from(span), degree: 0 }, residual: 0 };
  const [ends, gap] = [[span[0]], 1e-11 * (span[1] - span[0])];
  let residual = 0;
  const cover = (from: number, to: number, left: number): void => {
    const worst = Math.max(...lines.map((line) => miss(line, [from, to])));
    if (worst > accuracy && left > 0) {
      cover(from, 0.5 * (from + to), left - 1);
      cover(0.5 * (from + to), to, left - 1);
      return;
    }
    residual = Math.max(residual, worst);
    ends.push(to);
  };
  // A jump lies within a sliver of its own.
  for (const joint of joints) {
    cover(ends[ends.length - 1], joint - gap, halvings);
    ends.push(joint + gap);
  }
  cover(ends[ends.length - 1], span[1], halvings);
  return { axis: { ends: Float64Array.from(ends), degree: DEGREE }, residual };
}

function nodesOf({ ends, degree }: SampledAxis): number[] {
  return Array.from({ length: (ends.length - 1) * degree + 1 }, (_, node) => {
    const piece = Math.min(Math.floor(node / (degree || 1)), ends.length - 2);
    const share = 0.5 - 0.5 * Math.cos((Math.PI * (node - piece * degree)) / (degree || 1));
    return ends[piece] + share * (ends[piece + 1] - ends[piece]);
  });
}

/** Nothing if it needs too many values even on the coarsest pieces. */
export function sample(at: At, spans: Span[], accuracy: number): Samples | undefined {
  const through = sites(at, spans);
  const lines = spans.map((_, axis) => through.map((site) => (x: number) => at(site.with(axis, x))));
  const joints = spans.map((span, axis) => sharedJoints(lines[axis], span));
  for (let halvings = MAX_HALVINGS; halvings >= 0; halvings--) {
    const fits = spans.map((span, axis) => fitAxis(lines[axis], span, joints[axis], accuracy, halvings));
    const nodes = fits.map(({ axis }) => nodesOf(axis));
    const count = nodes.reduce((product, { length }) => product * length, 1);
    if (count > MAX_VALUES) continue;
    const point = spans.map(() => 0);
    const values = new Float64Array(count).map((_, entry) => {
      for (let axis = 0, rest = entry; axis < nodes.length; rest = Math.floor(rest / nodes[axis++].length))
        point[axis] = nodes[axis][rest % nodes[axis].length];
      return at(point);
    });
    const residual = Math.max(...fits.map((fit) => fit.residual));
    return {
      axes: fits.map(({ axis }) => axis),
      values,
      joints: joints.map((along) => along ?? []),
      residual,
    };
  }
  return undefined;
}
