/**
 * Sliders are comments in the problem, and so travel with its file and its link:
 *
 *     # slider: Barriers (nm) = layers[1].thickness, layers[3].thickness from 1 to 6 step 0.5
 */
import { isJson, type Source } from "../example.js";
import { isInFormula, type Literal, numberText } from "./numbers.js";

export interface Slider {
  label: string;
  fields: string[];
  from: number;
  to: number;
  step?: number;
}

/** A comment that starts as a slider. It has none if the rest cannot be read. */
export interface SliderLine {
  /** From 1. */
  line: number;
  slider?: Slider;
}

export const SLIDER_COMMENT = /^\s*(?:#|\/\/)\s*slider:(.*)$/;
export const SLIDER_FORM = "slider: LABEL = FIELD from LOW to HIGH";
const MAX_LINE = 1000;

function parse(words: string): Slider | undefined {
  const parts = /^(?:(.*) = )?(.+) from (\S+) to (\S+)(?: step (\S+))?$/.exec(
    words.slice(0, MAX_LINE).trim().replace(/\s+/g, " "),
  );
  if (!parts) return undefined;
  const [from, to, step] = [Number(parts[3]), Number(parts[4]), parts[5] ? Number(parts[5]) : undefined];
  const fields = parts[2].split(",").map((field) => field.trim());
  const isSound =
    from < to && Number.isFinite(to - from) && (step === undefined || (step > 0 && step <= to - from));
  return isSound ? { label: parts[1] || fields[0], fields, from, to, step } : undefined;
}

export function sliderLines(text: string): SliderLine[] {
  return text.split("\n").flatMap((content, n) => {
    const words = SLIDER_COMMENT.exec(content)?.[1];
    return words === undefined ? [] : { line: n + 1, slider: parse(words) };
  });
}

/** A range around the number. `wholeFields` are the names of those that count something. */
export function sliderFor({ field, value, owner }: Literal, wholeFields: string[]): Slider {
  const [name, size] = [field.replace(/.*\./, ""), Math.abs(value)];
  const named = { label: owner ? `${owner} ${name}` : field, fields: [field] };
  if (Number.isInteger(value) && value >= 0 && wholeFields.includes(name))
    return { ...named, from: Math.ceil(value / 2), to: Math.max(2 * value, 4), step: 1 };
  if (value === 0) return { ...named, from: isInFormula(field) ? 0 : -1, to: 1 };
  const factors = value > 0 && (size <= 1e-3 || size >= 1e5) ? [0.1, 10] : [0.5, 1.5];
  const [from, to] = factors.map((factor) => Number((factor * value).toPrecision(2))).sort((a, b) => a - b);
  return { ...named, from, to };
}

/** After the other sliders, or else at the end. */
export function withSlider({ name, text }: Source, { label, fields, from, to, step }: Slider): string {
  const words = `${label === fields[0] ? "" : `${label.slice(0, 80)} = `}${fields.join(", ")} from ${numberText(from)} to ${numberText(to)}${step ? ` step ${step}` : ""}`;
  const lines = text.trimEnd().split("\n");
  const comment = `${isJson(name) ? "//" : "#"} slider: ${words.replace(/\s+/g, " ")}`;
  return `${lines.toSpliced(sliderLines(text).at(-1)?.line ?? lines.length, 0, comment).join("\n")}\n`;
}

export function withoutLine(text: string, line: number): string {
  return text
    .split("\n")
    .toSpliced(line - 1, 1)
    .join("\n");
}
