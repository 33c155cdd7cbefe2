/** A result as JSON and as CSV. */
// This build needs no Buffer, so it runs in pages as well as in Node.
import { stringify } from "csv-stringify/browser/esm/sync";

export interface Table {
  /** Part of the file name. */
  name: string;
  columns: string[];
  rows: (number | string | undefined)[][];
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, entry) => (entry instanceof Float64Array ? Array.from(entry) : entry))}\n`;
}

/**
 * Where a spreadsheet may see a formula begin: at the start of a cell, even after spaces, and after what it takes for
 * the end of a cell or row when it is set to semicolons or tabs.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
export function csvLines(rows: Table["rows"]): string {
  return stringify(rows, { cast: { string: (text) => text.replace(FORMULA, "'") }, quoted_match: /[\r\n]/ });
}

export function toCsv({ columns, rows }: Table): string {
  return csvLines([columns]) + csvLines(rows);
}
