import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { type ComparisonResult, compare, solve, type WavepacketProblem } from "sommerfeld";
import { expect, test } from "vitest";
import { nodeHost } from "../dist/backend/host-node.js";
import { sizeInterior } from "../dist/compare/interior.js";
import { wideDomain } from "../dist/compare/references.js";
import { Runner } from "../dist/compare/runner.js";
import { sampleTimes } from "../dist/compare/sampling.js";
import { referenceWarnings } from "../dist/compare/warnings.js";
import { BOUNDARIES } from "../dist/problems/wavepacket/method.js";
import { packetJob } from "../dist/problems/wavepacket/prepare.js";
import { labelBox, overlap, placeLabels } from "../dist/report/labels.js";
import { workspace } from "./support/command.js";
import { expectRelative, maxDifference, onBothBackends } from "./support/solving.js";
import { codes } from "./support/waves.js";

type Options = NonNullable<Parameters<typeof compare>[1]>;

const packet: WavepacketProblem = {
  kind: "wavepacket",
  domain: { x: [-6, 6] },
  initial: { gaussian: { center: 0, width: 0.7, wavenumber: 3 } },
  times: [1, 4],
};
const coarse = { scheme: "differences", spacing: 0.1, step: 0.04 } as const;
const rowOf = ({ rows }: ComparisonResult, boundary: string) =>
  rows.filter((row) => row.boundary === boundary)[0];

/** The size and the phase of the free Gaussian `packet`. */
function free(x: number, t: number) {
  const [w2, k] = [0.49, 3];
  const [norm, u2] = [w2 ** 2 + t ** 2 / 4, (x - k * t) ** 2];
  const size = (w2 / (2 * Math.PI * norm)) ** 0.25 * Math.exp((-u2 * w2) / (4 * norm));
  return [size, k * x - (k * k * t) / 2 + (u2 * t) / (8 * norm) - Math.atan2(t / 2, w2) / 2];
}

