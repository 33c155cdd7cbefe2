/** Named methods, to the engine and back. */
import type { BoxAxis, BoxExterior, BoxRecipe, SettledBoxRecipe } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { Warning } from "../common.js";
import { inUnits } from "../wavepacket/method.js";
import { layerResult } from "../wavepacket/result.js";
import { brief } from "../waves/window.js";
import { SIDE_NAMES } from "./box.js";
import { choose, isOpen } from "./catalogue.js";
import { type Initial, sizeAt } from "./initial.js";
import type { Method, Shared } from "./method.js";
import type { BoxPacketResult } from "./result.js";
import { AXES } from "./schema.js";

const DEGREE = Math.PI / 180;
const DEFAULT_ANGLE = 45;

/** One value for each of `count` axes of a kind. */
function spread(given: Shared | undefined, count: number, field: string, kind: string): number[] | null {
  if (given === undefined) return null;
  if (typeof given === "number") return new Array<number>(count).fill(given);
  if (given.length === count) return [...given];
  throw invalid(
    `method.${field}`,
    `has ${given.length} entries; give one number, or one for each ${kind}, of which there ${count === 1 ? "is 1" : `are ${count}`}`,
  );
}

const gathered = (values: number[]): Shared => (new Set(values).size === 1 ? values[0] : values);

/** Nothing for the default method. Refuses a method that does not fit the problem, or itself. */
export function recipeOf(method: Method, axes: BoxAxis[], hbar: number): BoxRecipe | null {
  const { scheme, boundary } = choose(method, axes);
  if (scheme === "elements" || boundary === "pole") return null;
  const { order = 2, referenceEnergy, angle = DEFAULT_ANGLE } = method;
  const open = axes.filter(isOpen).length;
  const thickness = spread(method.thickness, open, "thickness", "open axis");
  if (boundary === "symmetric-pml" && thickness?.includes(0))
    throw invalid("method.thickness", "must be positive for a layer; raise it, or leave it out");
  return {
    scheme,
    order: scheme === "numerov" ? 4 : order,
    spacing: spread(method.spacing, axes.length, "spacing", "axis"),
    degree: method.degree ?? null,
    harmonics: spread(method.harmonics, axes.length - open, "harmonics", "closed axis"),
    stepper: method.stepper ?? "gauss",
    step: method.step ?? null,
    referenceEnergy: referenceEnergy === undefined ? null : referenceEnergy / hbar,
    boundary,
    summed: method.weights !== "plain",
    thickness,
    damping: spread(method.damping, open, "damping", "open axis"),
    power: method.power ?? null,
    angle: angle * DEGREE,
    target: method.target ?? null,
    terms: method.terms ?? null,
    wavenumber: method.wavenumber ?? null,
  };
}

/** Only a grid's exact boundary can move out to hold what starts beyond an edge. */
export function cutWarnings(
  recipe: BoxRecipe | null,
  axes: BoxAxis[],
  { parts, centers }: Initial,
  tolerance: number,
): Warning[] {
  if (!recipe || (recipe.boundary === "exact" && recipe.scheme !== "legendre")) return [];
  const { boundary, thickness } = recipe;
  return axes.filter(isOpen).flatMap((open, index) => {
    const [axis, room] = [axes.indexOf(open), boundary === "wall" ? (thickness?.[index] ?? 0) : 0];
    return [Math.min, Math.max].flatMap((outermost, side) => {
      const edge = open.span[side] + (2 * side - 1) * room;
      const size = Math.max(
        ...centers.map((site) => sizeAt(parts, site.with(axis, outermost(edge, site[axis])))),
      );
      const message = `The initial state reaches ${brief(size)} at or beyond the ${SIDE_NAMES[axis][side]} side, where the ${boundary} boundary needs it to vanish. Widen domain.${AXES[axis]}.`;
      return size > tolerance && open.sides[side] === "open" ? { code: "initial-state-cut", message } : [];
    });
  });
}

const layersOf = (exteriors: (BoxExterior | null)[]): Extract<BoxExterior, { boundary: "layer" }>[] =>
  exteriors.filter((exterior) => exterior?.boundary === "layer");

function gridBoundary(
  exteriors: (BoxExterior | null)[],
  { boundary, summed }: BoxRecipe,
  asked: Method,
): Method {
  if (boundary === "exact") return { weights: summed ? "summed" : "plain" };
  if (boundary === "wall") return exteriors.some(Boolean) ? { thickness: asked.thickness ?? 0 } : {};
  const layers = layersOf(exteriors).map(({ layer }) => layer);
  return {
    thickness: gathered(layers.map(({ thickness }) => thickness)),
    damping: gathered(layers.map(({ damping }) => damping)),
    power: layers[0].power,
    angle: asked.angle ?? DEFAULT_ANGLE,
  };
}

/** The method that repeats the run, and the budget of the layer that reflects most. */
export function settledMethod(
  { space, step, referenceEnergy }: SettledBoxRecipe,
  recipe: BoxRecipe,
  asked: Method,
  hbar: number,
): Pick<BoxPacketResult, "method" | "layer"> {
  const { scheme, order, stepper, boundary } = recipe;
  const steps = { stepper, step, referenceEnergy: inUnits(referenceEnergy, hbar), boundary };
  if (space.kind === "legendre")
    return {
      method: { scheme, degree: space.degree, harmonics: gathered(space.harmonics), ...steps, ...space.pade },
    };
  const method = {
    scheme,
    ...(scheme === "differences" && { order: order as Method["order"] }),
    spacing: gathered(space.spacing),
    ...steps,
    ...gridBoundary(space.exteriors, recipe, asked),
  };
  const [worst] = layersOf(space.exteriors).sort((a, b) => b.budget.reflection - a.budget.reflection);
  return { method, ...(worst && { layer: layerResult(worst.budget) }) };
}
