/** Each paper's quick reproduction. */
import { type BackendName, solve } from "sommerfeld";
import { expect, test } from "vitest";
import { isCheck } from "../ts/src/papers/checks.js";
import { findingsOf, labOf, type Paper } from "../ts/src/papers/paper.js";
import { findPaper, PAPERS } from "../ts/src/papers/registry.js";

async function expectReproduced(paper: Paper, backend: BackendName) {
  const lab = labOf((problem, options) => solve(problem, { ...options, backend }), false);
  const checks = [];
  for await (const finding of findingsOf(paper, lab)) if (isCheck(finding)) checks.push(finding);
  expect(checks.filter(({ pass }) => !pass)).toEqual([]);
  expect(checks.length).toBeGreaterThan(0);
  expect(new Set(checks.map(({ name }) => name)).size).toBe(checks.length);
}

test.each(PAPERS.map(({ id }) => id))("%s is reproduced", (id) => expectReproduced(findPaper(id), "native"));

test.each([
  ["guo", /./],
  ["jiang", /./],
  ["zisowsky", /^(lead|double barrier)/],
  ["schmidt", /^(implicit Euler|midpoint rule|crossing beams)/],
  ["kettner", /^(slab|air cavity)/],
  ["gander", /^(three forms|symbol)/],
  ["han", /^(Table 1|Example 2)/],
  ["xu", /M = 13/],
])("of %s, the cheap experiments are reproduced in WebAssembly", (id, cheap) => {
  const paper = findPaper(id);
  return expectReproduced(
    { ...paper, experiments: paper.experiments.filter(({ name }) => cheap.test(name)) },
    "wasm",
  );
});
