/** The tidy table of a sweep: a column for each varied field and output, and a row for each observation. */
import { formatPath } from "../io/field-path.js";
import { csvLines, type Table, toJson } from "../io/result-files.js";
import { bindingsOf, letterOrder, valueAt } from "./outputs.js";
import type { FinishedSweep } from "./run.js";
import type { SweepPoint } from "./types.js";

type Row = Table["rows"][number];

const ROWS_PER_PIECE = 1000;

export function cellOf(value: unknown): Row[number] {
  if (value === undefined || typeof value === "number" || typeof value === "string") return value;
  return typeof value === "function" ? String(value) : toJson(value).trimEnd();
}

export function layoutOf({ plan, tally: { outputs } }: FinishedSweep): {
  columns: string[];
  rowsOf(point: SweepPoint): Generator<Row>;
} {
  const [varied, letters] = [plan.axes.flatMap(({ names }) => names), letterOrder(outputs)];
  const [leading, trailing] = [
    ["point", ...varied, ...letters],
    ["status", "error", "message"],
  ];
  const taken = new Set([...leading, ...trailing]);
  const names = outputs.map(({ name, pattern }) => {
    const free = taken.has(name) ? `result.${formatPath(pattern)}` : name;
    taken.add(free);
    return free;
  });
  return {
    columns: [...leading, ...names, ...trailing],
    *rowsOf({ index, values, result, failure }) {
      const settings = varied.map((name) => cellOf(values[name]));
      const verdict = result
        ? [
            result.converged ? "converged" : "not converged",
            result.error,
            result.warnings.map(({ code }) => code).join(" "),
          ]
        : ["failed", undefined, failure.message];
      for (const binding of bindingsOf(result, outputs, letters)) {
        const found = outputs.map(({ pattern }) => cellOf(valueAt(result, pattern, binding)));
        yield [index, ...settings, ...letters.map((letter) => binding[letter]), ...found, ...verdict];
      }
    },
  };
}

export async function* sweepCsv(sweep: FinishedSweep): AsyncGenerator<string, void, void> {
  const { columns, rowsOf } = layoutOf(sweep);
  let rows: Row[] = [columns];
  for (let place = 0; place < sweep.tally.count; place++)
    for (const row of rowsOf((await sweep.read(sweep.indexAt(place))) as SweepPoint)) {
      if (rows.push(row) < ROWS_PER_PIECE) continue;
      yield csvLines(rows);
      rows = [];
    }
  if (rows.length > 0) yield csvLines(rows);
}
