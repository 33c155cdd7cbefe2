import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

/** A folder on the loopback, with `index` as its front page. `sent` holds the files that it gave out. */
export async function serveFolder(folder: string, index?: string, headers = {}) {
  const sent = new Map<string, Buffer>();
  const server = createServer(({ url = "/" }, response) => {
    const name = url === "/" ? "/index.html" : url;
    const path = join(folder, name);
    if (url === "/" && index) sent.set(name, Buffer.from(index));
    else if (existsSync(path)) sent.set(name, readFileSync(path));
    response.writeHead(sent.has(name) ? 200 : 404, {
      "content-type": TYPES[extname(name)] ?? "text/plain",
      ...headers,
    });
    response.end(sent.get(name));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    sent,
    close: () => void server.close(),
  };
}

export const launch = () =>
  chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });

/** A page with nothing cached, and the errors that it throws or logs. */
export async function visit(browser, url: string, options = {}) {
  const errors: unknown[] = [];
  const page = await browser.newPage(options);
  page.on("pageerror", (error) => errors.push(error));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(url);
  return { page, errors };
}

/** A page that has the library, from this address, as `window.sommerfeld`. */
export const pageWith = (
  address = "/dist/browser/index.js",
) => `<!doctype html><link rel="icon" href="data:,">
<button onclick="window.clicks++">Click</button>
<script type="module">import * as sommerfeld from "${address}"; Object.assign(window, { sommerfeld, clicks: 0 });</script>`;
