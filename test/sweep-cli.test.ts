/** `sommerfeld sweep` and `sommerfeld merge`. */
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { sweep } from "sommerfeld";
import { expect, onTestFinished, test } from "vitest";
import { readSweep } from "../dist/cli/sweep-file.js";
import { CLI, workspace } from "./support/command.js";
import { start } from "./support/processes.js";
import { expectWithin } from "./support/solving.js";
import {
  all,
  barrier,
  csvOf,
  expectBarriers,
  linesOf,
  pointFiles,
  rowsOf,
  thousand,
  WIDTH,
  widths,
} from "./support/sweeps.js";

const json = (plan: object) => JSON.stringify({ version: 1, problem: barrier, ...plan });
const read = (...path: string[]) => readFileSync(join(...path), "utf8");

function background(folder: string, ...args: string[]) {
  const started = start(process.execPath, [CLI, ...args], { cwd: folder });
  onTestFinished(() => void started.stop());
  return started;
}

test("the example links its problem, and writes a table and a report", () => {
  const { folder, sommerfeld } = workspace();
  const smaller = ["--vary", "layers[3].thickness=4:6:2", "--vary", "bias=[0.05, 0.1]"];
  const { status, stdout, stderr } = sommerfeld(
    "sweep",
    resolve("examples/sweeps/diode-well.yaml"),
    ...smaller,
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/4 of 4 points converged[\s\S]*Report +\S+diode-well\.sweep\.html/);
  expect(readdirSync(join(folder, "results"))).toEqual([
    "diode-well.store",
    "diode-well.sweep.csv",
    "diode-well.sweep.html",
  ]);
  expect(read(folder, "results/diode-well.sweep.csv").trimEnd().split("\n")).toHaveLength(9);
  expect(
    read(folder, "results/diode-well.sweep.html").match(/<h2>current \(A\/cm²\) against bias/g),
  ).toHaveLength(2);
});

test("--json prints a line for each point and writes no file, and a failed point gives status 3", () => {
  const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(barrier) });
  const { status, stdout, stderr } = sommerfeld(
    "sweep",
    "a.json",
    "--vary",
    `${WIDTH}=1,2,-3`,
    "--json",
    "--backend",
    "wasm",
  );
  expect([status, stderr, readdirSync(folder)]).toEqual([3, "", ["a.json"]]);
  const points = linesOf(stdout);
  expect(
    expectBarriers(
      points.filter(({ result }) => result),
      2,
    )[0].result.backend,
  ).toBe("wasm");
  expect(points.find(({ failure }) => failure)).toMatchObject({ index: 2, values: { [WIDTH]: -3 } });
});

test("1,000 points, killed with SIGKILL and resumed, come each once and as in one run", async () => {
  const { folder, sommerfeld } = workspace({ "a.json": json(thousand) });
  const args = ["sweep", "a.json", "--json", "--out", "out"];
  const killed = background(folder, ...args);
  await killed.prints(/"index":400,/);
  await killed.stop("SIGKILL");
  const before = linesOf(killed.output().replace(/[^\n]*$/, ""));
  expect(before.length).toBeLessThan(1000);

  const { status, stdout } = sommerfeld(...args);
  expect(status).toBe(0);
  const after = expectBarriers(linesOf(stdout), 1000);
  for (const point of before) expect(after[point.index]).toEqual({ ...point, resumed: true });
  const whole = sweep(thousand, { store: join(folder, "whole") });
  expect(read(folder, "out/a.sweep.csv")).toBe(await csvOf(whole));
  const store = join(folder, "out/a.store");
  const results = async (run) =>
    (await all(run)).sort((a, b) => a.index - b.index).map(({ result }) => result);
  expect(await results(sweep(thousand, { store }))).toStrictEqual(await results(whole));
});

