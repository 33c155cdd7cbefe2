import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { barrier, expectBarriers, rowsOf, widths } from "./support/sweeps.js";

const PAGE = `<!doctype html><link rel="icon" href="data:,">
<script type="module">import { sweep } from "/dist/browser/index.js"; window.sweep = sweep;</script>`;

test("Chromium sweeps on its workers, resumes from IndexedDB after a reload, and makes the table and the report", async () => {
  const server = createServer(async ({ url = "" }, response) => {
    const type = { js: "text/javascript", wasm: "application/wasm" }[
      /^\/dist\/[\w/-]+\.(\w+)$/.exec(url)?.[1] ?? ""
    ];
    response.setHeader("content-type", type ?? "text/html").end(type ? await readFile(`.${url}`) : PAGE);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--disable-gpu", "--disable-quic"],
  });
  onTestFinished(() => browser.close());
  const errors: unknown[] = [];
  const page = await browser.newPage();
  page.on("pageerror", (error) => errors.push(error));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);

  const plan = { problem: barrier, grid: widths(30) };
  const early = await page.evaluate(async (plan) => {
    const indices = [];
    for await (const { index } of window.sweep(plan)) if (indices.push(index) === 10) break;
    return indices;
  }, plan);
  await page.reload();
  const { points, csv, report, other } = await page.evaluate(async (plan) => {
    const [run, points, other] = [window.sweep(plan), [], []];
    let csv = "";
    for await (const point of run) points.push(point);
    for await (const piece of run.csv()) csv += piece;
    for await (const { resumed } of window.sweep({ ...plan, problem: { ...plan.problem, energies: 0.2 } }))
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
