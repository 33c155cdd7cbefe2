/** The playground in Chromium, as `sommerfeld serve` gives it out. */
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { parseHTML } from "linkedom";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { parse, stringify } from "yaml";
import { CLI, workspace } from "./support/command.js";
import { launch } from "./support/pages.js";
import { type Started, start } from "./support/processes.js";
import { expectRelative } from "./support/solving.js";
import { barrier, rowsOf, transmission, WIDTH } from "./support/sweeps.js";

const BARRIER = `${stringify(barrier)}# slider: Width = ${WIDTH} from 1 to 3 step 0.5\n`;

let server: Started;
let site: string;
let browser: Browser;

beforeAll(async () => {
  server = start(process.execPath, [CLI, "serve", "--port", "0"]);
  browser = await launch();
  [site] = await server.prints(/http\S+/);
});
afterAll(() => Promise.all([browser?.close(), server.stop()]));

/** A page with no history. Its test fails on an error in the console, or a request to another server. */
async function visit(address = site, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url().includes(new URL(address).origin) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address);
  return page;
}

const soon = (read) => expect.poll(read, { timeout: 30_000 });
const press = (page: Page, name: string | RegExp) => page.getByRole("button", { name }).click();
const figure = (page: Page, title: string) => page.locator(`svg[aria-label^="${title}"]`);

async function settled(page: Page, verdict = "converged") {
  await page
    .locator(`.results[aria-busy=false]:not(:has(figure.outdated)) [data-verdict=${verdict}]`)
    .waitFor();
}

async function open(page: Page, files: Record<string, string | Buffer>) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open a file")]);
  await chooser.setFiles(
    Object.entries(files).map(([name, content]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(content),
    })),
  );
}

async function download(page: Page, ending: string) {
  await page.getByText("Download", { exact: true }).click();
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, ending)]);
  return readFile(await file.path(), "utf8");
}

async function expectWidth(page: Page, width: number) {
  await settled(page);
  const [row] = rowsOf(await download(page, "spectrum.csv"));
  expectRelative(Number(row.transmission), transmission(width), 1e-6);
}

test("the gallery lists every example, and the keyboard alone opens one and moves its slider", async () => {
  const page = await visit();
  const names = readdirSync("examples").filter((name) => /\.(yaml|json)$/.test(name));
  await soon(async () => (await page.locator(".card > code").allTextContents()).sort()).toEqual(names.sort());
  const tabTo = async (target) => {
    for (let n = 0; n < 12 && !(await target.evaluate((one) => one === document.activeElement)); n++)
      await page.keyboard.press("Tab");
  };
  await tabTo(page.getByRole("link", { name: "Tune a resonance" }));
  await page.keyboard.press("Enter");
  await settled(page);
  const curve = () => figure(page, "Transmission").locator("[aria-label=line] path").getAttribute("d");
  const before = await curve();
  await tabTo(page.getByRole("slider", { name: "Well" }));
  await page.keyboard.press("Home");
  await soon(curve).not.toBe(before);
  expect(parse(await download(page, "Problem")).layers[2].thickness).toBe(3);
  await page.goBack();
  await soon(() => page.locator(".card").count()).toBe(names.length);
});

test("a slider gives the closed form's transmission, and a shared link gives it to another reader", async () => {
  const page = await visit();
  await open(page, { "square.yaml": Buffer.from(`\ufeff${BARRIER.replaceAll("\n", "\r\n")}`, "utf16le") });
  await expectWidth(page, 2);
  await page.getByRole("slider", { name: "Width" }).press("ArrowRight");
  await expectWidth(page, 2.5);
  await press(page, "Share");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();

  const other = await visit(link);
  await expectWidth(other, 2.5);
  expect(await download(other, "Problem")).toBe(BARRIER.replace("thickness: 2\n", "thickness: 2.5\n"));
  await other.goto(link.slice(0, -9));
  await soon(() => other.locator("#notice").textContent()).toContain("cut short");
});

test("the editor marks a fault under its line, and the problem is solved once it is mended", async () => {
  const page = await visit();
  await open(page, { "square.yaml": BARRIER.replace("thickness: 2\n", "thickness: -3\n") });
  await settled(page, "invalid");
  const fault = page.locator('.cm-line:has-text("thickness: -3") + .fault');
  expect(await fault.textContent()).toContain(WIDTH);
  await press(page, "Show line");
  for (const key of ["ArrowLeft", "Backspace"]) await page.keyboard.press(key);
  await expectWidth(page, 3);
  expect(await page.locator(".fault").count()).toBe(0);
});

test("a long solve shows its progress and is cancelled, and the next one works", async () => {
  const page = await visit();
  await open(page, {
    "long.yaml": readFileSync("examples/diode.yaml", "utf8").replace("points: 41", "points: 3000"),
  });
  await soon(() => page.getByRole("progressbar").evaluate((bar) => bar.value)).toBeGreaterThan(0);
  await press(page, "Cancel");
  await settled(page, "cancelled");
  await soon(() => page.workers().length).toBe(0);
  expect(await page.locator("figure").count()).toBe(0);

  await page
    .getByRole("textbox", { name: "The problem" })
    .fill(readFileSync("examples/diode.yaml", "utf8").replace("points: 41", "points: 3"));
  await settled(page);
  await figure(page, "Current against bias").press("End");
  expect(await figure(page, "Band diagram at 0.4 V").count()).toBe(1);
});

