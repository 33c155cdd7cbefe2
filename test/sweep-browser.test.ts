import { expect, onTestFinished, test } from "vitest";
import { launch, pageWith, serveFolder, visit } from "./support/pages.js";
import { barrier, expectBarriers, rowsOf, widths } from "./support/sweeps.js";

test("Chromium sweeps on its workers, resumes from IndexedDB after a reload, and makes the table and the report", async () => {
  const [server, browser] = [await serveFolder(".", pageWith()), await launch()];
  onTestFinished(server.close);
  onTestFinished(() => browser.close());
  const { page, errors } = await visit(browser, server.url);

  const plan = { problem: barrier, grid: widths(30) };
  const early = await page.evaluate(async (plan) => {
    const indices = [];
    for await (const { index } of window.sommerfeld.sweep(plan)) if (indices.push(index) === 10) break;
    return indices;
  }, plan);
  await page.reload();
  const { points, csv, report, other } = await page.evaluate(async (plan) => {
    const [run, points, other] = [window.sommerfeld.sweep(plan), [], []];
    let csv = "";
    for await (const point of run) points.push(point);
    for await (const piece of run.csv()) csv += piece;
    for await (const { resumed } of window.sommerfeld.sweep({
      ...plan,
      problem: { ...plan.problem, energies: 0.2 },
    }))
      other.push(resumed);
    return { points, csv, report: await run.report(), other };
  }, plan);

  const sorted = expectBarriers(points, 30);
  expect(early.map((index) => sorted[index].resumed)).toEqual(Array(10).fill(true));
  expect(sorted.some(({ resumed }) => !resumed)).toBe(true);
  expect(sorted[0].result.points[0].spectrum.energy).toBeInstanceOf(Float64Array);
  expect(other).not.toContain(true);
  expect(rowsOf(csv)).toHaveLength(30);
  expect(report).toContain("<svg");
  expect(errors).toEqual([]);
});
