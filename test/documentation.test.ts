import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "./support/command.js";

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const samples = (language: string) =>
  pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(
      ([, code]) => ({ page, code }),
    ),
  );

test.each(readdirSync("examples").filter((name) => name !== "meshes"))(
  "the example %s converges, and its report has plots",
  (name) => {
    const { folder, sommerfeld } = workspace();
    expect(sommerfeld("run", resolve("examples", name))).toMatchObject({ status: 0, stderr: "" });
    const report = readFileSync(join(folder, "results", name.replace(/\w+$/, "report.html")), "utf8");
    expect(report).toContain("<svg");
    // An embedded image may spell anything.
    expect(report.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|undefined/);
  },
);

test.each(samples("yaml"))("the problem in $page converges", ({ code }) => {
  expect(workspace({ "a.yaml": code }).sommerfeld("run", "a.yaml", "--json").status).toBe(0);
});

test.each(samples("js"))("the program in $page runs", ({ code }) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", code], {
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/\d/);
});
