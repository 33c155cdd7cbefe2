import type { Browser, Page } from "playwright-core";
import { type HeterostructureProblem, solve } from "sommerfeld";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { launch, pageWith, serveFolder, visit } from "./support/pages.js";
import { diode, expectRelative } from "./support/solving.js";

const problem: HeterostructureProblem = {
  kind: "heterostructure",
  layers: diode(),
  bias: { from: 0, to: 0.3, points: 31 },
};

const server = await serveFolder(".", pageWith());
let errors: unknown[];
let browser: Browser;
let page: Page;

beforeAll(async () => {
  browser = await launch();
  ({ page, errors } = await visit(browser, server.url));
});
afterEach(() => expect(errors).toEqual([]));
afterAll(async () => {
  await browser?.close();
  server.close();
});

test("Chromium streams a wave packet as Node solves it", async () => {
  const packet = {
    kind: "wavepacket",
    domain: { x: [-8, 8] },
    potential: "sin(t)*exp(-x^2)",
    initial: "exp(-x^2 + 2*i*x)",
    times: [1, 2, 3],
  } as const;
  const found = await page.evaluate(async (packet) => {
    const inside = [];
    for await (const { probability } of window.sommerfeld.stream(packet)) inside.push(probability);
    return inside;
  }, packet);
  for (const [i, { probability }] of (await solve(packet)).frames.entries())
    expectRelative(found[i], probability, 1e-10);
});

test("Chromium compares boundaries", async () => {
  const packet = {
    kind: "wavepacket",
    domain: { x: [-6, 6] },
    initial: "exp(-x^2 + 3*i*x)",
    times: 3,
    method: { degree: 8 },
  } as const;
  const { rows } = await page.evaluate(
    (packet) => window.sommerfeld.compare(packet, { boundaries: ["exact", "wall"] }),
    packet,
  );
  expect(rows[0].reflection).toBeLessThan(1e-12);
  expect(rows[1].reflection).toBeGreaterThan(0.3);
});

test("Chromium solves a diode as Node does, and keeps drawing frames meanwhile", async () => {
  const found = await page.evaluate(async (problem) => {
    let [frames, fraction] = [0, 0];
    const count = () => {
      if (fraction > 0 && fraction < 1) frames++;
      if (fraction < 1) requestAnimationFrame(count);
    };
    count();
    const { backend, points } = await window.sommerfeld.solve(problem, {
      onProgress: (progress) => {
        fraction = progress.fraction;
      },
    });
    return {
      backend,
      frames,
      typed: points[0].profile.x instanceof Float64Array,
      currents: points.map(({ current }) => current),
    };
  }, problem);
  expect(found).toMatchObject({ backend: "wasm", typed: true });
  for (const [i, { current }] of (await solve(problem)).points.entries())
    if (current) expectRelative(found.currents[i], current, 1e-10);
  expect(found.frames).toBeGreaterThan(3);
});

test("a page takes a click during a long run, cancels it, and solves again", async () => {
  await page.evaluate((problem) => {
    window.controller = new AbortController();
    const options = {
      signal: window.controller.signal,
      onProgress: ({ fraction }) => Object.assign(window, { fraction }),
    };
    const long = { ...problem, bias: { from: 0, to: 0.3, points: 10_000 }, energies: 0.1, probes: 0 };
    window.outcome = window.sommerfeld.solve(long, options).catch((error) => error.name);
  }, problem);
  await page.waitForFunction(() => window.fraction > 0);
  await page.click("button");
  const found = await page.evaluate(async (problem) => {
    window.controller.abort();
    return [
      window.clicks,
      await window.outcome,
      (await window.sommerfeld.solve({ ...problem, bias: 0.1 })).converged,
    ];
  }, problem);
  expect(found).toEqual([1, "AbortError", true]);
});
