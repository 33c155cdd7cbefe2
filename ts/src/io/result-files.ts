/** A result as JSON and as CSV. */
import { stringify } from "csv-stringify/sync";

export interface Table {
  /** Part of the file name. */
  name: string;
  columns: string[];
  rows: (number | string | undefined)[][];
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, entry) => (entry instanceof Float64Array ? Array.from(entry) : entry))}\n`;
}

export function toCsv({ columns, rows }: Table): string {
  return stringify(rows, { header: true, columns });
}
