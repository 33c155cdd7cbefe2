/** What the page needs to know of the examples and the schemas, found when it is built. */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { decodeText } from "../../src/io/decode.js";
import { parseProblemFile } from "../../src/io/problem-file.js";
import { jsonSchema } from "../../src/problems/json-schema.js";
import { kinds } from "../../src/problems/kinds.js";
import { type Example, type Source, stem } from "../example.js";
import { descriptionOf } from "../text/description.js";
import { literalsOf } from "../text/numbers.js";
import { sliderFor, sliderLines, withSlider } from "../text/sliders.js";

const DEFAULT_SLIDERS = 3;
/** Numbers that say what is reported or how, and are no part of the physics. */
const NOT_PHYSICS =
  /^(version|tolerance|method|domain|probes|times|distances|window)\b|\.(from|to|points)$|\]$/;

/** Every key and value, at any depth. */
function* entriesOf(value: unknown): Generator<[string, unknown]> {
  if (typeof value !== "object" || value === null) return;
  for (const entry of Object.entries(value)) {
    yield entry;
    yield* entriesOf(entry[1]);
  }
}

export function wholeFields(): string[] {
  const entries = [...entriesOf(jsonSchema())].filter(([, schema]) => Object(schema).type === "integer");
  return [...new Set(entries.map(([name]) => name))];
}

/** An example that declares no slider gets some on its first numbers. */
function withSliders({ name, text }: Source, whole: string[]): string {
  if (sliderLines(text).length > 0) return text;
  return literalsOf({ name, text })
    .filter(({ field, value }) => value !== 0 && !NOT_PHYSICS.test(field) && !/#(?!1$)/.test(field))
    .slice(0, DEFAULT_SLIDERS)
    .reduce((text, literal) => withSlider({ name, text }, sliderFor(literal, whole)), text);
}

/** The problems that lie directly in the folder, by name. Other files are passed over. */
export function readExamples(folder: string): Example[] {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)).replaceAll(sep, "/"))
    .sort();
  const whole = wholeFields();
  return files
    .filter((name) => /^[^/]+\.(ya?ml|jsonc?)$/.test(name))
    .flatMap((name) => {
      const bytes = readFileSync(join(folder, name));
      const problem: Record<string, unknown> = Object(parseProblemFile(bytes, name).problem);
      const { kind, title } = problem;
      if (typeof kind !== "string" || !Object.hasOwn(kinds, kind)) return [];
      const text = decodeText(bytes);
      const named = [...entriesOf(problem)]
        .map(([, value]) => value)
        .filter((value) => typeof value === "string");
      // Wannier90's shifts are read without being named.
      const paths = named.flatMap((path) => [path, path.replace(/_hr\.dat$/, "_wsvec.dat")]);
      return {
        name,
        text: withSliders({ name, text }, whole),
        kind,
        title: String(title ?? stem(name)),
        description: descriptionOf(text),
        links: files.filter((path) => paths.includes(path)),
      };
    });
}
