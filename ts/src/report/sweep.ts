/** The report of a sweep. */
import type { Table } from "../io/result-files.js";
import type { FinishedSweep } from "../sweep/run.js";
import { spread } from "../sweep/spread.js";
import { layoutOf } from "../sweep/table.js";
import type { SweepPoint } from "../sweep/types.js";
import { reportHtml } from "./html.js";
import { dimensionOf } from "./sweep-axes.js";
import { sweepFigures } from "./sweep-figures.js";
import type { View } from "./view.js";

/** The CSV file has every row. */
const MAX_ROWS = 500;
const MAX_NAMED = 5;

/** The first rows of the table. */
async function excerpt(sweep: FinishedSweep): Promise<Table & { whole: boolean }> {
  const { columns, rowsOf } = layoutOf(sweep);
  const rows: Table["rows"] = [];
  for (let place = 0; place < sweep.tally.count; place++)
    for (const row of rowsOf((await sweep.read(sweep.indexAt(place))) as SweepPoint)) {
      if (rows.length === MAX_ROWS) return { name: "sweep", columns, rows, whole: false };
      rows.push(row);
    }
  return { name: "sweep", columns, rows, whole: true };
}

function variedFindings({ plan }: FinishedSweep): View["findings"] {
  return plan.axes.map(dimensionOf).map(({ name, length, numeric, labelAt }, place) => {
    const values =
      length <= MAX_NAMED
        ? spread(length, length)
            .map(labelAt)
            .join(numeric ? ", " : "; ")
        : `${length} values, from ${labelAt(0)} to ${labelAt(length - 1)}`;
    return [place === 0 ? "Varied" : "", `${name}: ${values}`];
  });
}

export async function sweepReport(sweep: FinishedSweep, name = "Sweep"): Promise<string> {
  const { plan, tally } = sweep;
  const table = await excerpt(sweep);
  const findings: View["findings"] = [["Status", tally.status], ...variedFindings(sweep)];
  if (!table.whole)
    findings.push(["Values", `the first ${MAX_ROWS} rows are below, and all are in the CSV table`]);
  const view = { findings, tables: [table], figures: await sweepFigures(sweep) };
  return reportHtml(plan.title ?? name, plan.source, tally, view);
}
