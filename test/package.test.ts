/** The package as users get it, in empty folders outside the checkout. */
import { execFile } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { solve } from "sommerfeld";
import { build, createServer } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { launch, pageWith, serveFolder, visit } from "./support/pages.js";
import { diode, expectRelative } from "./support/solving.js";

const root = mkdtempSync(join(tmpdir(), "sommerfeld-"));
const tool = (name: string) => resolve("node_modules/.bin", name);
const problem = { kind: "heterostructure", layers: diode(), bias: 0.1 } as const;
const [source, full, bare] = ["source", "full", "bare"].map((name) => join(root, name));
let [tarball, current, browser] = ["", 0, undefined];

/** npm's variables would tie a new project to the checkout. */
async function run(cwd: string, command: string, args: string[], changes = {}) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(reg|cache|cafile))/.test(name)),
  );
  const outcome = promisify(execFile)(command, args, {
    cwd,
    env: { ...env, ...changes },
    maxBuffer: 2 ** 28,
  });
  return (await outcome.catch((error) => expect.fail(`${error.message}\n${error.stdout}`))).stdout;
}

async function install(folder: string, ...args: string[]) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true }');
  await run(folder, "npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...args]);
}

/** With nothing on the path, so with no compiler. */
const node = (folder: string, ...args: string[]) => run(folder, process.execPath, args, { PATH: "" });

async function expectDiode(folder: string, backend: string) {
  writeFileSync(join(folder, "diode.json"), JSON.stringify(problem));
  const result = JSON.parse(
    await node(folder, "node_modules/.bin/sommerfeld", "run", "diode.json", "--json"),
  );
  expect([result.backend, result.points[0].current]).toEqual([backend, current]);
}

async function expectSolvedAt(url: string) {
  const { page, errors } = await visit(browser, url);
  await page.waitForFunction(() => window.sommerfeld);
  expectRelative(
    await page.evaluate(
      async (problem) => (await window.sommerfeld.solve(problem)).points[0].current,
      problem,
    ),
    current,
    1e-10,
  );
  expect(errors).toEqual([]);
  await page.close();
}

beforeAll(async () => {
  // A copy, since npm would run `prepare` under the other tests.
  const { scripts, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const name of ["dist", "docs", "examples", "README.md", "LICENSE"])
    cpSync(name, join(source, name), { recursive: true });
  writeFileSync(join(source, "package.json"), JSON.stringify(manifest));
  tarball = join(source, (await run(source, "npm", ["pack", "--silent"])).trim());
  await Promise.all([install(full, tarball), install(bare, tarball, "--ignore-scripts", "--omit=optional")]);
  current = (await solve(problem)).points[0].current;
  browser = await launch();
}, 300_000);
afterAll(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

test("the diode runs from the tarball, also without scripts, optional packages or a compiler", async () => {
  await expectDiode(full, "native");
  await node(bare, "node_modules/.bin/sommerfeld", "run", "node_modules/sommerfeld/examples/diode.yaml");
  expect(readFileSync(join(bare, "results/diode.report.html"), "utf8")).toContain("<svg");
});

test("the addon is found in its platform's package, and WebAssembly serves without it", async () => {
  const [addons, moved] = [join(bare, "node_modules/sommerfeld/dist/native"), join(root, "addons")];
  renameSync(addons, moved);
  await expectDiode(bare, "wasm");
  await run(source, tool("napi"), ["create-npm-dirs"]);
  const addon = readdirSync(moved).find((name) => name.endsWith(".node"));
  const platform = addon.split(".")[1];
  renameSync(join(moved, addon), join(source, "npm", platform, addon));
  renameSync(join(source, "npm", platform), join(bare, "node_modules", `sommerfeld-${platform}`));
  await expectDiode(bare, "native");
});

test("`require` and `import` give the same library", async () => {
  const script = `const required = require("sommerfeld");
    import("sommerfeld").then(async ({ SommerfeldError }) =>
      console.log(await required.solve({}).catch((error) => error instanceof SommerfeldError)));`;
  expect(await node(full, "-e", script)).toBe("true\n");
});

test("publint and arethetypeswrong find nothing", async () => {
  expect(await run(root, tool("publint"), ["run", "--strict", tarball])).toContain("All good");
  expect(await run(root, tool("attw"), [tarball, "--entrypoints", "."])).toContain("No problems found");
});

test.each([
  ["a.mts", "node16", "node16"],
  ["a.cts", "node16", "node16"],
  ["a.ts", "esnext", "bundler"],
])("a strict TypeScript consumer compiles: %s", async (file, module, moduleResolution) => {
  const program = `import { solve, sweep, type HeterostructureProblem } from "sommerfeld";
    const problem: HeterostructureProblem = ${JSON.stringify(problem)};
    export async function main(): Promise<Float64Array | undefined> {
      // @ts-expect-error A layer needs a thickness.
      await solve({ kind: "heterostructure", layers: [{ material: "GaAs" }] });
      for await (const { result } of sweep({ problem, grid: { bias: [0] } })) return result?.points[0]?.profile.x;
      return (await solve(problem)).points[0]?.profile.x;
    }`;
  const strictness = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    skipLibCheck: false,
  };
  const compilerOptions = {
    ...strictness,
    module,
    moduleResolution,
    target: "es2022",
    types: [],
    noEmit: true,
  };
  writeFileSync(join(full, file), program);
  writeFileSync(join(full, "tsconfig.json"), JSON.stringify({ compilerOptions, files: [file] }));
  expect(await run(full, tool("tsc"), [])).toBe("");
});

test("a Vite app solves in Chromium, in development and once built", async () => {
  writeFileSync(join(full, "index.html"), pageWith("sommerfeld"));
  const config = { root: full, configFile: false, logLevel: "error" } as const;
  const development = await (
    await createServer({ ...config, server: { host: "127.0.0.1", port: 0 } })
  ).listen();
  onTestFinished(() => development.close());
  await expectSolvedAt(development.resolvedUrls.local[0]);
  await build(config);
  const built = await serveFolder(join(full, "dist"));
  onTestFinished(built.close);
  await expectSolvedAt(built.url);
});

test("a plain script takes the library from another origin", async () => {
  const library = await serveFolder(join(full, "node_modules/sommerfeld"), undefined, {
    "access-control-allow-origin": "*",
  });
  const site = await serveFolder(root, pageWith(`${library.url}dist/browser/index.js`));
  for (const server of [library, site]) onTestFinished(server.close);
  await expectSolvedAt(site.url);
});

test.each(["diode", "klein-gordon", "bragg-cavity"])(
  "a page that solves the example %s downloads at most 700 KB",
  async (name) => {
    const site = await serveFolder(join(full, "node_modules/sommerfeld"), pageWith());
    onTestFinished(site.close);
    const { page } = await visit(browser, site.url);
    const example = parse(readFileSync(`examples/${name}.yaml`, "utf8"));
    expect(
      await page.evaluate(async (example) => (await window.sommerfeld.solve(example)).converged, example),
    ).toBe(true);
    expect([...site.sent.values()].reduce((sum, file) => sum + gzipSync(file).length, 0)).toBeLessThan(700e3);
    await page.close();
  },
);

// It compiles the engine anew, from the last commit.
test.runIf(process.env.TEST_GIT_INSTALL)(
  "the diode runs from a git URL",
  { timeout: 3_600_000 },
  async () => {
    await install(join(root, "git"), `git+${pathToFileURL(".")}`);
    await expectDiode(join(root, "git"), "native");
  },
);
