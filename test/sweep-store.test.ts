/** What a sweep keeps, and when it trusts it. */
import { appendFileSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { sweep } from "sommerfeld";
import { expect, test } from "vitest";
import { workspace } from "./support/command.js";
import { expectRelative, flat } from "./support/solving.js";
import { all, barrier, expectBarriers, pointFiles, transmission, WIDTH, widths } from "./support/sweeps.js";

function scratch() {
  const store = workspace().folder;
  const run = async (problem = barrier, grid = widths(3)) =>
    (await all(sweep({ problem, grid }, { store, concurrency: 1 }))).sort((a, b) => a.index - b.index);
  const resumed = async (...args) => (await run(...args)).map((point) => Number(point.resumed)).join("");
  return { store, run, resumed };
}

test("stored results are whole, to the last bit and with their typed arrays", async () => {
  const { run } = scratch();
  const problem = { ...barrier, probes: [-0, 1], scatteringStates: 0.1, localDensityOfStates: [0.1] };
  const fresh = await run(problem);
  expect(await run(problem)).toStrictEqual(fresh.map((point) => ({ ...point, resumed: true })));
});

test("a changed problem is solved afresh, the old one stays, and a finer grid takes the points that it shares", async () => {
  const { resumed } = scratch();
  expect(await resumed()).toBe("000");
  expect(await resumed({ ...barrier, energies: 0.1 + 1e-16 })).toBe("000");
  expect(await resumed({ ...barrier, tolerance: 1e-8 })).toBe("000");
  expect(await resumed({ title: "renamed", ...Object.fromEntries(Object.entries(barrier).reverse()) })).toBe(
    "111",
  );
  expect(await resumed(barrier, widths(5))).toBe("10101");
});

test("functions of one source that capture different values are different problems", async () => {
  const { run, resumed } = scratch();
  const level = (height: number) => () => height;
  const shaped = (height: number) => ({
    ...barrier,
    layers: [flat(1), { ...flat(2), bandEdge: level(height) }, flat(1)],
  });
  expect(await resumed(shaped(0.3))).toBe("000");
  const [, { result, resumed: found }] = await run(shaped(0.4));
  expect(found).toBe(false);
  expectRelative(result.points[0].spectrum.transmission[0], transmission(2, 0.4), 1e-6);
  expect(await resumed(shaped(0.3))).toBe("111");
  const varied = (...heights: number[]) => ({ "layers[1].bandEdge": heights.map(level) });
  expect(await resumed(barrier, varied(0.2))).toBe("0");
  expect(await resumed(barrier, varied(0.25, 0.2))).toBe("01");
});

test("a sweep is not moved by later changes to the caller's problem", async () => {
  const problem = structuredClone(barrier);
  const run = sweep({ problem, grid: widths(3) }, { store: false });
  problem.layers[1].bandEdge = 0.2;
  expectBarriers(await all(run), 3);
});

test("a failed point is tried again, and recorded only once", async () => {
  const { store, resumed } = scratch();
  const grid = { [WIDTH]: [1, -1] };
  expect([await resumed(barrier, grid), await resumed(barrier, grid)]).toEqual(["00", "10"]);
  expect(pointFiles(store)).toHaveLength(1);
});

test("a torn last write costs that point, and a damaged one only itself", async () => {
  const { store, resumed } = scratch();
  await resumed(barrier, widths(5));
  const [file] = pointFiles(store);
  const bytes = readFileSync(file);
  bytes[bytes.lastIndexOf("heterostructure", bytes.indexOf("heterostructure") + 1)] ^= 1;
  writeFileSync(file, bytes);
  truncateSync(file, bytes.length - 3);
  expect(await resumed(barrier, widths(5))).toBe("01110");
  // A loss of power can leave zeros.
  appendFileSync(pointFiles(store)[1], Buffer.alloc(4096));
  expect(await resumed(barrier, widths(5))).toBe("11111");
});

test("no cut and no changed byte gives a wrong point", async () => {
  const damage = fc.asyncProperty(fc.nat(), fc.nat(), async (cut, hit) => {
    const { store, run } = scratch();
    const fresh = await run();
    const [file] = pointFiles(store);
    const bytes = readFileSync(file);
    const header = bytes.indexOf("\n");
    bytes[header + (hit % (bytes.length - header))] ^= 0x10;
    writeFileSync(file, bytes.subarray(0, bytes.length - (cut % bytes.length)));
    expect((await run()).map(({ result }) => result)).toStrictEqual(fresh.map(({ result }) => result));
  });
  await fc.assert(damage, { seed: 3, numRuns: 20 });
});

test("a store from a newer release is refused and left alone", async () => {
  const { store, run } = scratch();
  await run();
  const [file] = pointFiles(store);
  const newer = readFileSync(file, "latin1").replace('"version":1', '"version":2');
  writeFileSync(file, newer, "latin1");
  await expect(run()).rejects.toThrow("written by a newer release");
  expect(readFileSync(file, "latin1")).toBe(newer);
});

test("the digests and the layout of version 1 stay as they are", async () => {
  const { store, run } = scratch();
  await run(barrier, { [WIDTH]: [1] });
  const bytes = readFileSync(pointFiles(store)[0]);
  const start = bytes.indexOf("\n") + 1;
  expect([
    bytes.toString("utf8", 0, start - 1),
    bytes.toString("hex", start + 12, start + 29),
  ]).toMatchInlineSnapshot(`
    [
      "{"format":"sommerfeld-points","version":1,"problem":"d1d048cf4e4d26851e75d575eff32100","values":"826347dbcf6ff0149e32a9ce2e4aca37"}",
      "7d0cc1d1f817f389acd3302eef50088200",
    ]
  `);
  expect(start + 29 + bytes.readUInt32LE(start)).toBe(bytes.length);
});
