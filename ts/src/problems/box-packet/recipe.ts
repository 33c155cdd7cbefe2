/** Named methods, to the engine and back. */
import type { BoxModel, BoxRecipe, SettledBoxRecipe } from "../../backend/wire.js";
import type { Method } from "./method.js";

/** Nothing for the default method. Refuses a method that does not fit the problem, or itself. */
export function recipeOf(_method: Method, _model: BoxModel): BoxRecipe | null {
  return null;
}

/** The method that repeats the run. */
export function settledMethod(_settled: SettledBoxRecipe, method: Method): Method {
  return method;
}
