/** Text from a problem stays text in reports and in CSV. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { toCsv } from "../dist/io/result-files.js";
import { workspace } from "./support/command.js";
import { flat } from "./support/solving.js";
import { barrier } from "./support/sweeps.js";

const HTML = `</title></style></text></svg></pre>"'><img src=x onerror=alert(1)><script>alert(1)</script>`;
const FORMULA = "=HYPERLINK(A1)";
const title = FORMULA + HTML;
const layers = [FORMULA, HTML, title].map((name, i) => ({ ...flat(1, 0.3 * (i % 2)), name }));

test.each([
  ["run", { ...barrier, title, layers }],
  [
    "compare",
    { kind: "wavepacket", title, domain: { x: [-4, 4] }, initial: "exp(-x^2)", times: 0.2, tolerance: 1e-2 },
    "--boundaries",
    "wall",
  ],
  [
    "sweep",
    {
      problem: { ...barrier, title, layers },
      grid: { "layers[1].name": ["<img>", FORMULA, HTML], "layers[0].material": ["GaAs", HTML] },
      outputs: { [title]: "points[0].spectrum.transmission[0]" },
    },
  ],
])(
  "a title or name that holds HTML or a formula stays text in the files of %s",
  (command, contents, ...flags) => {
    const { folder, sommerfeld } = workspace({ "a.json": JSON.stringify(contents) });
    sommerfeld(command, "a.json", ...flags);
    const read = (extension: string) =>
      readdirSync(join(folder, "results"))
        .filter((name) => name.endsWith(extension))
        .map((name) => readFileSync(join(folder, "results", name), "utf8"));
    const { document } = parseHTML(read(".html")[0]);
    expect(document.querySelector("h1").textContent).toBe(title);
    expect(document.querySelectorAll("svg").length).toBeGreaterThan(0);
    expect(document.querySelectorAll("script, img, [onerror]")).toHaveLength(0);
    const tables = read(".csv").join("");
    expect(tables).not.toMatch(/(^|,)"?[=+@]/m);
    expect(tables.includes(`'${FORMULA}`)).toBe(command === "sweep");
  },
);

test("CSV guards every cell and heading that a spreadsheet would evaluate, and leaves numbers alone", () => {
  const rows = ["=1", "+1", "-x", "@a", " =1", "\t=1", "a;=1", "a\r=1", "＝1", "a-b", -1.5e-7].map((cell) => [
    cell,
  ]);
  expect(toCsv({ name: "", columns: ["=a"], rows }).split("\n")).toEqual([
    "'=a",
    "'=1",
    "'+1",
    "'-x",
    "'@a",
    "' =1",
    "\t'=1",
    "a;'=1",
    `"a\r'=1"`,
    "'＝1",
    "a-b",
    "-1.5e-7",
    "",
  ]);
});
