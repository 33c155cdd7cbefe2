/** The initial state, and the box outside which it is negligible. That box may pass an open side. */
import { invalid } from "../../errors.js";
import type { Warning } from "../common.js";
import type { Expression } from "../formula/parse.js";
import { call, multiply, type Parts } from "../formula/parts.js";
import { complexValue } from "../sheet.js";
import { AMPLITUDE } from "../waves/initial.js";
import { brief } from "../waves/window.js";
import { type BoxAxis, perAxis, SIDE_NAMES, type Span, scattered } from "./box.js";
import { type Field, fieldsOf, formulaField, tentative } from "./field.js";
import type { BoxPacketProblem } from "./schema.js";

/** The state is followed until it falls below this share of the tolerance. */
export const NEGLIGIBLE = 0.03;
/** A formula is followed this many window lengths outward, in this many steps each. */
const SEARCH = { lengths: 2, steps: 50 };
const SURVEY = 4096;
const MAX_IMAGES = 20;

export interface Initial {
  parts: (Field | undefined)[];
  support: Span[];
  centers: number[][];
  warnings: Warning[];
}

type Gaussians = Extract<BoxPacketProblem["initial"], { gaussian: unknown }>["gaussian"];

const number = (value: number): Expression => ({ number: value });
const add = ([a, b]: Parts, [c, d]: Parts): Parts => [call("+", a, c), call("+", b, d)];

/** `exp(-(x - c)²/4w² + ik(x - c))`. */
function factor(variable: string, center: number, width: number, wavenumber: number): Parts {
  const offset = call("-", { variable }, number(center));
  const size = call("exp", call("*", number(-0.25 / width ** 2), call("^", offset, number(2))));
  const phase = call("*", number(wavenumber), offset);
  return [call("*", size, call("cos", phase)), call("*", size, call("sin", phase))];
}

function gaussians(given: Gaussians, axes: BoxAxis[], negligible: number): Omit<Initial, "warnings"> {
  const all = [given].flat().map(({ center, width, wavenumber = 0, amplitude = 1 }, i) => {
    const field = `initial.gaussian${Array.isArray(given) ? `[${i}]` : ""}`;
    const [centers, widths, wavenumbers] = Object.entries({ center, width, wavenumber }).map(
      ([name, value]) => perAxis(value, axes, `${field}.${name}`),
    );
    const norm = widths.reduce((product, w) => product * (2 * Math.PI * w * w) ** -0.25, 1);
    const [re, im] = complexValue(amplitude, AMPLITUDE, `${field}.amplitude`).map((part) => norm * part);
    const reach = 2 * Math.sqrt(Math.max(Math.log(Math.hypot(re, im) / negligible), 9));
    const factors = axes.map(({ name, span: [from, to], sides }, axis): Parts => {
      const [c, w, period] = [centers[axis], widths[axis], to - from];
      if (sides[0] !== "periodic") return factor(name, c, w, wavenumbers[axis]);
      // The sum over its images is periodic.
      const [first, last] = [
        Math.ceil((from - c - 1.5 * reach * w) / period),
        Math.floor((to - c + 1.5 * reach * w) / period),
      ];
      if (last - first > MAX_IMAGES)
        throw invalid(
          `${field}.width`,
          `is wider than the period along ${name}; give the state as a formula`,
        );
      const images = Array.from({ length: last - first + 1 }, (_, n) => c + (first + n) * period);
      return images.map((image) => factor(name, image, w, wavenumbers[axis])).reduce(add);
    });
    const formula = factors.reduce(multiply, [number(re), number(im)]);
    return {
      centers,
      formula,
      spans: centers.map((c, axis) => [c - reach * widths[axis], c + reach * widths[axis]]),
    };
  });
  const setting = { axes, moves: false, bounds: AMPLITUDE };
  const wrapped = (x: number, { span: [from, to], sides }: BoxAxis): number =>
    sides[0] === "periodic" ? x - Math.floor((x - from) / (to - from)) * (to - from) : x;
  return {
    parts: all
      .map(({ formula }) => formula)
      .reduce(add)
      .map((part) => formulaField(part, setting)),
    support: axes.map(({ span, sides }, axis) => [
      sides[0] === "open" ? Math.min(span[0], ...all.map(({ spans }) => spans[axis][0])) : span[0],
      sides[1] === "open" ? Math.max(span[1], ...all.map(({ spans }) => spans[axis][1])) : span[1],
    ]),
    centers: all.map(({ centers }) => centers.map((x, axis) => wrapped(x, axes[axis]))),
  };
}

