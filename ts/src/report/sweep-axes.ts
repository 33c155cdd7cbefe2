/** The axes of a sweep, as a figure shows them. */
import type { ScaleOptions } from "@observablehq/plot";
import type { Axis } from "../sweep/plan.js";
import { spread } from "../sweep/spread.js";
import { fineTick } from "./lines.js";
import { precise } from "./view.js";
import { setting } from "./views.js";

const MAX_TICKS = 8;
const MAX_LABEL = 48;
/** The characters that fit along a figure. */
const CHARACTERS = 76;

export interface Dimension {
  /** Its place among the plan's axes. */
  place: number;
  name: string;
  length: number;
  /** Otherwise its values are only names, and stand at 0, 1, 2 and so on. */
  numeric: boolean;
  /** Whether its values are evenly spaced on its scale. */
  even: boolean;
  positionAt(step: number): number;
  labelAt(step: number): string;
  scale: ScaleOptions;
}

function clipped(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function shown(value: unknown): string {
  if (value === null) return "none";
  return typeof value === "number" ? precise(value, 5) : setting(value);
}

export function isEven(values: ArrayLike<number>): boolean {
  const [first, span] = [values[0], values[values.length - 1] - values[0]];
  const miss = (value: number, i: number): number =>
    Math.abs((value - first) / span - i / (values.length - 1));
  return Array.from(values).every((value, i) => miss(value, i) < 0.005);
}

export function dimensionOf({ length, logarithmic, names, at }: Axis, place: number): Dimension {
  const samples = spread(length, 500).map(at);
  const together = samples.every(
    (set) => set.length === names.length && set.every(({ value }) => value === set[0]?.value),
  );
  // Of fields that move together with different values, the first places the point.
  const leading = (step: number): unknown => at(step).find(({ name }) => name === names[0])?.value;
  const values = spread(length, 500).map(leading);
  const numeric = values.every(Number.isFinite) && new Set(values).size === values.length;
  const name = clipped(together || !numeric ? names.join(", ") : names[0], 70);
  const labelAt = (step: number): string => {
    const all = names.map((field) => at(step).find((set) => set.name === field));
    const parts =
      together || numeric ? [shown(leading(step))] : all.map((set) => (set ? shown(set.value) : "as given"));
    return clipped(parts.join(", "), MAX_LABEL);
  };
  const common = { place, name, length, numeric, labelAt };
  if (!numeric) {
    const ticks = spread(length, MAX_TICKS);
    const tickFormat = (step: number): string =>
      clipped(labelAt(step), Math.floor(CHARACTERS / ticks.length));
    const scale = {
      label: name,
      domain: [-0.5, length - 0.5],
      ticks,
      tickFormat,
      labelArrow: "none" as const,
    };
    return { ...common, even: false, positionAt: (step) => step, scale };
  }
  const numbers = values as number[];
  const log =
    logarithmic ||
    (numbers.every((value) => value > 0) &&
      Math.max(...numbers) >= 100 * Math.min(...numbers) &&
      !isEven(numbers));
  return {
    ...common,
    even: isEven(log ? numbers.map((value) => Math.log(Math.abs(value))) : numbers),
    positionAt: (step) => leading(step) as number,
    scale: log
      ? { label: name, type: "log", ticks: 6, tickFormat: "~g" }
      : { label: name, tickFormat: fineTick },
  };
}
