/** A comparison of boundaries, for the terminal, the report and CSV. */
import { partsOf } from "../compare/interior.js";
import type { ComparisonResult, Omission, Reference, Row, Trial } from "../compare/result.js";
import { PALETTE } from "./lines.js";
import { scatterPlot } from "./scatter.js";
import { type Figure, precise, type View } from "./view.js";
import { setting } from "./views.js";

/** Where a distance of zero is drawn. */
const LEAST_DRAWN = 1e-16;
const MAX_LABEL = 40;

function size(value: number): string {
  return value.toExponential(1).replace("e+", "e");
}

function settings({ parameters }: Trial): string {
  const written = (value: unknown): string =>
    typeof value === "number" ? precise(value, 4) : setting(value);
  return Object.entries(parameters)
    .map(([name, value]) => `${name} ${written(value)}`)
    .join(", ");
}

function nameOf(trial: Trial): string {
  const given = settings(trial);
  const name = given ? `${trial.boundary} (${given})` : trial.boundary;
  return name.length > MAX_LABEL ? `${trial.boundary} (as given)` : name;
}

function referenceFindings(reference: Reference): View["findings"] {
  const { scheme, method, error, reflectionFloor, errorFloor } = reference;
  return [
    [
      `${scheme[0].toUpperCase()}${scheme.slice(1)}`,
      setting({ ...partsOf(method).interior, scheme: undefined }),
    ],
    ["", `its own error is ${size(error)}, against a true solution good to ${size(errorFloor)}`],
    [
      "",
      `its wide domain reaches ${precise(method.thickness ?? 0, 3)} beyond the window, and is good to ${size(reflectionFloor)}`,
    ],
  ];
}

/** One line for all that are left out of a scheme for the same reason. */
function omissionFindings(omitted: Omission[], cause: Omission["cause"], label: string): View["findings"] {
  const groups = new Map<string, string[]>();
  for (const omission of omitted.filter((one) => one.cause === cause)) {
    const why = `on ${omission.scheme}: ${omission.reason}`;
    groups.set(why, [...(groups.get(why) ?? []), nameOf(omission)]);
  }
  return Array.from(groups, ([why, names], i) => [i === 0 ? label : "", `${names.join(", ")} ${why}`]);
}

function figure({ rows, references }: ComparisonResult, measure: "error" | "reflection"): Figure {
  const colorOf = ({ scheme }: Row | Reference): string =>
    PALETTE[references.findIndex((reference) => reference.scheme === scheme)];
  const points = rows.map((row) => ({
    x: row.seconds,
    y: Math.max(row[measure], LEAST_DRAWN),
    label: nameOf(row),
    color: colorOf(row),
  }));
  const [name, caption] =
    measure === "error"
      ? [
          "Error",
          "The largest distance from the true solution. A good boundary leaves the scheme's own error.",
        ]
      : ["Reflection", "The largest distance from the same scheme on a wide domain."];
  return {
    title: `${name} against cost`,
    caption,
    wide: true,
    legend: references.map((reference) => ({ label: reference.scheme, color: colorOf(reference) })),
    plot: scatterPlot(points, { x: "Seconds", y: name }),
  };
}

export function comparisonView(result: ComparisonResult): View {
  const { rows, omitted, references, backend } = result;
  const paired = rows.some(({ boundary }) => boundary === "sum-of-exponentials")
    ? "; that of sum-of-exponentials includes the second run of its error estimate"
    : "";
  return {
    findings: [
      ...references.flatMap(referenceFindings),
      ["Seconds", `of one run on ${backend}${paired}`],
      ...omissionFindings(omitted, "failed", "Failed"),
      ...omissionFindings(omitted, "inapplicable", "Inapplicable"),
    ],
    tables: [
      {
        name: "comparison",
        columns: ["scheme", "boundary", "parameters", "reflection", "error", "seconds", "unknowns"],
        rows: rows.map((row) => {
          const { scheme, boundary, reflection, error, seconds, unknowns } = row;
          return [scheme, boundary, settings(row), reflection, error, seconds, unknowns];
        }),
      },
    ],
    figures: rows.length > 0 ? [figure(result, "error"), figure(result, "reflection")] : [],
  };
}

/** The rows in aligned columns, under a heading for each scheme. */
export function comparisonText({ rows, references }: ComparisonResult): string {
  if (rows.length === 0) return "  None of these boundaries could be run.";
  const width = Math.max(...rows.map((row) => nameOf(row).length), "On differences".length);
  const line = (name: string, ...cells: string[]): string =>
    `  ${name.padEnd(width)}${cells.map((cell) => cell.padStart(12)).join("")}`;
  const block = ({ scheme }: Reference): string =>
    [
      line(`On ${scheme}`, "reflection", "error", "seconds", "unknowns"),
      ...rows
        .filter((row) => row.scheme === scheme)
        .map((row) =>
          line(nameOf(row), size(row.reflection), size(row.error), row.seconds.toFixed(4), `${row.unknowns}`),
        ),
    ].join("\n");
  return references.map(block).join("\n\n");
}
