/** How soon the playground redraws under a slider, and how evenly it animates, in headless Chromium. */
import type { AddressInfo } from "node:net";
import { chromium, type Page } from "playwright-core";
import { ensureChromium } from "../scripts/lib/programs.js";
import { serveSite } from "../ts/src/cli/serve.js";
import { findSite } from "../ts/src/cli/site.js";

const STEPS = { warming: 10, timed: 60 };
const FILM_SECONDS = 6;
const SETTLED = '.results[aria-busy="false"]:not(:has(figure.outdated)) figure svg';

/** In the page: resolves with the milliseconds from the next key to the end of the frame that paints a new curve. */
const WATCH_REDRAW = `window.redrawn = new Promise((resolve) => {
  const card = document.querySelector('svg[aria-label="Transmission"]').parentElement;
  addEventListener("keydown", ({ timeStamp }) => {
    new MutationObserver((_, observer) => {
      observer.disconnect();
      requestAnimationFrame(() => scheduler.postTask(() => resolve(performance.now() - timeStamp), { priority: "user-blocking" }));
    }).observe(card, { childList: true });
  }, { once: true, capture: true });
}), null`;

/** In the page: the milliseconds between those frames in which the wave's curve has changed. */
const WATCH_FILM = `new Promise((resolve) => {
  const times = [];
  let shown;
  requestAnimationFrame(function look(now) {
    const curve = document.querySelector('.frames[aria-label="line"] path').getAttribute("d");
    if (curve !== shown) times.push(now);
    shown = curve;
    if (now - times[0] < ${1000 * FILM_SECONDS}) requestAnimationFrame(look);
    else resolve(times.slice(1).map((time, n) => time - times[n]));
  });
})`;

/** `pause` is the milliseconds from a redraw to the next key. */
async function redraws(page: Page, pause: number): Promise<number[]> {
  const times: number[] = [];
  await page.getByRole("slider").first().focus();
  for (let step = 0; step < STEPS.warming + STEPS.timed; step++) {
    await page.evaluate(WATCH_REDRAW);
    await page.keyboard.press(step < (STEPS.warming + STEPS.timed) / 2 ? "ArrowRight" : "ArrowLeft");
    times.push(await page.evaluate<number>("window.redrawn"));
    await page.waitForTimeout(pause);
  }
  return times.slice(STEPS.warming);
}

function print(name: string, times: number[], target: string): void {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, high, most] = [0.5, 0.95, 1].map((share) =>
    sorted[Math.round(share * (sorted.length - 1))].toFixed(1),
  );
  console.log(
    `${name.padEnd(27)}median ${median} ms, 95% within ${high} ms, longest ${most} ms, of ${times.length} (${target})`,
  );
}

const server = await serveSite(findSite("dist"), [0]);
const browser = await chromium.launch({
  executablePath: ensureChromium(),
  args: ["--disable-gpu", "--disable-quic"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const open = async (example: string): Promise<void> => {
    await page.goto("about:blank");
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/#example=${example}`);
    await page.locator(SETTLED).first().waitFor();
  };
  // The second also solves for a map of the local density of states at every step.
  for (const example of ["coupled-wells", "double-barrier"]) {
    await open(example);
    print(`${example}, moving`, await redraws(page, 0), "target 50 ms");
    print(`${example}, from rest`, await redraws(page, 400), "target 50 ms");
  }
  await open("barrier");
  print("packet's frames", await page.evaluate<number[]>(WATCH_FILM), "a 60 Hz screen takes 16.7 ms");
} finally {
  await browser.close();
  server.close();
}
