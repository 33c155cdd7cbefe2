/** What a kind of problem shows of its result, in terms that the terminal, the report and CSV share. */
import type { PlotOptions } from "@observablehq/plot";
import type { Table } from "../io/result-files.js";

/** A mark of this class shows its elements one after the other. */
export const FRAMES_CLASS = "frames";

export interface Figure {
  title: string;
  caption?: string;
  plot: PlotOptions;
  legend?: { label: string; color: string }[];
  /** Takes a whole row of the page. */
  wide?: boolean;
}

export interface View {
  /** The findings in a few lines, as label and text. */
  findings: [string, string][];
  /** The first is small, and the report prints it. */
  tables: Table[];
  figures: Figure[];
  /** Written beside the tables. A `name` ends the file's name, and has its extension: `field.vtu`. */
  files?: { name: string; content: string | Uint8Array }[];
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
