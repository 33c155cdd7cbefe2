/** One figure on the page. The card stays while its figure is replaced, and so do its controls. */
import * as Plot from "@observablehq/plot";
import { type Figure, PAUSE_HINT } from "../../src/report/view.js";
import { arrange, element } from "../dom.js";
import { type Choice, makePickable } from "./picker.js";
import { Player } from "./player.js";

/** That of the report, which the figures of true shape count on. The style sheet scales it. */
const LAYOUT = { width: 560, height: 360, marginLeft: 64, marginTop: 30, marginBottom: 42 };

function captionOf({ legend = [], caption = "" }: Figure, hint: string): HTMLElement {
  const keys = legend.map(({ label, color }) => {
    const swatch = element("i");
    swatch.style.background = color;
    return element("span", {}, swatch, label);
  });
  return element(
    "figcaption",
    {},
    ...keys.flatMap((key) => [key, " "]),
    caption.replace(PAUSE_HINT, ""),
    hint,
  );
}

export class FigureCard {
  readonly element = element("figure");
  /** What is drawn now. */
  figure?: Figure;
  /** The milliseconds that it took. */
  cost = 0;
  /** Marks the item chosen, if the figure shows where the items are. */
  mark?: () => void;
  readonly #player = new Player();

  /** `controls` go under the plot. */
  draw(figure: Figure, choice?: Choice, controls?: HTMLElement): void {
    const started = performance.now();
    const hadFocus =
      document.activeElement instanceof SVGElement && this.element.contains(document.activeElement);
    const plot = Plot.plot({ ariaLabel: figure.title, ...LAYOUT, ...figure.plot });
    plot.role = "img";
    const isPickable = choice && figure.places && plot instanceof SVGSVGElement;
    this.mark = isPickable ? makePickable(plot, plot, figure.places ?? [], choice) : undefined;
    this.mark?.();
    const player = this.#player.attach(plot) ? this.#player.element : undefined;
    const hint = isPickable && controls ? ` Click the plot to choose the ${choice.name.toLowerCase()}.` : "";
    const parts = [element("h2", {}, figure.title), plot, player, controls, captionOf(figure, hint)];
    arrange(
      this.element,
      parts.filter((part) => part !== undefined),
    );
    this.element.className = figure.wide ? "wide" : "";
    if (hadFocus) plot.focus({ preventScroll: true });
    [this.figure, this.cost] = [figure, performance.now() - started];
  }
}
