/** The files that `sommerfeld run` would write, under the same names. Each is made when it is asked for. */

import { messageOf } from "../../src/errors.js";
import { spread } from "../../src/report/view.js";
import { button, element, notify } from "../dom.js";
import { type Source, stem } from "../example.js";
import type { Solved } from "../solving/outcome.js";

type Content = string | Uint8Array;
/** The end of a file's name, what it holds, and how to make it. */
type Download = [ending: string, what: string, make: () => Content | Promise<Content>];

function save(name: string, content: Content): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Of a long series, only some. */
const MAX_FILES = 12;

function downloadsOf({ source, problem, result, view }: Solved): Download[] {
  const formats = () => import("../../src/io/result-files.js");
  const report = async (): Promise<string> =>
    (await import("../../src/report/html.js")).reportHtml(
      problem.title ?? stem(source.name),
      problem,
      result,
      view,
    );
  return [
    [".report.html", "Report", report],
    [".result.json", "Whole result", async () => (await formats()).toJson(result)],
    ...view.tables.map(
      (table): Download => [`.${table.name}.csv`, "Table", async () => (await formats()).toCsv(table)],
    ),
    ...spread(view.files ?? [], MAX_FILES).map(
      ({ name, content }): Download => [`.${name}`, "Data", () => content],
    ),
  ];
}

/** `current` gives the problem as it stands, and its solution if it has one. */
export function downloadMenu(current: () => { source: Source; solved?: Solved }): HTMLElement {
  const list = element("div", { className: "menu" });
  const summary = element("summary", {}, "Download");
  const menu = element("details", { className: "downloads" }, summary, list);
  const close = (): void => {
    menu.open = false;
    summary.focus();
  };
  summary.onclick = () => {
    if (menu.open) return;
    const { source, solved } = current();
    const base = stem(source.name);
    const problem: Download = [source.name.slice(base.length), "Problem", () => source.text];
    const entries = [problem, ...(solved ? downloadsOf(solved) : [])].map(([ending, what, make]) => {
      const entry = button(`${what} `, async () => {
        close();
        try {
          save(base + ending, await make());
        } catch (error) {
          notify(`${base + ending} cannot be made: ${messageOf(error)}`);
        }
      });
      entry.append(element("code", {}, ending.slice(1)));
      return entry;
    });
    list.replaceChildren(
      ...entries,
      ...(solved ? [] : [element("p", {}, "Results appear here once it is solved.")]),
    );
  };
  menu.onkeydown = ({ key }) => key !== "Escape" || close();
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    // Safari gives a button no focus when it is clicked.
    if (!menu.contains(relatedTarget as Node) && !list.matches(":hover")) menu.open = false;
  });
  return menu;
}
