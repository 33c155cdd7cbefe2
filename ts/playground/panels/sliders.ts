/** The sliders that the problem's comments declare, and the means to put one on any other number. */
import { wholeFields } from "playground:built";
import { arrange, button, element, setOptions } from "../dom.js";
import type { Source } from "../example.js";
import type { Fault } from "../solving/outcome.js";
import { type Literal, literalsOf, numberText, withNumber } from "../text/numbers.js";
import {
  SLIDER_FORM,
  type Slider,
  sliderFor,
  sliderLines,
  withoutLine,
  withSlider,
} from "../text/sliders.js";

/** Further numbers are reached by the editor's cursor. */
const MAX_OFFERED = 300;

/** Between the positions of a slider and its values. */
interface Scale {
  step: number;
  position(value: number): number;
  value(position: number): number;
}

/** Logarithmic over two decades or more. */
function scaleOf({ from, to, step }: Slider): Scale {
  if (step === undefined && from > 0 && to >= 99.9 * from)
    return { step: 0.05, position: Math.log10, value: (position) => Number((10 ** position).toPrecision(2)) };
  return { step: step ?? 10 ** Math.floor(Math.log10((to - from) / 40)), position: Number, value: Number };
}

class Row {
  readonly element: HTMLElement;
  readonly range = element("input", { type: "range" });
  readonly #number = element("input", { type: "number", step: "any" });
  readonly #scale: Scale;

  constructor(slider: Slider, set: (value: number) => void, remove: () => void) {
    const [{ label, from, to }, scale] = [slider, scaleOf(slider)];
    this.#scale = scale;
    Object.assign(this.range, {
      min: scale.position(from),
      max: scale.position(to),
      step: scale.step,
      ariaLabel: label,
    });
    this.#number.ariaLabel = `${label}, exactly`;
    this.range.oninput = () => set(scale.value(this.range.valueAsNumber));
    this.#number.onchange = () =>
      Number.isFinite(this.#number.valueAsNumber) && set(this.#number.valueAsNumber);
    this.element = element(
      "div",
      { className: "slider" },
      element("span", { title: slider.fields.join(", ") }, label),
      this.range,
      this.#number,
      button("×", remove, `Remove the slider ${label}`),
    );
  }

  show(value: number): void {
    if (this.#scale.value(this.range.valueAsNumber) !== value)
      this.range.value = String(this.#scale.position(value));
    this.#number.value = this.range.ariaValueText = numberText(value);
  }
}

export class SliderPanel {
  readonly #list = element("div");
  readonly #offer = element("select", { "aria-label": "The number for a new slider" });
  readonly #adder = element(
    "div",
    { className: "adder" },
    this.#offer,
    button("Add slider", () => this.#add()),
  );
  readonly element = element("div", { className: "sliders" }, this.#list, this.#adder);
  /** Of the comments that were meant as sliders. */
  faults: Fault[] = [];
  #source: Source = { name: "", text: "" };
  #rows = new Map<string, Row>();
  /** Those without a slider. */
  #free: Literal[] = [];
  #offered: Literal[] = [];

  constructor(private readonly edit: (text: string) => void) {}

  show(source: Source): void {
    this.#source = source;
    const literals = literalsOf(source);
    const values = new Map(literals.map(({ field, value }) => [field, value]));
    const [rows, taken] = [new Map<string, Row>(), new Set<string>()];
    this.faults = [];
    for (const { line, slider } of sliderLines(source.text)) {
      const missing = slider?.fields.find((field) => !values.has(field));
      if (!slider || missing !== undefined) {
        const message = slider
          ? `This slider needs a number at ${missing}.`
          : `Write it as "${SLIDER_FORM}".`;
        this.faults.push({ line, message });
        continue;
      }
      const key = JSON.stringify(slider);
      const set = (value: number): void => this.edit(withNumber(this.#source, slider.fields, value));
      const row = this.#rows.get(key) ?? new Row(slider, set, () => this.#remove(key));
      row.show(values.get(slider.fields[0]) ?? 0);
      rows.set(key, row);
      for (const field of slider.fields) taken.add(field);
    }
    this.#rows = rows;
    arrange(
      this.#list,
      Array.from(rows.values(), (row) => row.element),
    );
    this.#free = literals.filter(({ field }) => !taken.has(field) && field !== "version");
    const chosen = this.#offered[this.#offer.selectedIndex]?.field;
    this.#offerNumbers(this.#free.find(({ field }) => field === chosen));
  }

  /** Offers the number at this place in the text, if there is one. */
  pointAt(offset: number): void {
    const found = this.#free.find(({ from, to }) => from <= offset && offset <= to);
    if (found) this.#offerNumbers(found);
  }

  #offerNumbers(chosen?: Literal): void {
    this.#offered = this.#free.filter((literal, n) => n < MAX_OFFERED || literal === chosen);
    setOptions(
      this.#offer,
      this.#offered.map(({ field, value }) => `${field} = ${numberText(value)}`),
    );
    if (chosen) this.#offer.selectedIndex = this.#offered.indexOf(chosen);
    this.#adder.hidden = this.#offered.length === 0;
  }

  #add(): void {
    this.edit(withSlider(this.#source, sliderFor(this.#offered[this.#offer.selectedIndex], wholeFields)));
    [...this.#rows.values()].at(-1)?.range.focus();
  }

  #remove(key: string): void {
    const { text } = this.#source;
    const found = sliderLines(text).find(({ slider }) => JSON.stringify(slider) === key);
    if (found) this.edit(withoutLine(text, found.line));
    this.#offer.focus();
  }
}
