/** A sweep's plan, checked: its axes, and the values of each point. The points are never listed. */
import * as z from "zod";
import { invalid } from "../errors.js";
import { formatPath, type Path, parsePath } from "../io/field-path.js";
import { commonFields } from "../problems/common.js";
import { choice, count, expecting, list, record } from "../problems/fields.js";
import { describe } from "../problems/suggest.js";
import { validate } from "../problems/validate.js";
import { isList, isRecord } from "./edit.js";
import { type Output, parseOutputs } from "./outputs.js";

const MAX_POINTS = 1e7;

export interface Setting {
  /** The path as text. */
  name: string;
  path: Path;
  value: unknown;
  /** The field of the plan that asks for it. */
  origin: string;
}

/** A field of the grid, or the list. */
export interface Axis {
  length: number;
  logarithmic: boolean;
  /** The paths that it sets. */
  names: string[];
  at(step: number): Setting[];
}

const fields = (what: string): z.ZodType<Record<string, unknown>> =>
  z.custom<Record<string, unknown>>(isRecord, expecting(what));

const planSchema = record({
  $schema: commonFields.$schema,
  version: commonFields.version,
  title: commonFields.title,
  problem: fields("a problem: an object with a kind"),
  grid: fields('paths with their values, such as { "layers[1].thickness": [2, 3] }').optional(),
  list: list(fields("paths with one value each"), "points", MAX_POINTS).optional(),
  outputs: fields('names with paths into the result, such as { current: "points[i].current" }').optional(),
});

const rangeSchema = record({
  from: z.number(expecting("a number")),
  to: z.number(expecting("a number")),
  points: count("a number of points", 1, MAX_POINTS),
  scale: choice(["linear", "log"]).optional(),
});

/** The fields that a key names, which commas outside quotes separate. */
function targetsOf(key: string, origin: string): Omit<Setting, "value">[] {
  return (key.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? [""]).map((text) => {
    const path = parsePath(text.trim());
    if (!path || path.includes("__proto__"))
      throw invalid(origin, `${describe(text.trim())} is not a path; write one such as layers[2].thickness`);
    return { name: formatPath(path), path, origin };
  });
}

function rangeValues(
  given: unknown,
  origin: string,
): Pick<Axis, "length" | "logarithmic"> & { at(step: number): number } {
  const { from, to, points, scale } = validate(rangeSchema, given, origin);
  const logarithmic = scale === "log";
  if (points === 1 && from !== to)
    throw invalid(`${origin}.points`, "one point cannot include both ends; give 2 or more");
  if (logarithmic && Math.sign(from) * Math.sign(to) <= 0)
    throw invalid(`${origin}.scale`, "log needs ends of one sign, and neither 0; move them, or use linear");
  const [first, last] = logarithmic ? [from, to].map((end) => Math.log10(Math.abs(end))) : [from, to];
  return {
    length: points,
    logarithmic,
    at(step) {
      if (step === 0 || step === points - 1) return step === 0 ? from : to;
      const even = (first * (points - 1 - step) + last * step) / (points - 1);
      // Without its last bits, a value is the same on a finer grid, and in every JavaScript engine.
      return Number((logarithmic ? Math.sign(from) * 10 ** even : even).toPrecision(logarithmic ? 13 : 15));
    },
  };
}

function gridAxis(key: string, given: unknown): Axis {
  const origin = formatPath(["grid", key]);
  const targets = targetsOf(key, origin);
  const listed = typeof given === "number" ? [given] : given;
  if (isList(listed) ? listed.length === 0 : !isRecord(listed))
    throw invalid(origin, `expected a list of values, or { from, to, points }, got ${describe(given)}`);
  const values = isList(listed)
    ? { length: listed.length, logarithmic: false, at: (step: number) => listed[step] ?? null }
    : rangeValues(listed, origin);
  return {
    ...values,
    names: targets.map(({ name }) => name),
    at: (step) => targets.map((target) => ({ ...target, value: values.at(step) })),
  };
}

function refuseRepeats(settings: Setting[]): void {
  const repeated = settings.find(({ name }, i) => settings.findIndex((other) => other.name === name) < i);
  if (repeated) throw invalid(repeated.origin, `${repeated.name} is varied twice; remove one`);
}

export class Plan {
  /** As it was given. */
  readonly source: z.output<typeof planSchema>;
  /** The last changes fastest. */
  readonly axes: Axis[];
  readonly size: number;
  readonly outputs?: Output[];
  /** The first point, and each other at which a path is set for the first time. */
  readonly firstUses: number[];

  constructor(given: unknown) {
    this.source = validate(planSchema, given);
    const { grid = {}, list: entries, outputs } = this.source;
    this.axes = Object.entries(grid).map(([key, values]) => gridAxis(key, values));
    const gridSize = this.axes.reduce((size, { length }) => size * length, 1);
    const gridSettings = this.axes.flatMap((axis) => axis.at(0));
    refuseRepeats(gridSettings);
    const firstUses = new Map<string, number>();
    if (entries) {
      const at = (step: number): Setting[] =>
        Object.entries(entries[step]).flatMap(([key, value = null]) =>
          targetsOf(key, formatPath(["list", step, key])).map((target) => ({ ...target, value })),
        );
      for (const step of entries.keys()) {
        const settings = at(step);
        refuseRepeats([...gridSettings, ...settings]);
        for (const { name } of settings) if (!firstUses.has(name)) firstUses.set(name, step * gridSize);
      }
      this.axes.unshift({ length: entries.length, logarithmic: false, names: [...firstUses.keys()], at });
    }
    if (this.axes.length === 0)
      throw invalid("grid", 'is missing; give a grid such as { "layers[1].thickness": [2, 3] }, or a list');
    this.firstUses = [...new Set([0, ...firstUses.values()])];
    this.size = gridSize * (entries?.length ?? 1);
    if (this.size > MAX_POINTS)
      throw invalid(
        "grid",
        `has ${describe(this.size)} points, over ${describe(MAX_POINTS)}; split the sweep`,
      );
    this.outputs = outputs && parseOutputs(outputs);
  }

  get title(): string | undefined {
    const { title = this.source.problem.title } = this.source;
    return typeof title === "string" ? title : undefined;
  }

  /** The point that is at these steps along the axes. */
  indexAt(steps: number[]): number {
    return steps.reduce((index, step, i) => index * this.axes[i].length + step, 0);
  }

  stepsAt(index: number): number[] {
    let stride = this.size;
    return this.axes.map(({ length }) => {
      stride /= length;
      return Math.floor(index / stride) % length;
    });
  }

  settingsAt(index: number): Setting[] {
    return this.stepsAt(index).flatMap((step, i) => this.axes[i].at(step));
  }

  valuesAt(index: number): Record<string, unknown> {
    return Object.fromEntries(this.settingsAt(index).map(({ name, value }) => [name, value]));
  }
}
