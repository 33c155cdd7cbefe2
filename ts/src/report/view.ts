/** What a kind of problem shows of its result, in terms that the terminal, the report and CSV share. */
import type { PlotOptions } from "@observablehq/plot";
import type { Table } from "../io/result-files.js";

/** A mark of this class shows its elements one after the other. */
export const FRAMES_CLASS = "frames";
/** Ends the caption of an animation. A page with controls of its own leaves it out. */
export const PAUSE_HINT = "Point at the figure to pause it.";

export interface Figure {
  title: string;
  caption?: string;
  plot: PlotOptions;
  legend?: { label: string; color: string }[];
  /** Takes a whole row of the page. */
  wide?: boolean;
  /** Where each item of the view's `series` lies, so that a click can choose it. Without y, only x counts. */
  places?: { x: number; y?: number }[];
  /** Shows one item of the `series`. A page that lets the reader choose leaves it out. */
  isSample?: boolean;
}

/** The modes, biases or energies of a result, of which an interactive page shows one at a time. */
export interface Series {
  /** What an item is: "Mode". */
  name: string;
  labels: string[];
  /** The item that is shown until another is chosen. */
  first: number;
  figures(item: number): Figure[];
}

/** Tables and files that are costly are getters, since a page that only draws never reads them. */
export interface View {
  /** The findings in a few lines, as label and text. */
  findings: [string, string][];
  /** The first is small, and the report prints it. */
  tables: Table[];
  figures: Figure[];
  series?: Series;
  /** Written beside the tables. A `name` ends the file's name, and has its extension: `field.vtu`. */
  files?: { name: string; content: string | Uint8Array }[];
}

export function asSample(figure: Figure): Figure {
  return { ...figure, isSample: true };
}

/** At most this many significant digits. */
export function precise(value: number, digits: number): string {
  const [size, rounded] = [Math.abs(value), Number(value.toPrecision(digits))];
  return size !== 0 && (size < 1e-3 || size >= 1e5)
    ? rounded.toExponential().replace("e+", "e")
    : String(rounded);
}

/** Four significant digits. */
export function short(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e5)
    ? value.toExponential(3).replace("e+", "e")
    : precise(value, 4);
}

/** The least and the greatest. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) [low, high] = [Math.min(low, values[i]), Math.max(high, values[i])];
  return [low, high];
}

/** At most `count` items, evenly spread, with the first and the last. */
export function spread<Item>(items: Item[], count: number): Item[] {
  return items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}
