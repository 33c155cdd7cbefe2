/** `sweep()`: plans, streaming, failures and the table. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { solve, sweep } from "sommerfeld";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { changesBetween, withChanges } from "../dist/sweep/edit.js";
import { workspace } from "./support/command.js";
import { chain } from "./support/lattices.js";
import { diode, expectRelative, flat, onBothBackends } from "./support/solving.js";
import {
  all,
  barrier,
  csvOf,
  expectBarriers,
  HEIGHT,
  rowsOf,
  transmission,
  WIDTH,
  widths,
} from "./support/sweeps.js";

const points = async (plan, options = {}) =>
  (await all(sweep({ problem: barrier, ...plan }, { store: false, ...options }))).sort(
    (a, b) => a.index - b.index,
  );
const stored = (plan, options = {}) =>
  sweep({ problem: barrier, ...plan }, { store: workspace().folder, ...options });

onBothBackends("a sweep", ({ backend }) => {
  test("gives each point of a grid once, as solve does, with the last field fastest", async () => {
    const fractions: number[] = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const found = expectBarriers(
      await points({ grid: { ...widths(3), [HEIGHT]: [0.2, 0.4] } }, { backend, onProgress }),
      6,
    );
    expect(found.map(({ values }) => Object.values(values).join())).toEqual([
      "1,0.2",
      "1,0.4",
      "2,0.2",
      "2,0.4",
      "3,0.2",
      "3,0.4",
    ]);
    expect(found[3].result).toStrictEqual(
      await solve({ ...barrier, layers: [flat(1), flat(2, 0.4), flat(1)] }, { backend }),
    );
    expect(fractions).toEqual([0, 1, 2, 3, 4, 5, 6].map((done) => done / 6));
  });

  test("stops when aborted, in the midst of a point", async () => {
    const controller = new AbortController();
    const problem = { ...barrier, layers: diode() };
    const run = sweep(
      { problem, grid: { bias: [0, { from: 0, to: 0.3, points: 10_000 }] } },
      { backend, store: false, concurrency: 2, signal: controller.signal },
    );
    const seen: number[] = [];
    const read = async () => {
      for await (const { index } of run) {
        seen.push(index);
        setTimeout(() => controller.abort("enough"));
      }
    };
    await expect(read()).rejects.toBe("enough");
    expect(seen).toEqual([0]);
  });
});

test("fields move together, a list combines with the grid, and values may be any data", async () => {
  const found = await points({
    list: [
      { "layers[1].thickness": 1, "layers[1]": flat(9, 0.2), "method.degree": 12 },
      { [HEIGHT]: "0.25 + 0*x", probes: null },
    ],
    grid: { "layers[0].thickness, layers[2].thickness": [1, 4] },
  });
  const expected = [transmission(1, 0.2), transmission(2, 0.25)];
  for (const { index, result } of found)
    expectRelative(result.points[0].spectrum.transmission[0], expected[index >> 1], 1e-6);
  expect(found[0].result.method.degree).toBe(12);
  expect(found.slice(2).map(({ result }) => result.points[0].profile.x.at(-1))).toEqual([4, 10]);
  expect(barrier.layers[1]).toEqual(flat(2, 0.3));
});

test("ranges give the numbers that one would type", async () => {
  const values = async (range) =>
    (await points({ grid: { temperature: range } })).map(({ values }) => values.temperature);
  expect(await values({ from: 0.1, to: 0.7, points: 7 })).toEqual([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
  expect(await values({ from: 0.2, to: 200, points: 4, scale: "log" })).toEqual([0.2, 2, 20, 200]);
});

test("a failing point is recorded, and the rest go on", async () => {
  const run = stored({ grid: { [WIDTH]: [-1, 2, "thick", 3] } });
  const found = (await all(run)).sort((a, b) => a.index - b.index);
  expect(found.map(({ failure }) => failure?.field)).toEqual([WIDTH, undefined, WIDTH, undefined]);
  expect(await csvOf(run)).toMatch(
    /^0,-1,,+failed,,"layers\[1\].thickness: expected .* got -1"\n1,2,0,.*,converged,/m,
  );
  expect(await run.report()).toContain("Point 0 and 1 more failed");
});

test("a sweep of millions starts at once, and works only a little ahead of its reader", async () => {
  const seen = new Set();
  const bandEdge = (x: number) => {
    seen.add(Math.floor(x / 2));
    return 0;
  };
  const problem = { ...barrier, layers: [flat(1), flat(2, 0.3), { ...flat(1), bandEdge }] };
  const grid = {
    temperature: { from: 1, to: 300, points: 3000 },
    [WIDTH]: { from: 1.5, to: 5999.5, points: 3000 },
  };
  for await (const _ of sweep({ problem, grid }, { store: false, concurrency: 2 })) {
    await new Promise((resume) => setTimeout(resume, 100));
    break;
  }
  // Each point that was begun has sampled its last layer, each at another place.
  expect(seen.size).toBeGreaterThan(1);
  expect(seen.size).toBeLessThanOrEqual(4);
});

test.each([
  [{ grid: { "layers[1].thicknes": [1] } }, 'grid["layers[1].thicknes"]', 'did you mean "thickness"'],
  [{ grid: { [WIDTH]: [-1, 1], temprature: [1] } }, "grid.temprature", 'did you mean "temperature"'],
  [{ grid: { "layer[1].thickness": [1] } }, 'grid["layer[1].thickness"]', 'did you mean "layers"'],
  [{ grid: { "layers[3].thickness": [1] } }, 'grid["layers[3].thickness"]', "from layers[0] to layers[2]"],
  [{ grid: { "layers.thickness": [1] } }, 'grid["layers.thickness"]', "is a list of 3"],
  [{ grid: { "energies.from": [1] } }, 'grid["energies.from"]', "vary it as a whole"],
  [{ grid: { "method.degre": [8] } }, 'grid["method.degre"]', 'did you mean "degree"'],
  [{ grid: { "layers[1": [1] } }, 'grid["layers[1"]', "is not a path"],
  [{ grid: { "__proto__.x": [1] } }, 'grid["__proto__.x"]', "is not a path"],
  [{ grid: { "bias, bias": [1] } }, 'grid["bias, bias"]', "varied twice"],
  [{ list: [{ bias: 0 }, { bias: 1 }, { bais: 2 }] }, "list[2].bais", 'did you mean "bias"'],
  [{ grid: { bias: [] } }, "grid.bias", "a list of values"],
  [{ grid: { bias: { from: 0, to: 1, step: 1 } } }, "grid.bias.step", "unknown field"],
  [{ grid: { bias: { from: 0, to: 1, points: 3, scale: "log" } } }, "grid.bias.scale", "neither 0"],
  [{ grid: { ...widths(1e4), bias: { from: 0, to: 1, points: 1e4 } } }, "grid", "split the sweep"],
  [{}, "grid", "is missing"],
  [{ grid: widths(2), version: 2 }, "version", "newest format"],
  [{ grid: widths(2), problem: { ...barrier, temperature: -1 } }, "problem.temperature", "got -1"],
  [
    { grid: widths(2), outputs: { T: "points[i].spectrum.transmision[j]" } },
    "outputs.T",
    'did you mean "transmission"',
  ],
  [{ grid: widths(2), outputs: { T: "points.current" } }, "outputs.T", "points is a list"],
  [{ grid: widths(2), outputs: { T: "points[0].spectrum" } }, "outputs.T", "add one of energy, transmission"],
])("%j is refused before any point is given", async (plan, field, cure) => {
  const first = sweep({ problem: barrier, ...plan }, { store: false })
    [Symbol.asyncIterator]()
    .next();
  await expect(first).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringContaining(cure),
  });
});

test.each([
  [{ shard: { index: 3, count: 2 } }, "options.shard"],
  [{ concurrency: 0 }, "options.concurrency"],
  [{ stor: "a" }, "options.stor"],
  [{ store: "package.json" }, "options.store"],
])("the option %j is refused", (options, field) =>
  expect(points({ grid: widths(2) }, options)).rejects.toMatchObject({ code: "invalid-input", field }),
);

test("outputs give a row for each entry that their letters run over", async () => {
  const outputs = {
    E: "points[i].spectrum.energy[j]",
    T: "points[i].spectrum.transmission[j]",
    V: "points[i].bias",
  };
  const problem = { ...barrier, bias: [0, 0.01], energies: [0.1, 0.15, 0.2] };
  const rows = rowsOf(await csvOf(stored({ problem, grid: widths(2), outputs })));
  expect(Object.keys(rows[0])).toEqual([
    "point",
    WIDTH,
    "i",
    "j",
    "E",
    "T",
    "V",
    "status",
    "error",
    "message",
  ]);
  expect(rows.map(({ point, i, j }) => point + i + j).join()).toBe(
    "000,001,002,010,011,012,100,101,102,110,111,112",
  );
  for (const row of rows.filter(({ V }) => V === "0"))
    expectRelative(Number(row.T), transmission(Number(row[WIDTH]), 0.3, Number(row.E)), 1e-6);
  await expect(csvOf(stored({ grid: widths(2), outputs: { J: "points[i].current" } }))).rejects.toThrow(
    'has no field "current"',
  );
});

const slab = [1, 2, 1].map((index) => ({ thickness: 1, index }));
const example = (name: string) => parse(readFileSync(`examples/${name}.yaml`, "utf8"));
test.each([
  ["spectrum.transmission", { ...barrier, energies: undefined }, widths(5)],
  ["current", { ...barrier, layers: diode(), bias: [0.01, 0.02] }, { temperature: [200, 300] }],
  [
    "probability",
    { ...example("barrier"), times: [1, 2], tolerance: 1e-3 },
    { "initial.gaussian.wavenumber": [2, 3] },
  ],
  ["center", { ...example("tilted-beam"), distances: [1, 2], tolerance: 1e-2 }, { wavelength: [1, 1.1] }],
  [
    "transmission[0][1]",
    {
      kind: "lattice",
      hamiltonian: { size: 1, entries: [[0, 0, 0]] },
      leads: [chain(0), chain(0)],
      energies: 0.2,
    },
    { "hamiltonian.entries[0][2]": { from: 0, to: 1, points: 5 }, energies: { from: 0, to: 1, points: 5 } },
  ],
  [
    "reflectance",
    { kind: "scattering", layers: slab, wavenumber: 1 },
    { "layers[1].index": [2, { re: 2, im: 0.1 }] },
  ],
  [
    "q",
    { kind: "resonances", layers: slab, window: { re: [1, 4], im: [-1, 0] } },
    { "layers[1].index": [1.01, 2, 3] },
  ],
])("without outputs, the table and the report have %s", async (column, problem, grid) => {
  const run = stored({ problem, grid });
  expect((await csvOf(run)).split("\n")[0].split(",")).toContain(column);
  const report = await run.report();
  expect(report).toContain(`<h2>${column} against`);
  expect(report).not.toMatch(/NaN|undefined|FAILED/);
});

test("the changes between two problems turn one into the other, and are none only if they are equal", () => {
  const { tree } = fc.letrec((tie) => ({
    value: fc.oneof({ depthSize: "small" }, fc.nat(2), fc.array(tie("value"), { maxLength: 2 }), tie("tree")),
    tree: fc.dictionary(fc.constantFrom("a", "b"), tie("value"), { noNullPrototype: true }),
  }));
  const property = fc.property(tree, tree, (before, after) => {
    const snapshot = structuredClone(before);
    expect(withChanges(before, changesBetween(before, after))).toEqual(after);
    expect(changesBetween(before, snapshot)).toEqual([]);
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});