test("a packet moves; it stays between walls, and leaves through a layer or the exact boundary", async () => {
  const page = await visit();
  const packet = { ...parse(readFileSync("examples/boundaries.yaml", "utf8")), tolerance: 1e-3 };
  await open(page, { "packet.json": JSON.stringify(packet) });
  await settled(page);
  const curve = () => figure(page, "The wave").locator(".frames[aria-label=line] path").getAttribute("d");
  await soon(curve).not.toBe(await curve());
  await press(page, "Pause");
  const inside = async (boundary: string, verdict?: string) => {
    await page.getByRole("radio", { name: boundary }).check();
    await settled(page, verdict);
    return Number(rowsOf(await download(page, "frames.csv")).at(-1).probability);
  };
  expect(await inside("Wall", "not-converged")).toBeCloseTo(1, 3);
  expect(await inside("Absorbing layer")).toBeLessThan(0.01);
  expect(await inside("Exact")).toBeLessThan(1e-3);
});

test("a click in a spectrum shows that mode, at the width of a phone", async () => {
  const page = await visit(site, { viewport: { width: 360, height: 700 }, hasTouch: true });
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect(await overflow()).toBe(0);
  const slab = {
    kind: "resonances",
    layers: [1, 2, 1].map((index) => ({ thickness: 1, index })),
    window: { re: [1, 7], im: [-1, 0] },
  };
  await open(page, { "slab.json": JSON.stringify(slab) });
  await settled(page);
  const dots = figure(page, "Spectrum").locator("circle");
  expect(await dots.count()).toBe(4);
  for (const n of [2, 0]) {
    await dots.nth(n).tap({ force: true });
    const caption = await page.locator(`figure:has-text("Field of mode ${n}") figcaption`).textContent();
    // A slab of index 2 and thickness 1 resonates at Re k = mπ/2.
    expectRelative(Number(/k = ([\d.]+)/.exec(caption)[1]), ((n + 1) * Math.PI) / 2, 1e-3);
  }
  expect(await overflow()).toBe(0);
});

test("a problem asks for the files that it links, which may come with it or after it", async () => {
  const page = await visit();
  const ring = {
    ...parse(readFileSync("examples/slotted-ring.yaml", "utf8")),
    mesh: "mine/ring.msh",
    wavenumber: 2,
    tolerance: 1e-2,
  };
  await open(page, { "ring.yaml": stringify(ring) });
  await settled(page, "invalid");
  expect(await page.locator(".messages").textContent()).toContain("mesh: mine/ring.msh: is not open");
  await open(page, { "ring.msh": readFileSync("examples/meshes/slotted-ring.msh") });
  await settled(page);
  expect(await figure(page, "|u|").locator("image").first().getAttribute("href")).toMatch(/^data:image\/png/);

  const chain = {
    kind: "lattice",
    build: { lattice: { wannier90: { hr: "a_hr.dat" } } },
    bands: { path: [[0]] },
  };
  const hoppings = "chain\n1\n3\n1 1 1\n-1 0 0 1 1 0.7 0\n0 0 0 1 1 0 0\n1 0 0 1 1 0.7 0\n";
  await open(page, { "chain.yaml": stringify(chain), "a_hr.dat": hoppings });
  await figure(page, "Bands").waitFor();
  // E = 2t cos k.
  expect(Number(rowsOf(await download(page, "bands.csv"))[0].energy)).toBeCloseTo(1.4, 12);
});

test("a title or name that holds HTML or a formula stays text, on the page and in its downloads", async () => {
  const title = `=HYPERLINK(A1)</title></svg>"'><img src=x onerror=alert(1)><script>alert(1)</script>`;
  const page = await visit();
  const layers = barrier.layers.map((layer) => ({ ...layer, name: title }));
  await open(page, { "<img src=x>.yaml": `# ${title}\n${stringify({ ...barrier, title, layers })}` });
  await press(page, "Add slider");
  await settled(page);
  expect(await page.locator(".heading").locator("h1, h1 + p").allTextContents()).toEqual([title, title]);
  expect(await page.locator(".slider span").textContent()).toContain(title.slice(0, 60));

  const { document } = parseHTML(await download(page, "report.html"));
  expect(document.querySelector("h1").textContent).toBe(title);
  expect(document.querySelectorAll("script, img, [onerror]")).toHaveLength(0);
  for (const table of ["iv", "spectrum", "profile", "levels"])
    expect(await download(page, `${table}.csv`)).not.toMatch(/(^|,)"?[=+@]/m);

  await page.getByRole("textbox", { name: "The problem" }).fill(stringify({ ...barrier, title, [title]: 1 }));
  await settled(page, "invalid");
  expect(await page.locator(".messages").textContent()).toContain("<img src=x");
  expect(await page.locator("main :is(script, [src], [onerror])").count()).toBe(0);
});

test("the static site solves under any path of a plain server", async () => {
  const { folder, sommerfeld } = workspace();
  expect(sommerfeld("serve", "--out", "some/path").status).toBe(0);
  const types = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
  };
  const plain = createServer(async ({ url }, response) => {
    const content = await readFile(join(folder, url)).catch(() => undefined);
    response
      .writeHead(content ? 200 : 404, { "content-type": types[extname(url)] ?? "application/octet-stream" })
      .end(content);
  }).listen(0, "127.0.0.1");
  await once(plain, "listening");
  onTestFinished(() => void plain.close());
  const page = await visit(`http://127.0.0.1:${plain.address().port}/some/path/index.html`);
  await open(page, { "square.yaml": BARRIER });
  await expectWidth(page, 2);
});
