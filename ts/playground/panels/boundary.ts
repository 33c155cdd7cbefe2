/** A wave packet's switch between three ways of ending its window. */
import type { WavepacketProblem } from "sommerfeld";
import { partsOf } from "../../src/compare/interior.js";
import { isBox } from "../../src/problems/box-packet/schema.js";
import { element } from "../dom.js";

const CHOICES = [
  {
    boundary: "wall",
    label: "Wall",
    note: "A wall sends the whole wave back. The error is the distance from the open problem.",
  },
  {
    boundary: "absorbing-layer",
    label: "Absorbing layer",
    note: "A layer outside the window damps the wave, and reflects a little of it.",
  },
  { boundary: "exact", label: "Exact", note: "The wave leaves as if the line went on for ever." },
] as const;

export class BoundaryPanel {
  readonly #note = element("p");
  readonly #radios = CHOICES.map(({ boundary }) =>
    element("input", {
      type: "radio",
      name: "boundary",
      // The parameters of one boundary mean nothing to the next.
      onchange: () => this.setMethod({ ...partsOf(this.#method).interior, boundary }),
    }),
  );
  readonly element = element(
    "fieldset",
    { className: "boundary", hidden: true },
    element("legend", {}, "Boundary"),
    element("div", {}, ...CHOICES.map(({ label }, n) => element("label", {}, this.#radios[n], label))),
    this.#note,
  );
  #method: NonNullable<WavepacketProblem["method"]> = {};

  constructor(private readonly setMethod: (method: object) => void) {}

  /** The problem is not validated. It is missing if its text does not parse. */
  show(problem?: Partial<WavepacketProblem>): void {
    this.element.disabled = !problem;
    if (!problem) return;
    // Several bands, steady waves and boxes do not take these three.
    this.element.hidden =
      problem.kind !== "wavepacket" || Boolean(problem.bands ?? problem.incoming) || isBox(problem);
    this.#method = typeof problem.method === "object" ? (problem.method ?? {}) : {};
    this.mark(this.#method.boundary ?? "exact");
  }

  /** Shows this boundary as the one in use. */
  mark(boundary: string): void {
    const chosen = CHOICES.findIndex((choice) => choice.boundary === boundary);
    for (const [n, radio] of this.#radios.entries()) radio.checked = n === chosen;
    this.#note.textContent = CHOICES[chosen]?.note ?? `This problem's method has another: ${boundary}.`;
  }
}
