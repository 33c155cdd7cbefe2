/** Makes the items in a plot, such as the modes of a spectrum, answer to the pointer and the arrow keys. */
import type * as Plot from "@observablehq/plot";
import type { Figure } from "../../src/report/view.js";

export interface Choice {
  /** What an item is. */
  name: string;
  item(): number;
  choose(item: number): void;
}

const STEPS: Record<string, number> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  Home: -Infinity,
  End: Infinity,
};
/** Items within this many pixels of each other, as those of a double mode are, are taken in turn. */
const SAME_PLACE = 1;

/** Returns the function that marks the item chosen. */
export function makePickable(
  svg: SVGSVGElement,
  plot: Plot.Plot,
  places: NonNullable<Figure["places"]>,
  choice: Choice,
): () => void {
  const [xScale, yScale] = [plot.scale("x"), plot.scale("y")];
  const pixels = places.map(({ x, y }) => ({
    x: Number(xScale?.apply(x)),
    y: y === undefined ? y : Number(yScale?.apply(y)),
  }));
  const [bottom, top] = yScale?.range ?? [];
  const marker = svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
  marker.classList.add("marker");
  marker.classList.toggle("rule", places[0]?.y === undefined);
  svg.classList.add("pickable");
  svg.tabIndex = 0;
  svg.role = "application";
  svg.ariaLabel += `. The arrow keys choose the ${choice.name.toLowerCase()}.`;

  svg.onclick = ({ clientX, clientY }) => {
    const at = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
    const distances = pixels
      .map(({ x, y = at.y }) => Math.hypot(x - at.x, y - at.y))
      .map((far) => (Number.isNaN(far) ? Infinity : far));
    const least = distances.reduce((min, far) => Math.min(min, far), Infinity);
    const nearest = pixels[distances.indexOf(least)];
    const twins = [...pixels.keys()].filter((n) =>
      nearest.y === undefined
        ? pixels[n] === nearest
        : Math.hypot(pixels[n].x - nearest.x, (pixels[n].y ?? 0) - nearest.y) < SAME_PLACE,
    );
    if (twins.length > 0) choice.choose(twins[(twins.indexOf(choice.item()) + 1) % twins.length]);
  };
  svg.onkeydown = (event) => {
    if (!(event.key in STEPS) || event.altKey || event.metaKey) return;
    event.preventDefault();
    choice.choose(choice.item() + STEPS[event.key]);
  };
  return () => {
    const { x = Number.NaN, y } = pixels[choice.item()] ?? {};
    const shape =
      y === undefined ? `M${x},${top}V${bottom}` : `M${x - 8},${y}a8,8 0 1 0 16,0a8,8 0 1 0 -16,0`;
    marker.setAttribute("d", Number.isFinite(x + (y ?? 0)) ? shape : "");
  };
}
