/** The report: one HTML file with inline SVG, and no script or outside resource. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { stringify } from "yaml";
import type { Table } from "../io/result-files.js";
import type { Result } from "../problems/kinds.js";
import { type Figure, FRAMES_CLASS, short, spread, type View } from "./view.js";

const SECONDS_PER_RUN = 6;
/** A longer table is thinned; its CSV file has every row. */
const MAX_ROWS = 2000;
const MAX_LISTED = 100;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: white; max-width: 1160px; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; margin: 0 0 1rem } h2 { font-size: 1.05rem; margin: 0 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1.2rem } dt { color: #59636e } dd { margin: 0; overflow-wrap: anywhere }
.warning { background: #fff4e5; border-left: 4px solid #d55e00; padding: .5rem .8rem }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); gap: 2rem; margin: 2rem 0 }
figure { margin: 0; max-width: 640px } figure > svg { width: 100% } figcaption { color: #59636e; font-size: .85rem }
figure.wide { grid-column: 1 / -1; max-width: none }
figcaption span { margin-right: 1rem; white-space: nowrap } figcaption i { display: inline-block; width: 1rem; height: 3px; margin: 0 .3rem 3px 0 }
figure:hover .${FRAMES_CLASS} > * { animation-play-state: paused !important }
@media (prefers-reduced-motion) { .${FRAMES_CLASS} > * { animation-play-state: paused !important } }
details { overflow-x: auto } summary { cursor: pointer; font-weight: 600; margin: .5rem 0 } pre { background: #f6f8fa; padding: 1rem; overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums } td, th { padding: .1rem 1rem; text-align: right; border-bottom: 1px solid #e4e8ec }`;

function text(value: string): string {
  return value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Shows a group's elements in turn, and returns the style that does it. */
function animate({ children }: Element): string {
  const [count, name] = [children.length, `frame-of-${children.length}`];
  for (const [i, child] of Array.from(children).entries())
    child.setAttribute(
      "style",
      `animation: ${name} ${SECONDS_PER_RUN}s step-end ${((i / count - 1) * SECONDS_PER_RUN).toFixed(4)}s infinite`,
    );
  return `<style>@keyframes ${name} { 0% { visibility: visible } ${100.1 / count}%, 100% { visibility: hidden } }</style>`;
}

function figureHtml({ title, caption = "", legend = [], plot, wide }: Figure, document: Document): string {
  const layout = {
    width: 560,
    height: 360,
    marginLeft: 64,
    marginTop: 30,
    marginBottom: 42,
    style: { fontSize: "12px" },
  };
  const figure = Plot.plot({ document, ariaLabel: title, ...layout, ...plot });
  const keyframes = Array.from(figure.querySelectorAll(`.${FRAMES_CLASS}`), animate).at(0) ?? "";
  const svg = keyframes + figure.outerHTML;
  const keys = legend.map(
    ({ label, color }) => `<span><i style="background: ${color}"></i>${text(label)}</span>`,
  );
  return `<figure${wide ? ' class="wide"' : ""}><h2>${text(title)}</h2>${svg}<figcaption>${keys.join(" ")}${keys.length > 0 && caption ? "<br>" : ""}${text(caption)}</figcaption></figure>`;
}

function tableHtml({ columns, rows }: Table): string {
  const row = (tag: string, cells: Table["rows"][number]): string =>
    `<tr>${cells.map((cell = "") => `<${tag}>${text(typeof cell === "number" ? short(cell) : cell)}</${tag}>`).join("")}</tr>`;
  return `<table>${row("th", columns)}${spread(rows, MAX_ROWS)
    .map((cells) => row("td", cells))
    .join("\n")}</table>`;
}

/** The problem as YAML, with its long lists left out. */
function listing(problem: object): string {
  return stringify(problem, (_, value) => {
    if (typeof value === "function") return "(a function)";
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return value;
    const list = value as ArrayLike<unknown>;
    return list.length > MAX_LISTED ? `(a list of ${list.length})` : Array.from(list);
  });
}

export function reportHtml(
  title: string,
  problem: object,
  result: Pick<Result, "warnings">,
  view: View,
): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${text(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${text(title)}</h1>
${result.warnings.map(({ message }) => `<p class="warning">${text(message)}</p>`).join("\n")}
<dl>${view.findings.map(([label, finding]) => `<dt>${text(label)}</dt><dd>${text(finding)}</dd>`).join("\n")}</dl>
<div class="figures">${view.figures.map((figure) => figureHtml(figure, document)).join("\n")}</div>
<details><summary>Values</summary>${tableHtml(view.tables[0])}</details>
<details><summary>Problem</summary><pre>${text(listing(problem))}</pre></details>
</body>
</html>
`;
}
