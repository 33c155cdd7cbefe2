/** The page of one problem. Its text is the only state: every control edits that, and every edit solves it. */
import { examples } from "playground:built";
import { fragmentOf } from "./address.js";
import { button, element, withCode } from "./dom.js";
import type { Source } from "./example.js";
import { BoundaryPanel } from "./panels/boundary.js";
import { downloadMenu } from "./panels/downloads.js";
import type { Editor } from "./panels/editor.js";
import { FigurePanel } from "./panels/figures.js";
import { share } from "./panels/share.js";
import { SliderPanel } from "./panels/sliders.js";
import { StatusPanel } from "./panels/status.js";
import { type Outcome, outcomeOf, parseSource } from "./solving/outcome.js";
import { Scheduler } from "./solving/scheduler.js";
import { descriptionOf } from "./text/description.js";
import { withMethod } from "./text/method.js";

/** The pause in typing after which the text is solved, and in any editing after which the address follows. */
const PAUSE_MS = 400;

export class Workspace {
  readonly element: HTMLElement;
  readonly #title = element("h1", { tabIndex: -1 });
  readonly #description = element("p");
  readonly #findings = element("dl", { className: "findings" });
  readonly #results: HTMLElement;
  readonly #boundary = new BoundaryPanel((method) => this.#edit(withMethod(this.#source, method)));
  readonly #sliders = new SliderPanel((text) => this.#edit(text));
  readonly #figures = new FigurePanel();
  readonly #status = new StatusPanel({
    solve: () => this.solve(),
    cancel: () => this.#cancel(),
    showLine: (line) => this.#editor?.showLine(line),
  });
  readonly #scheduler = new Scheduler();
  #editor?: Editor;
  #source: Source;
  #outcome?: Outcome;
  #timers: Partial<Record<"typing" | "address" | "editor", ReturnType<typeof setTimeout>>> = {};
  #isClosed = false;

  constructor({ name, text }: Source) {
    this.#source = { name, text: text.replace(/\r\n?/g, "\n") };
    const editor = element("div", { className: "editor" });
    const downloads = downloadMenu(() => {
      const [source, outcome] = [this.#source, this.#outcome];
      return { source, solved: outcome?.source === source && "result" in outcome ? outcome : undefined };
    });
    const { bar, messages } = this.#status;
    this.#results = element(
      "section",
      { className: "results", "aria-label": "Results" },
      bar,
      messages,
      this.#figures.element,
      this.#findings,
    );
    this.element = element(
      "div",
      { className: "workspace" },
      element(
        "div",
        { className: "heading" },
        element("div", {}, this.#title, this.#description),
        element(
          "div",
          { className: "actions" },
          Object.assign(
            button("Edit", () => this.#editor?.showLine(1)),
            { className: "to-editor" },
          ),
          downloads,
          button("Share", () => share(this.#source)),
        ),
      ),
      element(
        "section",
        { className: "controls", "aria-label": "Controls" },
        this.#boundary.element,
        this.#sliders.element,
      ),
      this.#results,
      element("section", { className: "source", "aria-label": "Problem" }, element("h2", {}, name), editor),
    );
    this.#showSource();
    this.#updateAddress();
    this.solve();
    void this.#loadEditor(editor);
  }

  solve(): void {
    clearTimeout(this.#timers.typing);
    const source = this.#source;
    this.#results.ariaBusy = "true";
    this.#scheduler.submit(async (signal) => {
      this.#status.start();
      const outcome = await outcomeOf(source, {
        signal,
        onProgress: (progress) => this.#status.progress(progress),
      });
      if (!signal.aborted) this.#showOutcome(outcome);
    });
  }

  /** Whether the problem may read one of these files. Wannier90's shifts are read without being named. */
  links(names: string[]): boolean {
    return names.some((name) => this.#source.text.includes(name.replace(/_wsvec\.dat$/, "_")));
  }

  close(): void {
    this.#isClosed = true;
    this.#scheduler.cancel();
    this.#figures.close();
    this.#editor?.close();
    for (const timer of Object.values(this.#timers)) clearTimeout(timer);
  }

  async #loadEditor(parent: HTMLElement): Promise<void> {
    const { createEditor } = await import("./panels/editor.js");
    if (this.#isClosed) return;
    this.#editor = createEditor(parent, this.#source.text, {
      typed: (text) => {
        this.#setText(text);
        clearTimeout(this.#timers.typing);
        this.#timers.typing = setTimeout(() => this.solve(), PAUSE_MS);
      },
      pointed: (offset) => this.#sliders.pointAt(offset),
      solve: () => this.solve(),
    });
    this.#markFaults();
  }

  /** A control's change. */
  #edit(text: string): void {
    this.#setText(text);
    this.solve();
    // Once the request has left, the editor redraws while the worker solves.
    clearTimeout(this.#timers.editor);
    this.#timers.editor = setTimeout(() => this.#editor?.setText(this.#source.text));
  }

  #setText(text: string): void {
    this.#source = { ...this.#source, text };
    this.#results.ariaBusy = "true";
    this.#showSource();
    clearTimeout(this.#timers.address);
    this.#timers.address = setTimeout(() => this.#updateAddress(), PAUSE_MS);
  }

  /** Reloading the page then loses nothing. */
  async #updateAddress(): Promise<void> {
    const [source, before] = [this.#source, location.hash];
    const fragment = await fragmentOf(source, examples);
    if (this.#isClosed || source !== this.#source || location.hash !== before) return;
    history.replaceState(null, "", fragment ?? "#");
  }

  #cancel(): void {
    clearTimeout(this.#timers.typing);
    this.#scheduler.cancel();
    this.#status.cancelled();
    this.#results.ariaBusy = "false";
    this.#results.classList.toggle(
      "outdated",
      this.#outcome?.source !== this.#source || "fault" in this.#outcome,
    );
  }

  #showSource(): void {
    let problem: Record<string, unknown> | undefined;
    try {
      problem = Object(parseSource(this.#source).problem);
    } catch {
      // Solving it reports the fault, and meanwhile the title stays.
    }
    const title = typeof problem?.title === "string" ? problem.title : !problem && this.#title.textContent;
    this.#title.textContent = title || this.#source.name;
    document.title = `${this.#title.textContent} · Sommerfeld`;
    this.#description.replaceChildren(...withCode(descriptionOf(this.#source.text)));
    this.#boundary.show(problem);
    this.#sliders.show(this.#source);
  }

  #showOutcome(outcome: Outcome): void {
    const isCurrent = outcome.source === this.#source;
    this.#outcome = outcome;
    this.#results.ariaBusy = String(!isCurrent);
    this.#results.classList.toggle("outdated", "fault" in outcome);
    if (isCurrent) this.#markFaults();
    if ("fault" in outcome) {
      this.#status.failed(outcome.fault);
      return;
    }
    const { result, view } = outcome;
    this.#status.solved(outcome);
    this.#figures.show(view);
    this.#findings.replaceChildren(
      ...view.findings.flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)]),
    );
    if (isCurrent && result.kind === "wavepacket") this.#boundary.mark(result.method.boundary ?? "exact");
  }

  #markFaults(): void {
    const outcome = this.#outcome;
    this.#editor?.setFaults(outcome && "fault" in outcome ? [outcome.fault] : [], this.#sliders.faults);
  }
}
