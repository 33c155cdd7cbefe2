/** The command `reproduce`, and the checks it is made of. */
import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { published, reference } from "../ts/src/papers/checks.js";
import { findPaper, PAPERS } from "../ts/src/papers/registry.js";
import { CLI, workspace } from "./support/command.js";

test.each([
  ["within", 1.25, 1, 0.25, true],
  ["within", 0.7, 1, 0.25, false],
  ["relative", -210, -200, 0.1, true],
  ["relative", 0.002, 0.001, 0.1, false],
  ["relative", 0, 0, 0.1, false],
  ["withinFactor", 0.5, 1, 2, true],
  ["withinFactor", 0.4, 1, 2, false],
  ["withinFactor", 2.1, 1, 2, false],
  ["withinFactor", -1, 1, 2, false],
  ["atMost", 1.5, 1, 0.5, true],
  ["atMost", 1.5, 1, 0, false],
  ["atLeast", 0.5, 1, 0.5, true],
  ["atLeast", 0.5, 1, 0, false],
] as const)("%s(%d, %d, %d) is %s", (helper, actual, expected, tolerance, pass) => {
  expect(published[helper]("a", actual, expected, tolerance)).toMatchObject({
    source: "published",
    actual,
    expected,
    tolerance,
    pass,
  });
});

test("a check holds finite numbers, and fails without a finite figure", () => {
  const figure = fc.oneof(fc.double(), fc.constantFrom(Number.NaN, Infinity, -Infinity));
  const helper = fc.constantFrom(...Object.values(reference));
  const property = fc.property(
    helper,
    fc.option(figure, { nil: undefined }),
    figure,
    (compare, actual, expected) => {
      const check = compare("a", actual, expected, 2);
      expect([check.actual, check.expected, check.tolerance].every(Number.isFinite)).toBe(true);
      if (!Number.isFinite(actual) || !Number.isFinite(expected)) expect(check.pass).toBe(false);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 300 });
});

test("a paper goes by its id or a unique prefix, and an exact id wins", () => {
  const papers = ["han", "han-jin-wu", "xu-han"].map((id) => ({ id, citation: "", experiments: [] }));
  expect(["han", "han-", "XU"].map((name) => findPaper(name, papers).id)).toEqual([
    "han",
    "han-jin-wu",
    "xu-han",
  ]);
  expect(() => findPaper("h", papers)).toThrow(/several papers; use one of han, han-jin-wu$/);
  expect(new Set(PAPERS.map(({ id }) => id)).size).toBe(PAPERS.length);
});

test("--json prints only the checks and the notes", () => {
  const { status, stdout, stderr } = workspace().sommerfeld("reproduce", "guo", "--json", "--threads", "1");
  expect([status, stderr]).toEqual([0, ""]);
  const [{ paper, checks, notes }, ...others] = JSON.parse(stdout);
  expect([paper, others]).toEqual(["guo-jiang-lu-yao", []]);
  const number = expect.any(Number);
  for (const check of checks)
    expect(check).toMatchObject({
      name: expect.any(String),
      expected: number,
      actual: number,
      tolerance: number,
      pass: true,
    });
  expect(new Set(checks.map(({ source }) => source))).toEqual(new Set(["published", "reference"]));
  expect(notes).toContainEqual({
    name: expect.any(String),
    published: 4.0475,
    actual: number,
    reason: expect.stringContaining("grid"),
  });
});

test("the table has the published value, ours, the tolerance and the verdict", () => {
  const { status, stdout } = workspace().sommerfeld("reproduce", "guo-jiang-lu-yao");
  expect(status).toBe(0);
  expect(stdout).toMatch(/pass +published +4\.00043 +4\.000\d+ +± 0\.002 +Table 1/);
  expect(stdout).toMatch(/note +published +4\.0475 +4\.\d+ .*\n +Not reproduced: \w+/);
});

test.each([
  [["nobody"], `"nobody" names no paper; use one of ${PAPERS.map(({ id }) => id).join(", ")}`],
  [["z"], "several papers"],
  [["guo", "--threads", "0"], "--threads: expected"],
  [["guo", "--backend", "gpu"], "native, wasm"],
])("%j is invalid input", (args, message) => {
  const { status, stdout, stderr } = workspace().sommerfeld("reproduce", ...args, "--json");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});

/** The command, with two made-up papers in place of the real ones. */
function withMadeUpPapers(...args: string[]) {
  const module = (name: string) => JSON.stringify(pathToFileURL(resolve(`dist/papers/${name}.js`)));
  const { folder } = workspace({
    "papers.mjs": `
      import { notReproduced, published } from ${module("checks")};
      import { PAPERS } from ${module("registry")};
      const step = { kind: "heterostructure", energies: 0.2, layers: [0, 0.1].map((bandEdge) => ({ thickness: 50, mass: 0.2, bandEdge })) };
      const experiment = (name, perform, fullOnly) => ({ name, perform, fullOnly });
      PAPERS.splice(0, Infinity,
        { id: "faulty", citation: "", experiments: [
          experiment("invalid", async function* ({ run }) { await run({ ...step, layers: [] }); }),
          experiment("coarse", async function* ({ run }) { await run({ ...step, method: { scheme: "negf-elements", intervals: 29 } }); }),
          experiment("last", async function* () { yield published.within("sum", 1 + 1, 2, 0); }),
        ] },
        { id: "sound", citation: "", experiments: [
          experiment("quick", async function* ({ run }) {
            yield published.within((await run(step)).backend, 1, 1, 0);
            yield notReproduced("figure", { published: 1, actual: 2, reason: "a misprint" });
          }),
          experiment("large", async function* () { yield published.within("figure", 2, 1, 0.5); }, true),
        ] },
      );`,
  });
  const preload = pathToFileURL(join(folder, "papers.mjs")).href;
  return spawnSync(process.execPath, ["--import", preload, CLI, "reproduce", ...args], { encoding: "utf8" });
}

test("a note is no miss, --backend reaches the solves, and --full adds experiments", () => {
  const quick = withMadeUpPapers("sound", "--backend", "wasm");
  expect(quick.status).toBe(0);
  expect(quick.stdout).toMatch(/quick: wasm[\s\S]*Not reproduced: a misprint[\s\S]*Only with --full: large/);
  const full = withMadeUpPapers("sound", "--full");
  expect(full.status).toBe(3);
  expect(full.stdout).toMatch(/MISS +published +1 +2 +± 0\.5 +large: figure/);
});

test("an experiment that throws or does not converge is a miss, and the others go on", () => {
  const { status, stdout } = withMadeUpPapers("--json");
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject([
    {
      paper: "faulty",
      checks: [
        { name: "invalid", pass: false, error: expect.stringContaining("layers") },
        { name: "coarse", pass: false, error: expect.stringContaining("not converged") },
        { name: "last: sum", pass: true },
      ],
    },
    { paper: "sound", checks: [{ pass: true }] },
  ]);
});
