/** A method other than the default engine's, and its translation to and from the engine's recipe. */
import type { Recipe, RecipeBoundary, RecipeExterior, SettledRecipe, WaveModel } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { Warning } from "../common.js";
import { toWire } from "../piecewise.js";
import { curve } from "../profile.js";
import { type Shape, sizeAt } from "../waves/initial.js";
import { poleWish, sizedPole, sizedScheme } from "../waves/scheme.js";
import { brief, SIDES, type Window } from "../waves/window.js";
import { approximateCleanly } from "../whole.js";
import { type Choice, takesAnyMass } from "./catalogue.js";
import { inUnits, type Method, WAVENUMBER } from "./method.js";
import type { WavepacketProblem } from "./schema.js";

const DEGREE = Math.PI / 180;
const DEFAULT_CELL_DEGREE = 13;
const DEFAULT_PADE_ORDER = 7;

/** Refuses a problem that the choice cannot take. */
export function checkProblem(problem: WavepacketProblem, choice: Choice, model: WaveModel): void {
  const cure = "use the exact boundary, on elements or on differences of order 2";
  if (problem.bands) throw invalid("method", `takes only one parabolic band; remove bands, or ${cure}`);
  if (problem.incoming) throw invalid("method", `takes no steady wave; remove incoming, or ${cure}`);
  if (!takesAnyMass(choice) && !["number", "undefined"].includes(typeof problem.mass))
    throw invalid(
      "method",
      "needs a constant mass; give that as a number, or use elements, galerkin, hermite, box, or differences of order 2 without symmetric-pml",
    );
  if (
    choice.stepper === "explicit" &&
    model.potential.some(({ imaginary, surface }) => imaginary || surface.crosses.length > 0)
  )
    throw invalid(
      "method.stepper",
      "explicit needs a real potential that does not change; use gauss, radau or triple-jump",
    );
}

/** A boundary on the edge knows nothing of what starts beyond it. */
export function cutWarnings(
  shape: Shape,
  window: Window,
  { boundary, thickness }: Method,
  tolerance: number,
): Warning[] {
  if (boundary === "exact") return [];
  return SIDES.flatMap((name, side) => {
    const [edge, outward] = [
      window.span[side] + (boundary === "wall" ? (2 * side - 1) * (thickness ?? 0) : 0),
      2 * side - 1,
    ];
    const stride = (outward * (window.span[1] - window.span[0])) / 400;
    const size = Math.max(...Array.from({ length: 400 }, (_, i) => sizeAt(shape, edge + i * stride)));
    const message = `The initial state reaches ${brief(size)} at or beyond the ${name} edge, where the ${boundary} boundary needs it to vanish. Widen domain.x.`;
    return size > tolerance && !window.walls[side] ? [{ code: "initial-state-cut", message }] : [];
  });
}

/** The numbers of wavenumbers that a boundary takes. */
function wavenumberCounts({ boundary, stepper }: Choice, factors?: number): [number, number] {
  if (boundary === "interpolant" || boundary === "prony") return [1, 4];
  if (boundary !== "robin-product") return [1, 1];
  if (stepper === "explicit" && (factors ?? 2) > 2)
    throw invalid(
      "method.factors",
      "is at most 2 with the explicit stepper; lower it, or use an implicit one",
    );
  return factors ? [factors, factors] : [1, stepper === "explicit" ? 2 : Infinity];
}

function wavenumbersOf(
  { wavenumber, factors }: Method,
  choice: Choice,
  end: number,
): Pick<Recipe, "wavenumbers" | "course"> {
  const [least, most] = wavenumberCounts(choice, factors);
  if (wavenumber === undefined) return { wavenumbers: null, course: null };
  const field = "method.wavenumber";
  const checked = (given: number | readonly number[]): number[] => {
    // One number serves every factor of a product.
    const repeats = choice.boundary === "robin-product" ? (factors ?? 2) : 1;
    const values = typeof given === "number" ? new Array<number>(repeats).fill(given) : [...given];
    if (values.length >= least && values.length <= most) return values;
    throw invalid(
      field,
      `has ${values.length} entries; this ${choice.boundary} boundary takes ${least === most ? most : `up to ${most}`}`,
    );
  };
  if (typeof wavenumber === "number" || (typeof wavenumber === "object" && "length" in wavenumber))
    return { wavenumbers: [checked(wavenumber), checked(wavenumber)], course: null };
  if (typeof wavenumber === "object" && "left" in wavenumber)
    return { wavenumbers: [checked(wavenumber.left), checked(wavenumber.right)], course: null };
  if (choice.boundary !== "pade")
    throw invalid(
      field,
      "can change in time only with the pade boundary; give numbers, or set method.boundary to pade",
    );
  const course = curve(wavenumber, WAVENUMBER, field, [0, end || 1], "t");
  return { wavenumbers: [[course.at(0)], [course.at(0)]], course: toWire(approximateCleanly(course).pieces) };
}

