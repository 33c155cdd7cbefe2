/** The reports and the files of scattering and resonance problems. */
import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { decode } from "fast-png";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { solve } from "../dist/index.js";
import { reportHtml } from "../dist/report/html.js";
import { resampled } from "../dist/report/mesh-raster.js";
import { viewOf } from "../dist/report/views.js";
import { workspace } from "./support/command.js";
import { readNpy, readVtu } from "./support/field-files.js";

const rod = {
  kind: "scattering",
  shapes: [{ ellipse: { radii: [1, 0.6] }, index: 1.5 }],
  wavenumber: 2,
  incident: { planeWave: { angle: [0, 60] } },
  tolerance: 1e-2,
};
const layers = [1, 2, 1].map((index) => ({ thickness: 1, index }));
const slab = { kind: "scattering", layers, wavenumber: { from: 1, to: 2, points: 15 } };
const slabModes = { kind: "resonances", layers, window: { re: [1, 5], im: [-1, 0] } };

function expectClean(html: string) {
  expect(html.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined|Infinity|\[object/);
}

async function report(problem, change = {}) {
  const result = { ...(await solve(problem)), ...change };
  const films = [];
  const view = await viewOf(problem, result, (film) => {
    films.push(film);
    return solve(film);
  });
  const html = reportHtml("", problem, result, view);
  expectClean(html);
  const rows = (name: string) => view.tables.find((table) => table.name === name).rows;
  const titles = view.figures.map(({ title }) => title);
  return { result, view, html, films, rows, titles, findings: Object.fromEntries(view.findings) };
}

const pairs = ({ re, im }) => Array.from(re, (part, n) => [part, im[n]]).flat();

test.each([
  ["a grid", rod, "far-field.csv points.csv x.npy y.npy", 9],
  ["a mesh", { ...rod, probes: "mesh" }, "far-field.csv points.csv triangles.npy x.npy y.npy", 5],
  ["a line", slabModes, "modes.csv rejected.csv x.npy", 3],
])("the files of fields on %s hold the result's values", (_, problem, names, cellType) => {
  const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(problem) });
  expect(sommerfeld("run", "a.json").status).toBe(0);
  const read = (name: string) => readFileSync(join(folder, "results", `a.${name}`));
  const npy = (name: string) => readNpy(Uint8Array.from(read(`${name}.npy`)));
  expect(readdirSync(join(folder, "results")).sort()).toEqual(
    `field.npy field.vtu report.html result.json ${names}`
      .split(" ")
      .map((name) => `a.${name}`)
      .sort(),
  );
  expectClean(read("report.html").toString());

  const { points, resonances, grid, mesh } = JSON.parse(read("result.json").toString());
  const fields = (points ?? resonances).map(({ field }) => field);
  const shape = mesh ? [mesh.nodes.length / 2] : [grid.y?.length, grid.x.length].filter(Boolean);
  const same = (found: number[], expected: number[]) => expect(found.join() === expected.join()).toBe(true);
  expect(npy("field").header).toContain(`'shape': (${[fields.length, ...shape].join(", ")})`);
  same(npy("field").data, fields.flatMap(pairs));
  same(npy("x").data, grid?.x ?? mesh.nodes.filter((_, n) => n % 2 === 0));

  const vtu = readVtu(read("field.vtu").toString());
  for (const [n, { re, im }] of fields.entries()) {
    const name = `${points ? "u" : "mode"}${n}`;
    same([...vtu.fields[`${name}_re`], ...vtu.fields[`${name}_im`]], [...re, ...im]);
  }
  const places = mesh
    ? mesh.nodes.flatMap((at, n) => (n % 2 ? [at, 0] : at))
    : (grid.y ?? [0]).flatMap((y) => grid.x.flatMap((x) => [x, y, 0]));
  same(vtu.points, places);
  expect(vtu.cells.types[0]).toBe(cellType);
  if (mesh) return same(vtu.cells.connectivity, mesh.triangles);
  const width = grid.x.length;
  const last = places.length / 3 - 1;
  expect(vtu.cells.connectivity.slice(grid.y ? -4 : -2)).toEqual(
    grid.y ? [last - width - 1, last - width, last, last - 1] : [last - 1, last],
  );
});

test("a map shows a plane wave the right way up, with true lengths", async () => {
  const method = { domain: { rectangle: { size: [3, 2] } } };
  const { result, html } = await report({
    ...rod,
    shapes: [],
    incident: { planeWave: { angle: 60 } },
    method,
  });
  const { x, y } = result.grid;
  const image = parseHTML(html).document.querySelector("image");
  const { data, palette } = decode(Buffer.from(image.getAttribute("href").split(",")[1], "base64"));
  const misses = Array.from(data, (level, n) => {
    const phase = x[n % x.length] + Math.sqrt(3) * y[y.length - 1 - Math.floor(n / x.length)];
    return Math.abs(level / 127 - 1 - Math.cos(phase));
  });
  expect(misses.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.03);
  expect(palette[254][0]).toBeGreaterThan(palette[254][2]);
  const [width, height] = ["width", "height"].map((side) => Number(image.parentElement.getAttribute(side)));
  expect(width / height).toBeCloseTo((x.at(-1) - x[0]) / (y.at(-1) - y[0]), 6);
});

test("a point source with probes is solved once more, and its peak does not set the colours", async () => {
  const incident = { pointSource: { position: [0.2, 0.1] } };
  const { result, view, films, rows } = await report({ ...rod, incident, probes: [[2, 1]], tolerance: 1e-4 });
  expect(films).toMatchObject([{ probes: undefined, wavenumber: [2], tolerance: 3e-3 }]);
  expect(rows("probes")).toEqual([[2, 2, 1, ...pairs(result.points[0].field)]]);
  expect(view.files.map(({ name }) => name)).toEqual(["field.npy", "x.npy", "y.npy"]);
  expect(view.figures[1].caption).toMatch(/^The colours end at/);
});