test("two processes on one store both finish, and leave it whole", async () => {
  const plan = { problem: barrier, grid: widths(100) };
  const { folder } = workspace({ "a.json": json(plan) });
  const both = [0, 1].map(() => background(folder, "sweep", "a.json"));
  await Promise.all(both.map(({ prints }) => prints(/100 of 100 points converged/)));
  const run = sweep(plan, { store: join(folder, "results/a.store") });
  expect(expectBarriers(await all(run), 100).every(({ resumed }) => resumed)).toBe(true);
  expect(read(folder, "results/a.sweep.csv")).toBe(await csvOf(run));
});

test.skipIf(process.platform === "win32")(
  "a full disk stops the sweep, which resumes with what was written",
  async () => {
    const plan = { problem: barrier, grid: widths(60) };
    const { folder } = workspace({ "a.json": json(plan) });
    const command = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, CLI, "sweep", "a.json"];
    const { status, stderr } = spawnSync("sh", command, { cwd: folder, encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot store a point.*run the sweep again/)]);
    const points = expectBarriers(await all(sweep(plan, { store: join(folder, "results/a.store") })), 60);
    expect(new Set(points.map(({ resumed }) => resumed)).size).toBe(2);
  },
);

test("a merge names the shards that are missing, unfinished or foreign, and then equals one run", async () => {
  const plan = { problem: barrier, grid: { [WIDTH]: [1, 2, 3, -4, 5, 6, 7, 8, 9, 10] } };
  const { folder, sommerfeld } = workspace({ "a.json": json(plan) });
  const shard = (out: string, index: number, problem = barrier) =>
    all(sweep({ ...plan, problem }, { store: join(folder, out, "a.store"), shard: { index, count: 4 } }));
  expect(sommerfeld("sweep", "a.json", "--shard", "1/4").stdout).toMatch("3 of 3 points converged");
  expect(readdirSync(join(folder, "results"))).toEqual(["a.store"]);
  await shard("second", 2);
  const [torn] = pointFiles(join(folder, "second"));
  truncateSync(torn, statSync(torn).size - 1);
  await shard("third", 3, { ...barrier, energies: 0.2 });

  const early = sommerfeld("merge", "a.json", "second", "third");
  expect([early.status, readdirSync(join(folder, "results"))]).toEqual([2, ["a.store"]]);
  expect(early.stderr).toMatch(/warning: shard 3\/4 in \S+third\S+ of another problem/);
  expect(early.stderr).toMatch(
    "lacks 5 of its 10 points: shards 3/4, 4/4 are missing; shard 2/4 is unfinished",
  );

  await Promise.all([shard("second", 2), shard("third", 3), shard("results", 4)]);
  const { status, stdout } = sommerfeld("merge", "a.json", "second", "third/a.store");
  expect([status, stdout]).toEqual([3, expect.stringMatching(/9 of 10 points converged.*1 FAILED/)]);
  expect(read(folder, "results/a.sweep.csv")).toBe(
    await csvOf(sweep(plan, { store: join(folder, "whole") })),
  );
});

/** One orbital with hopping `t` to its neighbours, whose band is 2t cos k. */
const hoppings = (t: number) => `chain\n1\n3\n1 1 1\n-1 0 0 1 1 ${t} 0\n0 0 0 1 1 0 0\n1 0 0 1 1 ${t} 0\n`;

test("linked Wannier90 files may be varied, and their contents count", () => {
  const problem = {
    kind: "lattice",
    build: { lattice: { wannier90: { hr: "a_hr.dat" } } },
    bands: { path: [[0]] },
  };
  const grid = { "build.lattice.wannier90.hr": ["a_hr.dat", "b_hr.dat"] };
  const { folder, sommerfeld } = workspace({
    "a.json": json({ problem, grid }),
    "a_hr.dat": hoppings(1),
    "b_hr.dat": hoppings(2),
  });
  const run = () =>
    linesOf(sommerfeld("sweep", "a.json", "--json", "--out", "out").stdout)
      .sort((a, b) => a.index - b.index)
      .map(({ resumed, result }) => [resumed, Math.round(result.bands.energies[0][0] * 1e9) / 1e9]);
  expect(run()).toEqual([
    [false, 2],
    [false, 4],
  ]);
  writeFileSync(join(folder, "b_hr.dat"), hoppings(3));
  expect(run()).toEqual([
    [true, 2],
    [false, 6],
  ]);
});

