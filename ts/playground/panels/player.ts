/** Plays the frames of a figure, and lets the reader pause and wind them. */
import { FRAMES_CLASS } from "../../src/report/view.js";
import { button, element } from "../dom.js";

const SECONDS_PER_RUN = 6;
const COORDINATE = /-?[\d.]+(?:e[-+]?\d+)?/g;
/** Straight pieces without a gap. */
const POLYLINE = /^M[-+\d.,eL]+Z?$/;

/** The frames of one mark. Only that on show is in the document. */
class Track {
  readonly frames: Element[];
  readonly #points = new Map<Element, number[] | undefined>();
  readonly #blend?: Element;

  constructor(private readonly group: Element) {
    this.frames = [...group.children];
    this.#blend = this.frames.at(0)?.cloneNode() as Element | undefined;
  }

  #pointsOf(frame: Element): number[] | undefined {
    if (!this.#points.has(frame)) {
      const path = frame.getAttribute("d") ?? "";
      this.#points.set(frame, POLYLINE.test(path) ? path.match(COORDINATE)?.map(Number) : undefined);
    }
    return this.#points.get(frame);
  }

  /** Between two frames a curve is interpolated, so that it moves at the rate of the screen. */
  #between(before: Element, after: Element, share: number): Element | undefined {
    const [a, b] = [this.#pointsOf(before), this.#pointsOf(after)];
    if (!a || a.length !== b?.length) return undefined;
    const mixed = a.map((value, n) => Math.round(100 * (value + share * (b[n] - value))) / 100);
    this.#blend?.setAttribute("d", `M${mixed.join(" ")}`);
    return this.#blend;
  }

  /** `position` counts frames, with a fraction. */
  show(position: number): void {
    const [before, after] = this.frames.slice(Math.floor(position));
    const shown = (after && position % 1 > 0 && this.#between(before, after, position % 1)) || before;
    if (shown && (this.group.firstChild !== shown || shown.nextSibling)) this.group.replaceChildren(shown);
  }
}

export class Player {
  readonly #toggle = button("", () => this.#setPlaying(!this.#isPlaying));
  readonly #winder = element("input", { type: "range", "aria-label": "Frame", oninput: () => this.#wind() });
  readonly element = element("div", { className: "player" }, this.#toggle, this.#winder);
  #tracks: Track[] = [];
  #last = 0;
  /** From 0 to 1. It outlasts a new solve, so that a slider does not restart the film. */
  #phase = 0;
  #isPlaying = !matchMedia("(prefers-reduced-motion)").matches;
  #request = 0;

  /** Takes over the frames of a plot, and says whether it has any. */
  attach(plot: Element): boolean {
    this.#tracks = Array.from(plot.querySelectorAll(`.${FRAMES_CLASS}`), (group) => new Track(group));
    this.#last = Math.max(0, ...this.#tracks.map(({ frames }) => frames.length - 1));
    this.#winder.max = String(this.#last);
    this.#setPlaying(this.#isPlaying);
    return this.#last > 0;
  }

  #show(): void {
    // A still is always a frame that was computed.
    const position = this.#isPlaying ? this.#phase * this.#last : Math.round(this.#phase * this.#last);
    for (const track of this.#tracks) track.show(position);
    this.#winder.value = String(Math.round(position));
  }

  #wind(): void {
    this.#phase = this.#winder.valueAsNumber / this.#last;
    this.#setPlaying(false);
  }

  #setPlaying(isPlaying: boolean): void {
    this.#isPlaying = isPlaying;
    this.#toggle.textContent = isPlaying ? "Pause" : "Play";
    this.#show();
    cancelAnimationFrame(this.#request);
    let before: number | undefined;
    const tick = (now: number): void => {
      if (!this.element.isConnected) return;
      this.#phase = (this.#phase + Math.min(now - (before ?? now), 100) / (1000 * SECONDS_PER_RUN)) % 1;
      before = now;
      this.#show();
      this.#request = requestAnimationFrame(tick);
    };
    if (isPlaying && this.#last > 0) this.#request = requestAnimationFrame(tick);
  }
}
