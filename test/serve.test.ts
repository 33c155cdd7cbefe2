import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { findSite } from "../dist/cli/site.js";
import { CLI, workspace } from "./support/command.js";
import { type Started, start } from "./support/processes.js";

let server: Started;
let port: string;

beforeAll(async () => {
  server = start(process.execPath, [CLI, "serve", "--port", "0"]);
  [, port] = await server.prints(/http:\/\/127\.0\.0\.1:(\d+)\//);
});
afterAll(() => server.stop());

/** Sends the path as it is, where `fetch` would tidy it. */
async function ask(path: string, method = "GET") {
  const [response] = await once(request({ host: "127.0.0.1", port, path, method }).end(), "response");
  return { status: response.statusCode, type: response.headers["content-type"], body: await text(response) };
}

test("the server gives out the page, the library and its modules, each with its type", async () => {
  const module = readdirSync("dist/wasm").find((name) => name.endsWith(".wasm"));
  for (const [path, file, type] of [
    ["/?from=elsewhere", "dist/playground/index.html", "text/html"],
    ["/browser/index.js", "dist/browser/index.js", "text/javascript"],
    [`/wasm/${module}`, `dist/wasm/${module}`, "application/wasm"],
    ["/examples/meshes/slotted-ring.msh", "examples/meshes/slotted-ring.msh", "application/octet-stream"],
  ]) {
    const response = await ask(path);
    expect([response.status, response.type.split(";")[0]]).toEqual([200, type]);
    expect(response.body === readFileSync(file, "utf8")).toBe(true);
  }
  expect(await ask("/", "HEAD")).toMatchObject({ status: 200, body: "" });
  expect(await ask("/", "PUT")).toMatchObject({ status: 405 });
});

test("no path leads to a file outside the site", async () => {
  const steps = fc.constantFrom(
    "..",
    "%2e%2e",
    "%252e%252e",
    ".",
    "",
    "browser",
    "wasm",
    "examples",
    "%00",
    "%",
  );
  const outside = fc.constantFrom(
    "package.json",
    "schema.json",
    "cli/main.js",
    "examples/service.mjs",
    encodeURI(resolve("package.json")),
  );
  const paths = fc.tuple(
    fc.array(steps, { maxLength: 4 }),
    outside,
    fc.constantFrom("/", "\\", "%2f", "%5c"),
  );
  const property = fc.asyncProperty(paths, async ([path, file, slash]) => {
    expect(await ask(`/${[...path, file].join(slash)}`)).toMatchObject({
      status: 404,
      body: "The playground has no such file.\n",
    });
  });
  const examples = [[[[".."], "schema.json", "/"]], [[["..", ".."], "package.json", "%2f"]]];
  await fc.assert(property, { seed: 1, numRuns: 300, examples });
  for (const folder of ["/browser", "/wasm/", "/examples/"]) expect((await ask(folder)).status).toBe(404);
});

test("the site takes every file in its folders, but no link and no hidden file", () => {
  const { folder } = workspace({ "private.txt": "" });
  for (const path of ["playground/index.html", "playground/.env", "browser/chunks/a.js", "wasm/b.wasm"]) {
    mkdirSync(join(folder, dirname(path)), { recursive: true });
    writeFileSync(join(folder, path), "");
  }
  symlinkSync(folder, join(folder, "playground/link"), "junction");
  expect([...findSite(folder).keys()]).toEqual(["index.html", "browser/chunks/a.js", "wasm/b.wasm"]);
});

test("--out replaces an earlier copy of the site, but not another's page", () => {
  const { folder, sommerfeld } = workspace({ "index.html": "mine" });
  const refused = sommerfeld("serve", "--out", ".");
  expect([refused.status, readdirSync(folder), readFileSync(join(folder, "index.html"), "utf8")]).toEqual([
    2,
    ["index.html"],
    "mine",
  ]);
  expect(refused.stderr).toContain("index.html would be overwritten");
  expect(sommerfeld("serve", "--out", "site").status).toBe(0);
  writeFileSync(join(folder, "site/main.js"), "old");
  expect(sommerfeld("serve", "--out", "site").status).toBe(0);
  expect(readFileSync(join(folder, "site/main.js"))).toEqual(readFileSync("dist/playground/main.js"));
});

test("a port that is mistyped or taken is refused by name", () => {
  const { sommerfeld } = workspace();
  for (const [given, words] of [
    ["http", "expected a whole number"],
    ["65536", "expected a whole number"],
    [port, "choose another"],
  ]) {
    const { status, stderr } = sommerfeld("serve", "--port", given);
    expect([status, stderr]).toEqual([2, expect.stringMatching(`--port: .*${words}`)]);
  }
});
