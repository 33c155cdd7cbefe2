/** Sommerfeld inside a server: many solves at once, and the example of a service. */
import { spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { start } from "./support/processes.js";
import { diode, expectRelative } from "./support/solving.js";
import { barrier, transmission } from "./support/sweeps.js";

const endless = { ...barrier, layers: diode(), bias: { from: 0, to: 0.3, points: 10_000 } };

/** Fifty solves that take minutes are all under way while the event loop turns a hundred times. */
const CROWD = `
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setTimeout } from "node:timers/promises";
import { solve } from "sommerfeld";
const [backend, quick, endless] = JSON.parse(process.argv[1]);
const threads = () => readdirSync("/proc/self/task").length;
await solve(quick, { backend });
const [before, controllers] = [threads(), Array.from({ length: 50 }, () => new AbortController())];
let [most, settled] = [0, 0];
const solves = controllers.map(({ signal }) => solve(endless, { backend, signal }).catch(() => {}).finally(() => settled++));
for (let turn = 0; turn < 100; turn++, await setTimeout(1)) most = Math.max(most, threads());
const settledEarly = settled;
for (const controller of controllers) controller.abort();
await Promise.all(solves);
const results = await Promise.all(controllers.map(() => solve(quick, { backend })));
const transmissions = results.map(({ points }) => points[0].spectrum.transmission[0]);
console.log(JSON.stringify({ added: most - before, cores: availableParallelism(), settledEarly, transmissions }));`;

test.runIf(process.platform === "linux").each(["native", "wasm"])(
  "fifty solves at once share a pool of threads, and the event loop goes on (%s)",
  (backend) => {
    const input = JSON.stringify([backend, barrier, { ...endless, bias: { ...endless.bias, points: 3000 } }]);
    const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", CROWD, input], {
      encoding: "utf8",
    });
    expect(stderr).toBe("");
    const { added, cores, settledEarly, transmissions } = JSON.parse(stdout);
    expect(settledEarly).toBe(0);
    // A thread for each job whose turn it is, and one for each core in the pool of their parallel parts.
    expect(added).toBeLessThanOrEqual(4 * cores + cores);
    expect(transmissions).toHaveLength(50);
    for (const found of transmissions) expectRelative(found, transmission(2), 1e-6);
  },
);

async function service(limits: object) {
  const server = start(process.execPath, ["examples/service.mjs"], {
    env: { PORT: "0", HOST: undefined, ...limits },
  });
  onTestFinished(() => void server.stop());
  const [origin] = await server.prints(/http:\/\/127\.0\.0\.1:\d+(?=\n)/);
  const post = (body: unknown, signal?: AbortSignal) =>
    fetch(`${origin}/solve`, {
      method: "POST",
      body: typeof body === "string" ? body : JSON.stringify(body),
      signal,
    });
  return { server, post };
}

test("the service solves, refuses what is bad, large or too many, and frees its place when the client leaves", async () => {
  const { server, post } = await service({ MAX_BYTES: "2000", MAX_SOLVES: "1", MAX_SECONDS: "600" });
  expectRelative(
    (await (await post(barrier)).json()).points[0].spectrum.transmission[0],
    transmission(2),
    1e-6,
  );
  expect(await (await post({ ...barrier, bais: 1 })).json()).toMatchObject({ field: "bais" });
  expect([(await post("{")).status, (await post(" ".repeat(2001))).status]).toEqual([400, 413]);

  const controller = new AbortController();
  const both = [0, 1].map(() => post(endless, controller.signal));
  expect((await Promise.race(both)).status).toBe(503);
  controller.abort();
  await Promise.allSettled(both);
  await server.prints(/POST 499/);
  expect((await post(barrier)).status).toBe(200);
});

test("the service gives up on a problem that takes too long", async () => {
  const { post } = await service({ MAX_SECONDS: "0.1" });
  expect((await post(endless)).status).toBe(504);
});