test("a linked problem finds its Gmsh mesh beside itself, and a changed mesh is another problem", () => {
  const grid = { wavenumber: [1], tolerance: [0.1] };
  const { folder, sommerfeld } = workspace({ "a.json": json({ problem: "ring/ring.yaml", grid }) });
  const mesh = join(folder, "ring/meshes/slotted-ring.msh");
  mkdirSync(join(folder, "ring/meshes"), { recursive: true });
  writeFileSync(join(folder, "ring/ring.yaml"), `${read("examples/slotted-ring.yaml")}probes: [[0, 0]]\n`);
  copyFileSync("examples/meshes/slotted-ring.msh", mesh);
  const sweepOnce = () => sommerfeld("sweep", "a.json", "--shard", "1/1").stdout;
  expect(sweepOnce()).toMatch("1 of 1 points converged");
  expect(sweepOnce()).toMatch("Resumed");
  writeFileSync(
    mesh,
    read(mesh).replace(/(?<=\$Nodes[\s\S]*?\d\.\d{9})\d/, (digit) => String((Number(digit) + 1) % 10)),
  );
  expect(sweepOnce()).toMatch(/1 of 1 points converged.*\n +Store/);
});

test.each([
  [
    ["sweep", "typo.yaml"],
    /^error: typo.yaml:4: grid\["layers\[1\].thicknes"\]: unknown field; did you mean "thickness"\?\n$/,
  ],
  [["sweep", "link.yaml"], /^error: bad.yaml:2: layers: expected a list/],
  [["sweep", "a.json", "--vary", "bais=1,2"], /^error: --vary bais: .*did you mean "bias"/],
  [["sweep", "a.json", "--shard", "0/4"], /^error: --shard: .*from 1 to n/],
  [["run", "a.json"], /^error: a.json: is a sweep; run it with sommerfeld sweep/],
])("%j gives status 2, names the place, and writes nothing", (args, message) => {
  const { folder, sommerfeld } = workspace({
    "a.json": json({ grid: widths(2) }),
    "typo.yaml": `problem: ${JSON.stringify(barrier)}\ngrid:\n  bias: [0]\n  layers[1].thicknes: [1, 2]\n`,
    "link.yaml": "problem: bad.yaml\ngrid: { bias: [0, 1] }\n",
    "bad.yaml": "kind: heterostructure\nlayers: none\n",
  });
  const { status, stdout, stderr } = sommerfeld(...args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(readdirSync(folder)).toHaveLength(4);
});

test("--vary reads ranges and lists of any value, and refuses half a range", async () => {
  const path = join(workspace({ "a.json": JSON.stringify(barrier) }).folder, "a.json");
  const flags = ["a=1e17:1e19:3:log", "b=GaAs, 2,{re: 1, im: 2}", "c=-1:1:5"];
  expect((await readSweep(path, flags)).plan.grid).toEqual({
    a: { from: 1e17, to: 1e19, points: 3, scale: "log" },
    b: ["GaAs", 2, { re: 1, im: 2 }],
    c: { from: -1, to: 1, points: 5 },
  });
  for (const flag of ["a", "a=", "a=1:2", "a=0:1:0.1", "a=[1"])
    await expect(readSweep(path, [flag])).rejects.toThrow("FROM:TO:POINTS");
  await expect(readSweep(path)).rejects.toThrow("is not a sweep");
});

test("the sweep in the manual runs", () => {
  const [, text] = /^```yml\n(.*?)^```/ms.exec(read("docs/sweeps.md")) ?? [];
  const { folder, sommerfeld } = workspace({ "a.yaml": text });
  expect(sommerfeld("sweep", "a.yaml").status).toBe(0);
  // A symmetric double barrier is transparent on resonance, so some row comes near 1.
  const rows = rowsOf(read(folder, "results/a.sweep.csv"));
  expectWithin(Math.max(...rows.map((row) => Number(row.transmission))), 1, 0.01);
});
