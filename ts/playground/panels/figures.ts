/** The figures of a view, with one item of its series: the mode, bias or energy that the reader chose. */
import { messageOf } from "../../src/errors.js";
import type { Figure, View } from "../../src/report/view.js";
import { arrange, button, element, notify, setOptions } from "../dom.js";
import { FigureCard } from "./figure-card.js";
import type { Choice } from "./picker.js";

/** The figures that are drawn at once take about this long. The others wait until a slider rests. */
const BUDGET_MS = 16;
const REST_MS = 120;

export class FigurePanel {
  readonly element = element("div", { className: "figures" });
  readonly #name = element("span");
  readonly #list = element("select", { onchange: () => this.#choose(this.#list.selectedIndex) });
  readonly #chooser = element(
    "div",
    { className: "chooser" },
    element("label", {}, this.#name, this.#list),
    button("‹", () => this.#choose(this.#item - 1), "Previous"),
    button("›", () => this.#choose(this.#item + 1), "Next"),
  );
  #view?: View;
  #cards: FigureCard[] = [];
  #item = 0;
  /** Whether the reader chose the item, which then outlasts a new solve. */
  #isChosen = false;
  #timer?: ReturnType<typeof setTimeout>;

  show(view: View): void {
    const { name = "", labels = [], first = 0 } = view.series ?? {};
    this.#isChosen &&= name === this.#view?.series?.name && this.#item < labels.length;
    if (!this.#isChosen) this.#item = first;
    this.#view = view;
    this.#name.textContent = name;
    setOptions(this.#list, labels);
    this.#draw(BUDGET_MS);
  }

  close(): void {
    clearTimeout(this.#timer);
  }

  #choose(item: number): void {
    this.#item = Math.min(Math.max(item, 0), this.#list.length - 1);
    this.#isChosen = true;
    for (const card of this.#cards) card.mark?.();
    this.#draw(Infinity);
  }

  /** In the order shown: the item's follow the figure in which it is chosen, or else the first. */
  #figures({ figures, series }: View): { figures: Figure[]; host?: Figure } {
    if (!series?.labels.length) return { figures };
    const [common, own] = [figures.filter(({ isSample }) => !isSample), series.figures(this.#item)];
    const index = Math.max(
      common.findIndex(({ places }) => places),
      0,
    );
    const all = common.toSpliced(index + 1, 0, ...own);
    const host = common[index]?.places ? common[index] : (own[0] ?? all[0]);
    return { figures: all, host: series.labels.length > 1 ? host : undefined };
  }

  #draw(budget: number): void {
    if (!this.#view) return;
    const { figures, host } = this.#figures(this.#view);
    const choice: Choice | undefined = host && {
      name: this.#view.series?.name ?? "",
      item: () => this.#item,
      choose: (item) => this.#choose(item),
    };
    this.#list.selectedIndex = this.#item;
    this.#cards = figures.map((_, n) => this.#cards[n] ?? new FigureCard());
    arrange(
      this.element,
      this.#cards.map((card) => card.element),
    );
    const drawOne = (n: number): void => {
      try {
        this.#cards[n].draw(figures[n], choice, figures[n] === host ? this.#chooser : undefined);
      } catch (error) {
        this.#cards[n].element.replaceChildren();
        notify(`The figure "${figures[n].title}" cannot be drawn: ${messageOf(error)}`);
      }
    };
    const [started, later] = [performance.now(), [] as number[]];
    for (const [n, card] of this.#cards.entries()) {
      if (card.figure === figures[n]) continue;
      if (n === 0 || performance.now() - started + card.cost < budget) drawOne(n);
      else {
        card.element.classList.add("outdated");
        later.push(n);
      }
    }
    const drawNext = (): void => {
      const n = later.shift();
      if (n !== undefined) drawOne(n);
      if (later.length > 0) this.#timer = setTimeout(drawNext);
    };
    clearTimeout(this.#timer);
    this.#timer = setTimeout(drawNext, REST_MS);
  }
}