export function sizeAt(parts: Initial["parts"], point: number[]): number {
  return Math.hypot(...parts.map((part) => tentative(part, [...point, 0]) || 0));
}

/** The points among many at which the state is largest, and some others. */
function sitesOf(parts: Initial["parts"], spans: Span[]): number[][] {
  const points = scattered(spans, SURVEY);
  const ranked = points
    .map((point) => ({ point, size: sizeAt(parts, point) }))
    .sort((a, b) => b.size - a.size);
  return [0, 1, 3, 9, 27, 81, 243, 729].map((rank) => ranked[rank].point);
}

function anyState(parts: Initial["parts"], axes: BoxAxis[], negligible: number): Initial {
  const window = axes.map(({ span }) => span);
  const around = axes.map(
    ({ span: [from, to], sides }): Span => [
      sides[0] === "open" ? 2 * from - to : from,
      sides[1] === "open" ? 2 * to - from : to,
    ],
  );
  const centers = [...sitesOf(parts, window), ...sitesOf(parts, around).slice(0, 3)];
  const warnings: Warning[] = [];
  const end = ({ span, sides }: BoxAxis, axis: number, side: number): number => {
    const [edge, outward] = [span[side], span[side] - span[1 - side]];
    // A table is zero beyond its samples.
    const last = parts.map((part) => part?.extent?.[axis]?.[side]).find((x) => x !== undefined);
    if (last !== undefined) return sides[side] === "open" || (last - edge) * outward < 0 ? last : edge;
    if (sides[side] !== "open") return edge;
    const places = Array.from(
      { length: SEARCH.lengths * SEARCH.steps },
      (_, i) => edge + (outward * i) / SEARCH.steps,
    );
    const beyond = places.findLastIndex((x) =>
      centers.some((site) => sizeAt(parts, site.with(axis, x)) > negligible),
    );
    if (beyond < places.length - 1) return places[beyond + 1];
    const message = `The initial state does not die away beyond the ${SIDE_NAMES[axis][side]} side, and is cut off there. Give it an envelope that decays, or make the sides periodic.`;
    warnings.push({ code: "initial-state-cut", message });
    return edge;
  };
  return {
    parts,
    support: axes.map((one, axis) => [end(one, axis, 0), end(one, axis, 1)]),
    centers,
    warnings,
  };
}

/** Of a state that does not vanish at a wall, or does not join up across a period. */
function mismatches(
  { parts, centers }: Omit<Initial, "warnings">,
  axes: BoxAxis[],
  tolerance: number,
): Warning[] {
  return axes.flatMap(({ name, span, sides }, axis) => {
    const value = (site: number[], side: number): number[] =>
      parts.map((part) => tentative(part, [...site.with(axis, span[side]), 0]) || 0);
    return [0, 1].flatMap((side) => {
      const periodic = sides[side] === "periodic";
      if (sides[side] === "open" || (periodic && side === 1)) return [];
      const gaps = centers.map((site) =>
        Math.hypot(...value(site, side).map((part, i) => part - (periodic ? value(site, 1)[i] : 0))),
      );
      const gap = Math.max(...gaps);
      const message = periodic
        ? `The initial state differs by ${brief(gap)} between the two ends of the periodic axis ${name}. Make it periodic.`
        : `The initial state is ${brief(gap)} at the ${SIDE_NAMES[axis][side]} wall, where it must vanish. Move it away from the wall.`;
      return gap > tolerance ? { code: "initial-state-cut", message } : [];
    });
  });
}

export function initialOf({ initial }: BoxPacketProblem, axes: BoxAxis[], tolerance: number): Initial {
  const negligible = NEGLIGIBLE * tolerance;
  const state =
    typeof initial === "object" && "gaussian" in initial
      ? { ...gaussians(initial.gaussian, axes, negligible), warnings: [] }
      : anyState(fieldsOf(initial, "initial", { axes, moves: false, bounds: AMPLITUDE }), axes, negligible);
  const centers = state.centers.map((center) =>
    center.map((x, axis) => Math.min(Math.max(x, state.support[axis][0]), state.support[axis][1])),
  );
  if (state.support.some(([from, to]) => !(to > from)))
    throw invalid("initial", "has no extent inside the walls; give rising positions that lie in the domain");
  if (centers.every((center) => sizeAt(state.parts, center) === 0))
    throw invalid(
      "initial",
      "is zero wherever it was sampled; give a state that is not, and a narrow one as { gaussian }",
    );
  return { ...state, centers, warnings: [...state.warnings, ...mismatches(state, axes, tolerance)] };
}
