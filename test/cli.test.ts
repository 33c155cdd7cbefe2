import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, workspace } from "./support/command.js";

const yaml = (layer = "{ thickness: 3, material: Al0.3Ga0.7As }", rest = "") => `kind: heterostructure
layers:
  - { thickness: 20, material: GaAs, doping: 1e18 }
  - ${layer}
  - { thickness: 20, material: GaAs, doping: 1e18 }
bias: [0, 0.01]
${rest}`;

test("run writes JSON, CSV and a report that needs nothing else", () => {
  const { folder, sommerfeld } = workspace({ "a.yaml": yaml(undefined, "title: <script>alert(1)</script>") });
  const { status, stdout, stderr } = sommerfeld("run", "a.yaml", "--out", "out/deep", "--backend", "wasm");
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/converged[\s\S]*on wasm[\s\S]*Report +\S+a\.report\.html/);
  const read = (name: string) => readFileSync(join(folder, "out/deep", name), "utf8");
  expect(readdirSync(join(folder, "out/deep"))).toEqual([
    "a.iv.csv",
    "a.levels.csv",
    "a.profile.csv",
    "a.report.html",
    "a.result.json",
    "a.spectrum.csv",
  ]);
  expect(read("a.iv.csv").split("\n")[2]).toMatch(
    `0.01,${JSON.parse(read("a.result.json")).points[1].current},`,
  );
  expect(read("a.report.html").match(/<svg/g)).toHaveLength(4);
  expect(read("a.report.html")).not.toMatch(/<script|<link|src=|NaN/);
});

test("--json prints only the result, with lists for arrays, and writes no file", () => {
  const { folder, sommerfeld } = workspace({ "a.yaml": yaml() });
  const { status, stdout, stderr } = sommerfeld("run", "a.yaml", "--json");
  expect([status, stderr, readdirSync(folder)]).toEqual([0, "", ["a.yaml"]]);
  expect(JSON.parse(stdout)).toMatchObject({
    kind: "heterostructure",
    version: 1,
    converged: true,
    warnings: [],
    backend: "native",
  });
  expect(JSON.parse(stdout).points[0].profile.density).toBeInstanceOf(Array);
});

test("a result that did not converge is written, flagged, with status 3", () => {
  const { folder, sommerfeld } = workspace({ "a.yaml": yaml(undefined, "method: { maxIterations: 2 }") });
  const { status, stderr } = sommerfeld("run", "a.yaml");
  expect([status, stderr]).toEqual([3, expect.stringMatching(/^warning: .*did not converge/)]);
  expect(JSON.parse(readFileSync(join(folder, "results/a.result.json"), "utf8")).converged).toBe(false);
});

test.each([
  ["a.yaml", yaml("{ thickness: -3, material: GaAs }"), /a.yaml:4: layers\[1\].thickness: .*got -3/],
  ["a.yaml", yaml("{ thickness: 3, materal: GaAs }"), /a.yaml:4: .*did you mean "material"/],
  ["a.yaml", yaml("{ thickness: 3, material: GaAz }"), /a.yaml:4: .*did you mean "GaAs"/],
  ["a.yaml", yaml("{ thickness: .nan, material: GaAs }"), /a.yaml:4: .*got NaN/],
  [
    "a.yaml",
    yaml('{ thickness: 3, material: GaAs, doping: "1e18*(x" }'),
    /a.yaml:4: layers\[1\].doping: column 8/,
  ],
  ["a.yaml", yaml("{ thickness: 1e9, material: GaAs }"), /a.yaml:4: .*got 1e9/],
  ["a.yaml", yaml("{ thickness: 9e5, material: GaAs }"), /a.yaml:3: layers: .*shorten the device/],
  ["a.yaml", yaml("{ thickness: 3"), /a.yaml: line \d, column \d+ is not valid YAML/],
  ["a.yaml", "", /a.yaml: expected a problem/],
  ["a.yaml", Buffer.from("title: Å", "latin1"), /a.yaml: line 1 .*save the file as UTF-8/],
  [
    "a.json",
    '{ "kind": "heterostructure",\n "temperature": NaN }',
    /a.json: line 2.*give temperature a finite number/,
  ],
  ["a.json", '{ "bias": 1, "bias": 2 }', /"bias" is given twice/],
  ["a.json", "[".repeat(100_000), /nested too deeply/],
  ["b.json", "", /a.json: there is no such file/],
])("bad input gives status 2 and one message (%#)", (name, contents, message) => {
  const { folder, sommerfeld } = workspace({ [name]: contents });
  const { status, stdout, stderr } = sommerfeld("run", name.replace("b", "a"));
  expect([status, stdout, readdirSync(folder)]).toEqual([2, "", [name]]);
  expect(stderr).toMatch(message);
  expect(stderr.match(/^\S/gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/^\s+at |panic/m);
});

test.each([["--backend", "gpu"], ["--threads", "none"], ["--out", "a.yaml"], ["--nonsense"]])(
  "the option %s gives status 2",
  (...option) => {
    const { status, stderr } = workspace({ "a.yaml": yaml() }).sommerfeld("run", "a.yaml", ...option);
    expect([status, stderr]).toEqual([2, expect.stringContaining(option[0])]);
  },
);

test("files as editors save them give the same result", () => {
  const json =
    '// a barrier\n{ "kind": "heterostructure", "layers": [{ "thickness": 3, "mass": 0.1, "bandEdge": "0.1*x" },], "energies": 0.4 }';
  const text =
    "kind: heterostructure\nlayers:\n  - { thickness: 3, mass: 0.1, bandEdge: 0.1*x }\nenergies: 0.4\n";
  const files = {
    "a.yaml": text,
    "b.yml": `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "c.json": json,
    "d.json": Buffer.from(`\ufeff${json}`, "utf16le"),
  };
  const { sommerfeld } = workspace(files);
  const outputs = Object.keys(files).map((name) => sommerfeld("run", name, "--json").stdout);
  expect(outputs).toEqual(Array(4).fill(outputs[0]));
  expect(JSON.parse(outputs[0]).converged).toBe(true);
});

test.skipIf(process.platform === "win32")("a write that fails midway leaves the earlier result whole", () => {
  const { folder, sommerfeld } = workspace({ "a.yaml": yaml() });
  sommerfeld("run", "a.yaml");
  const snapshot = () =>
    readdirSync(join(folder, "results")).map((name) => [
      name,
      readFileSync(join(folder, "results", name), "utf8"),
    ]);
  const before = snapshot();
  // A limit on file size stands in for a full disk.
  const { status, stderr } = spawnSync(
    "sh",
    ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, CLI, "run", "a.yaml"],
    { cwd: folder, encoding: "utf8" },
  );
  expect(status, stderr).not.toBe(0);
  expect(snapshot()).toEqual(before);
});