test("a long sweep is drawn where a slab transmits most and least", async () => {
  const { films, titles, findings } = await report({
    ...slab,
    wavenumber: { from: 0.5, to: 2, points: 151 },
  });
  // Half a wave and a quarter fit the slab at k = π/2 and π/4.
  expect(films[0].wavenumber).toEqual([expect.closeTo(Math.PI / 2, 2), expect.closeTo(Math.PI / 4, 2)]);
  expect(titles).toEqual(["Shares of the power", "Field at k = 1.57", "Field at k = 0.79"]);
  expect(findings.Power).toMatch(/^transmittance 1, reflectance/);
});

test.each([
  [{ from: 0, to: 70, points: 8 }, true],
  [[0, 10, 45], false],
])("a sweep of the wavenumber and of the angles %j has a figure for each share", async (angle, isMap) => {
  const { titles, html } = await report({ ...slab, incident: { planeWave: { angle } } });
  expect(titles).toEqual(["Transmittance", "Reflectance", expect.stringMatching(/^Field at k = .*°$/)]);
  expect(html.includes("<image")).toBe(isMap);
});

test("a straight duct passes everything from port 0 to port 1", async () => {
  const duct = { background: { wall: "neumann" }, shapes: [{ guide: { width: 1 }, index: 1 }] };
  const { findings, rows } = await report({ ...rod, ...duct, wavenumber: [2, 4], incident: { mode: {} } });
  expect(findings.Outputs).toMatch(/^1 through port 1/);
  // The second mode propagates above k = π.
  expect(rows("s-matrix")).toHaveLength(2 ** 2 + 4 ** 2);
  for (const [, toPort, toOrder, fromPort, fromOrder, re, im] of rows("s-matrix"))
    expect(Math.hypot(re, im)).toBeCloseTo(Number(toPort !== fromPort && toOrder === fromOrder), 2);
});

test("modes at probes are drawn from a second solve", async () => {
  const { rows, titles, films } = await report({ ...slabModes, probes: [1.2] });
  // k = (mπ - i ln 3) / 2
  expect(rows("modes").map(([, , , q]) => q)).toEqual(
    [1, 2, 3].map((m) => expect.closeTo((m * Math.PI) / (2 * Math.log(3)), 5)),
  );
  expect(films).toHaveLength(1);
  expect(titles).toEqual(["Spectrum", "Quality factors", ...[0, 1, 2].map((n) => `Field of mode ${n}`)]);
});

test("an empty spectrum has its window and no fields", async () => {
  const { titles, view, findings } = await report({ ...slabModes, window: { re: [2, 2.5], im: [0, 0] } });
  expect([titles, view.files]).toEqual([["Spectrum"], []]);
  expect(findings.Found).toMatch(/^no resonance/);
});

test("every reason for a rejection is put in words, and Q may span 15 decades", async () => {
  const [mode] = (await solve(slabModes)).resonances;
  const reasons = ["moves-with-boundary", "exterior-unconverged", "ill-conditioned", "moves-with-mesh"];
  const { rows, view, findings } = await report(slabModes, {
    resonances: [1, 1e15].map((q, n) => ({ ...mode, wavenumber: { re: 2 + n, im: -1 / q }, q, qError: n })),
    rejected: reasons.map((reason) => ({ ...mode, reason })),
  });
  expect(new Set(rows("rejected").map(([, , words]) => words)).size).toBe(4);
  expect(new Set(view.figures[0].legend.map(({ color }) => color)).size).toBe(5);
  expect(findings["Mode 1"]).toBe("k = 3, Q above about 1e15");
});

test("nested settings are printed, and a mesh is not", async () => {
  const method = {
    kappa0: { re: 2, im: 1 },
    rays: Array(5).fill([1, 0]),
    domain: { rectangle: { size: [3, 2] } },
  };
  const { findings, result, view } = await report(slab, { method });
  expect(findings.Method).toContain(
    "{ kappa0: { re: 2, im: 1 }, rays: 5 given, domain: { rectangle: { size: [3, 2] } } }",
  );
  const html = reportHtml("", { mesh: { points: new Float64Array(3000) } }, result, view);
  expect(html).toContain("points: (a list of 3000)");
});

test("a linear field on triangles is resampled exactly", () => {
  const number = fc.double({ min: -3, max: 3, noNaN: true });
  const nodes = Float64Array.of(0, 0, 4, 0, 4, 0.1, 0, 0.1);
  const property = fc.property(number, number, (a, b) => {
    const re = Float64Array.from([0, 2, 4, 6], (n) => 1 + a * nodes[n] + b * nodes[n + 1]);
    const { x, y, field } = resampled(
      { nodes, triangles: Float64Array.of(0, 1, 2, 0, 3, 2) },
      { re, im: re },
    );
    return field.im.every(
      (value, n) => Math.abs(value - 1 - a * x[n % x.length] - b * y[Math.floor(n / x.length)]) < 1e-12,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("a mesh over 1 GB is refused with a cure", () => {
  const problem = JSON.stringify({ ...rod, shapes: undefined, mesh: "a.msh" });
  const { folder, sommerfeld } = workspace({ "a.json": problem, "a.msh": "" });
  truncateSync(join(folder, "a.msh"), 2 ** 30 + 1);
  expect(sommerfeld("run", "a.json").stderr).toContain("a.msh: is over 1024 MB; mesh more coarsely");
});