onBothBackends("compare", ({ backend }) => {
  const run = (problem: Partial<WavepacketProblem>, boundaries?: Options["boundaries"]) =>
    compare({ ...packet, ...problem }, { backend, boundaries });

  test("on both schemes the exact boundary reflects only rounding, and a wall the whole wave", async () => {
    const result = await run({}, ["exact", "wall", "mayfield"]);
    expect(result).toMatchObject({ kind: "comparison", version: 1, converged: true, warnings: [], backend });
    expect(result.references.map(({ scheme }) => scheme)).toEqual(["elements", "differences"]);
    for (const { scheme, method, error, errorFloor, reflectionFloor } of result.references) {
      const rows = result.rows.filter((row) => row.scheme === scheme);
      const [exact, wall] = [rows[0], rows[rows.length - 1]];
      expect([exact.boundary, wall.boundary]).toEqual(["exact", "wall"]);
      expect(Math.max(exact.reflection, reflectionFloor)).toBeLessThan(1e-12);
      expectRelative(exact.error, error, 1e-4);
      expect(errorFloor).toBeLessThan(0.1 * error);
      // The echo is the wave's mirror image, which is largest at the wall.
      const atWall = Math.max(...Array.from({ length: 400 }, (_, i) => free(6, i / 100)[0]));
      expect(wall.reflection).toBeGreaterThan(0.99 * atWall);
      expect(wall.reflection).toBeLessThan(1.05 * atWall);
      const { boundary, thickness, ...sizes } = method;
      for (const row of rows) expect(row.method).toMatchObject(sizes);
    }
    expect(result.rows[0].error).toBeLessThan(1e-6);
    expect(result.omitted).toMatchObject([
      {
        boundary: "mayfield",
        scheme: "elements",
        cause: "inapplicable",
        reason: expect.stringMatching(/needs differences/),
      },
    ]);
  });

  test.each([3, 8])(
    "a Robin condition for k₀ = %d reflects |k - k₀|/(k + k₀) of a narrow band",
    async (k0) => {
      const width = 6;
      const result = await run(
        {
          domain: { x: [-45, 45] },
          initial: { gaussian: { center: 0, width, wavenumber: 5 } },
          // This time and this probe miss the echo, and it has not yet met the other edge.
          times: 20,
          probes: 45,
          tolerance: 1e-4,
          method: { scheme: "elements", boundary: "robin", wavenumber: k0 },
        },
        ["robin"],
      );
      expect(rowOf(result, "robin").parameters).toEqual({ wavenumber: k0 });
      const peakAtEdge = (2 * Math.PI * (width ** 2 + (9 / (2 * width)) ** 2)) ** -0.25;
      expectRelative(rowOf(result, "robin").reflection, (peakAtEdge * Math.abs(5 - k0)) / (5 + k0), 0.01);
    },
  );

  test("every boundary fits the given grid, and each row's method repeats its run", async () => {
    const result = await run({ method: coarse });
    expect(result.omitted).toEqual([]);
    expect(new Set(result.rows.map(({ boundary }) => boundary))).toEqual(new Set(BOUNDARIES));
    const sampled = { ...packet, times: sampleTimes(Float64Array.of(0, 1, 4), coarse.step) };
    const frames = async (method: WavepacketProblem["method"]) =>
      (await solve({ ...sampled, method }, { backend })).frames;
    const wide = await frames({ ...coarse, boundary: "wall", thickness: 100 });
    for (const row of result.rows) {
      expect(row.method).toMatchObject({ ...coarse, spacing: expect.closeTo(0.1), boundary: row.boundary });
      expect(row.seconds).toBeGreaterThan(0);
      expect(row.unknowns).toBeGreaterThanOrEqual(121);
      let [reflection, error] = [0, 0];
      for (const [n, { time, psi }] of (await frames(row.method)).entries())
        for (const [i, re] of psi.re.entries()) {
          const [size, phase] = free(-6 + (12 * i) / (psi.re.length - 1), time);
          reflection = Math.max(
            reflection,
            Math.hypot(re - wide[n].psi.re[i], psi.im[i] - wide[n].psi.im[i]),
          );
          error = Math.max(
            error,
            Math.hypot(re - size * Math.cos(phase), psi.im[i] - size * Math.sin(phase)),
          );
        }
      expect(maxDifference([row.reflection], [reflection]), row.boundary).toBeLessThan(1e-10);
      expect(maxDifference([row.error], [error]), row.boundary).toBeLessThan(result.references[0].errorFloor);
    }
  });

  test("the wide domain holds a packet that starts far outside, and the others are said to cut it", async () => {
    const initial = { gaussian: { center: -22, width: 1, wavenumber: 6 } };
    const result = await run({ initial, times: 7, method: { degree: 8 } }, ["exact", "robin"]);
    expect(rowOf(result, "exact").reflection).toBeLessThan(1e-12);
    expect(rowOf(result, "robin").reflection).toBeGreaterThan(0.3);
    expect(codes(result)).toEqual(["initial-state-cut"]);
  });

  test("a boundary that is refused is recorded, and the rest go on", async () => {
    const result = await run({ method: coarse, mass: "1 + 0.5*exp(-x^2)" }, ["symmetric-pml", "exact"]);
    expect(result.omitted).toMatchObject([
      { boundary: "symmetric-pml", cause: "failed", reason: expect.stringMatching(/constant mass/) },
    ]);
    expect(result.rows.map(({ boundary }) => boundary)).toEqual(["exact"]);
  });

  test("a run that ends before the wave arrives is flagged", async () => {
    expect(codes(await run({ method: coarse, times: 0.08 }, ["wall"]))).toEqual(["nothing-arrives"]);
  });

  test("a wide domain that costs too much is flagged, with a floor above its echo", async () => {
    const problem = { ...packet, times: 60 };
    const runner = new Runner(problem, packetJob(problem), nodeHost, { backend });
    const interior = await sizeInterior(runner, coarse, Float64Array.of(0, 60));
    const samples = { times: sampleTimes(Float64Array.of(0, 60), coarse.step), probes: interior.x };
    const wide = await wideDomain(runner, interior, samples, 0);
    const exact = await runner.run({ ...samples, method: { ...coarse, boundary: "exact" } });
    runner.close();
    const echo = Math.max(
      ...exact.frames.map(({ psi }, n) => maxDifference(psi.re, wide.run.frames[n].psi.re)),
    );
    expect(echo).toBeGreaterThan(1e-3);
    expect(wide.floor).toBeGreaterThan(echo);
    const warnings = referenceWarnings("differences", wide, { ...wide, confirmed: true });
    expect(codes({ warnings })).toEqual(["wide-domain-unconfirmed"]);
  });

  test("a solve that outlasts its time is given up, unless the caller has aborted", async () => {
    const [controller, reason] = [new AbortController(), new Error("enough")];
    const runner = new Runner(packet, packetJob(packet), nodeHost, { backend, signal: controller.signal });
    const endless = { times: 1e4 };
    expect(await runner.runWithin(0.05, endless)).toBeUndefined();
    const pending = runner.runWithin(100, endless);
    controller.abort(reason);
    await expect(pending).rejects.toBe(reason);
  });

  test("progress rises to 1, and a signal or a listener's error stops the comparison", async () => {
    const problem = { ...packet, method: coarse };
    const options: Options = { backend, boundaries: ["robin", "wall"] };
    const fractions: number[] = [];
    await compare(problem, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);

    for (const moment of [/wide domain/, /true solution/, /robin/, /timing/]) {
      const [controller, reason] = [new AbortController(), new Error("enough")];
      const onProgress: Options["onProgress"] = ({ stage }) =>
        moment.test(stage) && queueMicrotask(() => controller.abort(reason));
      await expect(compare(problem, { ...options, signal: controller.signal, onProgress })).rejects.toBe(
        reason,
      );
    }
    const onProgress: Options["onProgress"] = ({ stage }) => {
      if (/robin/.test(stage)) throw new Error("listener");
    };
    await expect(compare(problem, { ...options, onProgress })).rejects.toThrow("listener");
  });
});

