/** What the playground does to a problem's text and address, without a browser. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse, stringify } from "yaml";
import { fragmentOf, sourceAt } from "../ts/playground/address.js";
import { readExamples } from "../ts/playground/build/examples.js";
import { Scheduler } from "../ts/playground/solving/scheduler.js";
import { withMethod } from "../ts/playground/text/method.js";
import { literalsOf, withNumber } from "../ts/playground/text/numbers.js";
import { sliderFor, sliderLines, withSlider } from "../ts/playground/text/sliders.js";
import { workspace } from "./support/command.js";

const anyText = fc.string({ unit: "grapheme" });
const number = fc
  .tuple(fc.integer({ min: -9999, max: 9999 }), fc.integer({ min: -20, max: 20 }))
  .map(([digits, power]) => Number(`${digits}e${power}`));
const problems = fc.record({
  title: anyText,
  layers: fc.array(fc.record({ name: anyText, thickness: number }), { minLength: 1, maxLength: 4 }),
});
const forms = fc.constantFrom(
  { name: "a.json", write: (value) => JSON.stringify(value, null, 2), read: JSON.parse },
  { name: "a.yaml", write: (value) => `# A remark\n${stringify(value)}`, read: parse },
  { name: "a.yaml", write: (value) => stringify(value, { collectionStyle: "flow" }), read: parse },
);

test("setting a number changes that field and no other", () => {
  const property = fc.property(
    problems,
    forms,
    fc.nat(),
    number,
    (problem, { name, write, read }, pick, thickness) => {
      const n = pick % problem.layers.length;
      const text = withNumber({ name, text: write(problem) }, [`layers[${n}].thickness`], thickness);
      expect(read(text)).toEqual({
        ...problem,
        layers: problem.layers.with(n, { ...problem.layers[n], thickness }),
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("the numbers of a formula are counted without the digits of its names", () => {
  const text = 'title: 2 wells\nmaterial: Al0.3Ga0.7As\npotential: "3*log10(x) - 2.5e-1" # was 7\n';
  const source = { name: "a.yaml", text };
  expect(literalsOf(source).map(({ field, value }) => [field, value])).toEqual([
    ["potential#1", 3],
    ["potential#2", 0.25],
  ]);
  expect(withNumber(source, ["potential#2"], 12)).toBe(text.replace("2.5e-1", "12"));
});

test("a new slider spans its number, reads back, and leaves the problem alone, whatever the layer is named", () => {
  const property = fc.property(problems, number, (problem, thickness) => {
    problem.layers[0].thickness = thickness;
    const source = { name: "a.yaml", text: stringify(problem) };
    const text = withSlider(source, sliderFor(literalsOf(source)[0], []));
    const [{ slider }] = sliderLines(text);
    expect(slider.fields).toEqual(["layers[0].thickness"]);
    expect(slider.from).toBeLessThanOrEqual(thickness);
    expect(slider.to).toBeGreaterThanOrEqual(thickness);
    expect(parse(text)).toEqual(problem);
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});

test.each(["x", "x from 2 to 1", "x from 0 to 1 step 0", "x from 0 to Infinity", "x from a to b"])(
  "the slider %j is flagged",
  (words) => expect(sliderLines(`x: 1\n# slider: ${words}`)).toEqual([{ line: 2, slider: undefined }]),
);

test("setting the method adds or replaces it, and changes nothing else", () => {
  const earlier = fc.constantFrom({}, { method: "auto" }, { method: { boundary: "pade", order: 4 } });
  const property = fc.property(problems, forms, earlier, (problem, { name, write, read }, before) => {
    const method = { scheme: "elements", boundary: "wall" };
    expect(read(withMethod({ name, text: write({ ...before, ...problem }) }, method))).toEqual({
      ...problem,
      method,
    });
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test("a link gives back its problem, which zlib reads too", async () => {
  const property = fc.asyncProperty(anyText, anyText, async (name, text) => {
    const fragment = await fragmentOf({ name, text }, []);
    expect(await sourceAt(new URL(fragment, "http://127.0.0.1/").hash, [])).toEqual({ name, text });
    const packed = new URLSearchParams(fragment.slice(1)).get("problem");
    expect(inflateSync(Buffer.from(packed, "base64url")).toString()).toBe(text);
  });
  await fc.assert(property, { seed: 4, numRuns: 100 });
});

const link = (bytes, v = "1") => `#v=${v}&name=a.yaml&problem=${deflateSync(bytes).toString("base64url")}`;

test("a link of version 1 keeps working", async () => {
  expect(await sourceAt("#v=1&name=a.yaml&problem=eJzLzsxLsVJISk3M5QIAF5cDoA", [])).toEqual({
    name: "a.yaml",
    text: "kind: beam\n",
  });
});

test("a link that is cut short anywhere is refused, and never read in part", async () => {
  const whole = link("kind: heterostructure\nlayers: [{ thickness: 15, material: GaAs }]\n");
  for (let end = 2; end < whole.length; end++)
    await expect(sourceAt(whole.slice(0, end), []), whole.slice(0, end)).rejects.toThrow(/link/);
});

test.each([
  ["another release", link("kind: beam", "2")],
  ["more than 4 MB", link(Buffer.alloc(2 ** 23, " "))],
  ["line 1 is not valid UTF-8", link(Buffer.from("title: 5 \xb5m", "latin1"))],
  ['no example named "none"', "#example=none"],
])("a link is refused with the words %j", (words, fragment) =>
  expect(sourceAt(fragment, [])).rejects.toThrow(words),
);

test("a new example joins the gallery with its files and with sliders, and other files do not", () => {
  const { folder } = workspace({
    "new.yaml": "# A ring.\n# In air.\ntitle: New\nkind: scattering\nmesh: meshes/a.msh\nwavenumber: 4\n",
    "plan.yaml": "problem: new.yaml\n",
    "service.mjs": "",
  });
  mkdirSync(join(folder, "meshes"));
  for (const name of ["a.msh", "other.msh", "b.yaml"])
    writeFileSync(join(folder, "meshes", name), "kind: beam");
  const [example, ...others] = readExamples(folder);
  expect(others).toEqual([]);
  expect(example).toMatchObject({ title: "New", description: "A ring. In air.", links: ["meshes/a.msh"] });
  expect(example.text).toBe(`${readFileSync(join(folder, "new.yaml"))}# slider: wavenumber from 2 to 6\n`);
});

test.each(readExamples("examples"))("the sliders of $name each span their numbers", (example) => {
  const values = new Map(literalsOf(example).map(({ field, value }) => [field, value]));
  const lines = sliderLines(example.text);
  expect(lines).not.toEqual([]);
  for (const { slider } of lines)
    for (const field of slider.fields) {
      expect(values.get(field), field).toBeGreaterThanOrEqual(slider.from);
      expect(values.get(field), field).toBeLessThanOrEqual(slider.to);
    }
});

test("the newest job always runs, and a slow one is cancelled for it", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const [scheduler, log] = [new Scheduler(), []];
  const submit = (name, duration) =>
    scheduler.submit(async (signal) => {
      await new Promise((resolve) => {
        setTimeout(resolve, duration);
        signal.onabort = resolve;
      });
      log.push(signal.aborted ? `${name} cancelled` : name);
    });
  for (const name of ["first", "second", "third"]) submit(name, 20);
  await vi.runAllTimersAsync();
  submit("slow", 60_000);
  submit("last", 20);
  await vi.runAllTimersAsync();
  expect(log).toEqual(["first", "third", "slow cancelled", "last"]);
});
