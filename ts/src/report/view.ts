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

/** Four significant digits. */
export function short(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e5)
    ? value.toExponential(3).replace("e+", "e")
    : String(Number(value.toPrecision(4)));
}

/** At most `count` items, evenly spread, with the first and the last. */
export function spread<Item>(items: Item[], count: number): Item[] {
  return items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}