function checkSizes(
  { boundary }: Choice,
  { thickness, power, padeOrder = DEFAULT_PADE_ORDER, cellDegree }: Method,
): void {
  if (thickness === 0 && boundary !== "wall")
    throw invalid("method.thickness", "must be positive for a layer; raise it, or leave it out");
  const least = boundary === "symmetric-pml" ? 2 : boundary === "pml" ? 1 : 0;
  if (power !== undefined && power < least)
    throw invalid(
      "method.power",
      `must be at least ${least} for ${boundary}, whose stretch is differentiated; raise it`,
    );
  if (cellDegree !== undefined && cellDegree < padeOrder)
    throw invalid(
      "method.cellDegree",
      `is too low for the derivatives of order ${padeOrder}; give at least ${padeOrder}`,
    );
}

/** `hbar` is in the problem's units, and `end` is the last time. */
export function recipeOf(
  method: Method,
  choice: Choice,
  { hbar, end, audited }: { hbar: number; end: number; audited: boolean },
): Recipe {
  const {
    referenceEnergy,
    damping,
    coefficients,
    memory,
    factors,
    padeOrder,
    tailCells,
    angle = 45,
  } = method;
  const { boundary, scheme, size, stepper, stages } = choice;
  checkSizes(choice, method);
  return {
    scheme,
    size: size ?? null,
    spacing: method.spacing ?? null,
    stepper,
    stages,
    step: method.step ?? null,
    referenceEnergy: referenceEnergy === undefined ? null : referenceEnergy / hbar,
    boundary: boundary as RecipeBoundary,
    count: memory ?? factors ?? padeOrder ?? tailCells ?? null,
    ...wavenumbersOf(method, choice, end),
    cellDegree: method.cellDegree ?? DEFAULT_CELL_DEGREE,
    tailSpacing: method.tailSpacing ?? null,
    symbol: coefficients
      ? {
          constant: coefficients.constant,
          slope: coefficients.slope ?? 0,
          terms: coefficients.terms.map(([a, d]) => [a, d]),
        }
      : null,
    thickness: method.thickness ?? null,
    damping: damping === undefined ? null : damping / (boundary === "absorbing-layer" ? hbar : 1),
    power: method.power ?? null,
    angle: angle * DEGREE,
    target: method.target ?? null,
    pole: poleWish(method, true),
    audited,
  };
}

function parameters(exterior: RecipeExterior, asked: Method, hbar: number): Method {
  const sided = ([left, right]: number[][]): Method["wavenumber"] => {
    const plain = (values: number[]): number | number[] =>
      asked.boundary === "robin" || asked.boundary === "pade" ? values[0] : values;
    return left.join() === right.join() ? plain(left) : { left: plain(left), right: plain(right) };
  };
  switch (exterior.boundary) {
    case "truncated":
      return { memory: exterior.memory };
    case "wall":
      return { thickness: exterior.thickness };
    case "layer": {
      const { form, thickness, damping, power } = exterior.layer;
      return form === "absorbing-layer"
        ? { thickness, damping: inUnits(damping, hbar), power }
        : { thickness, damping, power, angle: asked.angle ?? 45 };
    }
    case "product":
      return { wavenumber: sided(exterior.wavenumbers) };
    case "rational":
      return { coefficients: exterior.symbol };
    case "pade":
      return {
        wavenumber: asked.wavenumber ?? sided(exterior.wavenumbers),
        padeOrder: exterior.order,
        cellDegree: exterior.degree,
      };
    case "tail":
      return {
        wavenumber: sided(exterior.wavenumbers),
        tailCells: exterior.cells,
        tailSpacing: exterior.spacing,
      };
    case "pole":
      return sizedPole(exterior.pole);
    default:
      return {};
  }
}

/** With all that the engine settled on. `asked` names its boundary. */
export function settledMethod(settled: SettledRecipe, asked: Method, hbar: number): Method {
  const { scheme, spacing, stepper, stages, step, referenceEnergy, exterior } = settled;
  return {
    ...sizedScheme(scheme),
    spacing,
    stepper,
    ...(stepper !== "triple-jump" && { stages }),
    step,
    referenceEnergy: inUnits(referenceEnergy, hbar),
    boundary: asked.boundary,
    ...parameters(exterior, asked, hbar),
  };
}