test.each([
  [{ kind: "transient" }, {}, "kind", /only wave packets/],
  [{ bands: { quadratic: [0.5] } }, {}, "bands", /remove it/],
  [{ incoming: { energy: 1 } }, {}, "incoming", /remove it/],
  [{ sides: { x: "wall" } }, {}, "sides.x", /make a side open/],
  [{ times: 0 }, {}, "times", /later time/],
  [{ method: { boundary: "robin", modes: 3 } }, {}, "method.modes", /does not apply/],
  [{}, { boundaries: ["pmll"] }, "options.boundaries[0]", /did you mean "pml"/],
  [{}, { boundaries: [] }, "options.boundaries", /a list of 1/],
])("compare refuses %j with the options %j", async (change, options, field, cure) => {
  await expect(
    compare({ ...packet, ...change } as WavepacketProblem, options as Options),
  ).rejects.toMatchObject({
    code: "invalid-input",
    field,
    message: expect.stringMatching(cure),
  });
});

test("labels cover neither each other nor a point, even where many points coincide", () => {
  const frame = { left: 0, right: 1000, top: 0, bottom: 560 };
  const point = (spread: number) =>
    fc.record({
      x: fc.integer({ min: 500 - spread, max: 500 + spread }),
      y: fc.integer({ min: 280 - spread, max: 280 + spread }),
      label: fc.string({ minLength: 3, maxLength: 28 }),
    });
  const cloud = fc.array(fc.oneof(point(5), point(250)), { minLength: 30, maxLength: 42 });
  const property = fc.property(cloud, (points) => {
    const boxes = placeLabels(points, frame).map(({ center }, i) => labelBox(center, points[i].label));
    const dots = points.map(({ x, y }) => ({ left: x - 3, right: x + 3, top: y - 3, bottom: y + 3 }));
    return boxes.every((box, i) => ![...boxes.slice(0, i), ...dots].some((other) => overlap(box, other)));
  });
  fc.assert(property, { seed: 7, numRuns: 4 });
});

const file = JSON.stringify({ ...packet, method: { degree: 8 } }, null, 1);

test("the command prints a table, and writes JSON, CSV and a report with two plots", () => {
  const { folder, sommerfeld } = workspace({ "a.json": file });
  const { status, stdout, stderr } = sommerfeld("compare", "a.json", "--boundaries", "exact,robin,pade");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/On elements +reflection +error +seconds +unknowns\n +exact +\S+e-1\d .*\n +robin /);
  expect(stdout).toMatch(/Inapplicable +pade on elements: needs/);
  const read = (extension: string) => readFileSync(join(folder, `results/a.comparison.${extension}`), "utf8");
  const { reflection, error } = JSON.parse(read("json")).rows[1];
  expect(read("csv").split("\n")[2]).toMatch(`elements,robin,,${reflection},${error},`);
  expect(read("html").match(/<svg/g)).toHaveLength(2);
  expect(read("html").match(/>robin<\/text>/g)).toHaveLength(2);
  expect(read("html")).not.toMatch(/<script|NaN|undefined/);
});

test("with --json it prints only the result, and an error names its line or its flag", () => {
  const { folder, sommerfeld } = workspace({ "a.json": file, "b.yaml": "title: Heat\nkind: transient" });
  const { status, stdout } = sommerfeld("compare", "a.json", "--json", "--boundaries", "wall");
  expect([status, readdirSync(folder)]).toEqual([0, ["a.json", "b.yaml"]]);
  expect(JSON.parse(stdout)).toMatchObject({ kind: "comparison", rows: [{ boundary: "wall" }] });
  expect(sommerfeld("compare", "b.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/b.yaml:2: kind: only wave packets/),
  });
  expect(sommerfeld("compare", "a.json", "--boundaries", "poles")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--boundaries\[0\]: .*did you mean "pole"/),
  });
});
