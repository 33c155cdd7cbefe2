/** The numbers in a problem's text, by field, so that one can be changed and all else stay as it was typed. */
import * as jsonc from "jsonc-parser";
import { isMap, isScalar, isSeq, parseDocument } from "yaml";
import { formatPath, type Path } from "../../src/io/field-path.js";
import { isJson, type Source } from "../example.js";

export interface Literal {
  /** `layers[1].thickness`, or `potential#2` for the second number in a formula. */
  field: string;
  value: number;
  from: number;
  to: number;
  /** The `name` beside it, as a layer has. */
  owner?: string;
}

/** Not the digits of a name, such as `log10` or `Al0.3Ga0.7As`. A sign belongs to the formula. */
const IN_FORMULA = /(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?![\w.])/gi;
/** Fields whose text is no formula. */
const PROSE = /(^|\.)(\$schema|title|name|mesh|hr|wsvec)$/;

type Found = (path: Path, value: unknown, from: number, to: number) => void;

function walkYaml(node: unknown, path: Path, found: Found): void {
  if (isScalar(node) && node.range) found(path, node.value, node.range[0], node.range[1]);
  else if (isSeq(node)) for (const [n, item] of node.items.entries()) walkYaml(item, [...path, n], found);
  else if (isMap(node))
    for (const { key, value } of node.items) walkYaml(value, [...path, String(key)], found);
}

export function literalsOf({ name, text }: Source): Literal[] {
  const literals: Literal[] = [];
  const strings = new Map<string, string>();
  const found: Found = (path, value, from, to) => {
    const field = formatPath(path);
    if (typeof value === "number" && Number.isFinite(value)) literals.push({ field, value, from, to });
    if (typeof value !== "string") return;
    if (PROSE.test(field)) strings.set(field, value);
    else
      for (const [n, { 0: digits, index }] of [...text.slice(from, to).matchAll(IN_FORMULA)].entries())
        literals.push({
          field: `${field}#${n + 1}`,
          value: Number(digits),
          from: from + index,
          to: from + index + digits.length,
        });
  };
  try {
    if (isJson(name))
      jsonc.visit(text, {
        onLiteralValue: (value, offset, length, _line, _column, path) =>
          found(path(), value, offset, offset + length),
      });
    else walkYaml(parseDocument(text, { logLevel: "silent" }).contents, [], found);
  } catch {
    // Text that is nested too deeply has no numbers to offer, and solving it says why.
    return [];
  }
  return literals.map((one) => ({ ...one, owner: strings.get(one.field.replace(/[^.]*$/, "name")) }));
}

export function numberText(value: number): string {
  const [rounded, size] = [Number(value.toPrecision(15)), Math.abs(value)];
  return size !== 0 && (size < 1e-4 || size >= 1e6)
    ? rounded.toExponential().replace("e+", "e")
    : String(rounded);
}

export function isInFormula(field: string): boolean {
  return /#\d+$/.test(field);
}

/** The text with `value` in each of these fields. */
export function withNumber(source: Source, fields: string[], value: number): string {
  return literalsOf(source)
    .filter(({ field }) => fields.includes(field))
    .reduceRight(
      (text, { field, from, to }) =>
        text.slice(0, from) + numberText(isInFormula(field) ? Math.max(value, 0) : value) + text.slice(to),
      source.text,
    );
}
