/** Whether the figures can be trusted: progress, the verdict with its error estimate, warnings and faults. */
import type { Progress } from "sommerfeld";
import { button, element, withExcerpt } from "../dom.js";
import type { Fault, Solved } from "../solving/outcome.js";

type Verdict = "none" | "converged" | "not-converged" | "invalid" | "failed" | "cancelled";

const WORDS: Record<Verdict, string> = {
  none: "Solving",
  converged: "Converged",
  "not-converged": "Not converged",
  invalid: "Invalid problem",
  failed: "Failed",
  cancelled: "Cancelled",
};
/** A quicker solve shows no progress, which would only flicker under a slider. */
const QUIET_MS = 200;

export interface StatusActions {
  solve(): void;
  cancel(): void;
  showLine(line: number): void;
}

export class StatusPanel {
  readonly #badge = element("strong", { className: "badge" });
  readonly #detail = element("span", { className: "detail" });
  readonly #progress = element("progress", { "aria-label": "Progress" });
  readonly #action = button("", () => (this.#isWorking ? this.actions.cancel() : this.actions.solve()));
  readonly #stage = element("span", { className: "stage" });
  readonly bar = element(
    "div",
    { className: "status" },
    element("p", { role: "status" }, this.#badge, " ", this.#detail),
    this.#stage,
    this.#action,
    this.#progress,
  );
  readonly messages = element("div", { className: "messages", "aria-live": "polite" });
  #isWorking = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly actions: StatusActions) {
    this.#tell("none", "");
  }

  #tell(verdict: Verdict, detail: string): void {
    this.bar.dataset.verdict = verdict;
    this.#badge.textContent = WORDS[verdict];
    this.#detail.textContent = detail;
  }

  #setWorking(isWorking: boolean): void {
    this.#isWorking = isWorking;
    this.#action.textContent = isWorking ? "Cancel" : "Solve again";
    this.bar.classList.toggle("working", isWorking);
  }

  #end(verdict: Verdict, detail: string, messages: HTMLElement[]): void {
    clearTimeout(this.#timer);
    this.#setWorking(false);
    this.#tell(verdict, detail);
    this.messages.replaceChildren(...messages);
  }

  start(): void {
    const announce = (): void => {
      this.#setWorking(true);
      this.#tell("none", "");
    };
    this.#progress.removeAttribute("value");
    this.#stage.textContent = "";
    clearTimeout(this.#timer);
    if (this.bar.dataset.verdict === "none") announce();
    else this.#timer = setTimeout(announce, QUIET_MS);
  }

  progress({ fraction, stage }: Progress): void {
    if (fraction > 0) this.#progress.value = fraction;
    this.#stage.textContent = `${Math.floor(100 * fraction)}% · ${stage}`;
  }

  solved({ result: { converged, error, warnings }, seconds }: Solved): void {
    const time = seconds < 1 ? `${Math.ceil(1000 * seconds)}\u00a0ms` : `${seconds.toFixed(1)}\u00a0s`;
    this.#end(
      converged ? "converged" : "not-converged",
      `estimated error ${error.toExponential(1).replace("e+", "e")} · ${time}`,
      warnings.map(({ message }) => element("p", { className: "warning" }, message)),
    );
  }

  failed({ message, line }: Fault): void {
    const link = line !== undefined && button(`Show line ${line}`, () => this.actions.showLine(line));
    this.#end(link ? "invalid" : "failed", "", [
      element("p", { className: "fault" }, withExcerpt(message), link),
    ]);
  }

  cancelled(): void {
    this.#end("cancelled", "", []);
  }
}
