/** Shows the gallery or a problem, as the address says. All that solves or draws is loaded only for a problem. */
import { examples } from "playground:built";
import { messageOf } from "../src/errors.js";
import { sourceAt } from "./address.js";
import { notify } from "./dom.js";
import type { Source } from "./example.js";
import { gallery } from "./gallery.js";
import type { Workspace } from "./workspace.js";

const main = document.querySelector("main") as HTMLElement;
const chooser = document.querySelector("#files") as HTMLInputElement;
const SITE_TITLE = document.title;

let workspace: Workspace | undefined;
/** Counts the navigations, so that a slow one gives way to a later one. */
let visits = 0;

function show(view: HTMLElement, next?: Workspace): void {
  const isFirst = main.childElementCount === 0;
  workspace?.close();
  workspace = next;
  main.replaceChildren(view);
  if (isFirst) return;
  window.scrollTo(0, 0);
  view.querySelector("h1")?.focus({ preventScroll: true });
}

async function showProblem(source: Source, visit: number): Promise<void> {
  const { Workspace } = await import("./workspace.js");
  if (visit !== visits) return;
  const next = new Workspace(source);
  show(next.element, next);
}

async function followAddress(): Promise<void> {
  const visit = ++visits;
  notify();
  try {
    const source = await sourceAt(location.hash, examples);
    if (source) return await showProblem(source, visit);
  } catch (error) {
    notify(messageOf(error));
  }
  if (visit !== visits) return;
  document.title = SITE_TITLE;
  show(gallery(examples));
}

/** A problem, the files that it links, or both. */
async function open(files: File[]): Promise<void> {
  if (files.length === 0) return;
  notify();
  try {
    const { openFiles } = await import("./solving/opened-files.js");
    const source = await openFiles(files);
    if (source) {
      history.pushState(null, "", "#");
      await showProblem(source, ++visits);
    } else if (workspace?.links(files.map(({ name }) => name))) workspace.solve();
    else notify(`Now open the problem that links ${files[0].name}: a file ending in .yaml or .json.`);
  } catch (error) {
    notify(messageOf(error));
  }
}

document.querySelector("#open")?.addEventListener("click", () => chooser.click());
chooser.addEventListener("change", () => {
  void open([...(chooser.files ?? [])]);
  // Otherwise the same file could not be opened again.
  chooser.value = "";
});
for (const name of ["dragover", "drop"] as const)
  window.addEventListener(
    name,
    (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (name === "drop") void open([...event.dataTransfer.files]);
    },
    { capture: true },
  );
window.addEventListener("hashchange", followAddress);
void followAddress();
