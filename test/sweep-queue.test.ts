/** Sweeps over workers, on a Redis that each test starts for itself. */
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Queue } from "bullmq";
import { type SweepPoint, sweep } from "sommerfeld";
import { beforeAll, expect, type TestContext, test } from "vitest";
import { ensureRedis } from "../scripts/lib/redis.js";
import { CLI } from "./support/command.js";
import { type Started, start } from "./support/processes.js";
import { diode } from "./support/solving.js";
import { all, barrier, expectBarriers, linesOf, thousand, WIDTH, widths } from "./support/sweeps.js";

const PASSWORD = "open@sesame";

async function listening() {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, port: (server.address() as AddressInfo).port };
}

/** A Redis with a password on a free port of the loopback, and commands that are stopped with the test. */
async function cluster({ onTestFinished }: TestContext, ...settings: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "sommerfeld-"));
  const { server, port } = await listening();
  await new Promise((closed) => server.close(closed));
  const processes: Started[] = [];
  const launch = async (ready: RegExp, ...args: Parameters<typeof start>) => {
    const started = start(...args);
    processes.push(started);
    await started.prints(ready);
    return started;
  };
  const options = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--dir",
    folder,
    "--save",
    "",
    "--requirepass",
    PASSWORD,
  ];
  const startRedis = () => launch(/Ready to accept/, ensureRedis(), [...options, ...settings]);
  let redis = await startRedis();
  const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const jobs = new Queue("sommerfeld-1", { connection: { host: "127.0.0.1", port, password: PASSWORD } });
  jobs.on("error", () => {});
  onTestFinished(async () => {
    await jobs.close();
    await Promise.all(processes.map((started) => started.stop()));
    rmSync(folder, { recursive: true });
  });
  return {
    folder,
    url,
    jobs,
    worker: (lease = "2") =>
      launch(/taking points/, process.execPath, [
        CLI,
        "worker",
        "--queue",
        url,
        "--lease",
        lease,
        "--threads",
        "2",
      ]),
    async restart() {
      await redis.stop("SIGKILL");
      redis = await startRedis();
    },
  };
}

function node(cwd: string, ...args: string[]) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((done) =>
    execFile(process.execPath, args, { cwd }, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

let local: SweepPoint[];
beforeAll(async () => {
  local = expectBarriers(await all(sweep(thousand, { store: false })), 1000);
});

test.concurrent.for([
  ["with its data", ["--appendonly", "yes"]],
  ["without its data", []],
] as const)(
  "1,000 points over two workers, with one killed and Redis restarted %s, come each once and as they do locally",
  async ([, settings], context) => {
    const { folder, url, jobs, worker, restart } = await cluster(context, ...settings);
    const [victim, survivor] = await Promise.all([worker(), worker()]);
    const store = join(folder, "store");
    const points: SweepPoint[] = [];
    let [killedAt, restarted] = [Infinity, false];
    for await (const point of sweep(thousand, { queue: url, store, concurrency: 100 })) {
      points.push(point);
      if (points.length >= 200 && killedAt === Infinity) {
        // It dies only with a point in hand.
        victim.child.kill("SIGSTOP");
        const busy = (await jobs.getActive()).some((job) =>
          job?.processedBy?.endsWith(`-${victim.child.pid}`),
        );
        victim.child.kill(busy ? "SIGKILL" : "SIGCONT");
        if (busy) killedAt = points.length;
        else await new Promise((resume) => setTimeout(resume, 10));
      }
      if (points.length === killedAt + 150) {
        await restart();
        restarted = true;
      }
    }
    expect(restarted).toBe(true);
    expect(expectBarriers(points, 1000)).toStrictEqual(local);
    const again = expectBarriers(await all(sweep(thousand, { store })), 1000);
    expect(again).toStrictEqual(local.map((point) => ({ ...point, resumed: true })));
    expect(await survivor.stop("SIGTERM")).toBe(0);
    expect(survivor.output()).toMatch(/lost Redis[\s\S]*is back[\s\S]*stopped after \d+ points/);
    expect(survivor.output()).not.toContain("sesame");
  },
);

test.concurrent("the command gets failures and repeated points from a worker, and keeps the password to itself", async (context) => {
  const { folder, url, jobs, worker } = await cluster(context);
  writeFileSync(
    join(folder, "a.json"),
    JSON.stringify({ problem: barrier, grid: { [WIDTH]: [1, 2, 1, -1] } }),
  );
  const sommerfeld = (...args: string[]) => node(folder, CLI, "sweep", "a.json", ...args);
  const [good, wrong, malformed, mistyped] = await Promise.all([
    sommerfeld("--queue", url, "--json", "--out", "out"),
    sommerfeld("--queue", url.replace("open", "shut"), "--json"),
    sommerfeld("--queue", `${url}?password=sesame`, "--json"),
    sommerfeld(`--queu=${url}`),
    worker(),
  ]);
  expect([good.status, wrong.status, malformed.status, mistyped.status]).toEqual([3, 1, 2, 2]);
  expectBarriers(
    linesOf(good.stdout).filter(({ failure }) => failure?.field !== WIDTH),
    3,
  );
  expect(wrong.stderr).toMatch(/cannot use Redis at redis:\/\/127.0.0.1:\d+ \(WRONGPASS/);
  const written = readdirSync(join(folder, "out"), { recursive: true, encoding: "utf8" })
    .filter((name) => /\.(csv|html|json|points)$/.test(name))
    .map((name) => readFileSync(join(folder, "out", name), "latin1"));
  expect(written).toHaveLength(4);
  expect(JSON.stringify([good, wrong, malformed, mistyped, written])).not.toContain("sesame");
  expect(await jobs.getJobCountByTypes("wait", "active", "completed", "failed")).toBe(0);
});

test.concurrent("a worker that is told to stop hands its points back, and an aborted sweep withdraws them", async (context) => {
  const { url, jobs, worker } = await cluster(context);
  const problem = { ...barrier, layers: diode(), bias: { from: 0, to: 0.3, points: 10_000 } };
  const controller = new AbortController();
  const leaving = await worker("600");
  const run = all(
    sweep({ problem, grid: { temperature: [300] } }, { queue: url, store: false, signal: controller.signal }),
  );
  await expect.poll(() => jobs.getActiveCount(), { timeout: 60_000 }).toBe(1);
  expect(await leaving.stop("SIGTERM")).toBe(0);
  expect(await jobs.getJobCounts("wait", "active")).toMatchObject({ wait: 1, active: 0 });
  controller.abort("enough");
  await expect(run).rejects.toBe("enough");
  expect(await jobs.getWaitingCount()).toBe(0);
});

test.concurrent("a server that hangs up, a function and absent packages each give their cure", async ({
  onTestFinished,
}) => {
  const { server, port } = await listening();
  onTestFinished(() => void server.close());
  const options = { queue: `redis://127.0.0.1:${port}`, store: false } as const;
  await expect(all(sweep({ problem: barrier, grid: widths(2) }, options))).rejects.toMatchObject({
    code: "backend-unavailable",
    message: expect.stringContaining("check that it runs"),
  });
  await expect(all(sweep({ problem: barrier, grid: { biasDrop: [() => 0] } }, options))).rejects.toThrow(
    "write it as a formula",
  );

  const script = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
  const hide = script(
    "export const resolve = (name, context, next) => next(/^(bullmq|ioredis)$/.test(name) ? './absent' : name, context)",
  );
  const register = script(`import { register } from "node:module"; register(${JSON.stringify(hide)})`);
  const { status, stderr } = await node(".", "--import", register, CLI, "worker", "--queue", options.queue);
  expect([status, stderr]).toEqual([1, expect.stringContaining("npm install bullmq ioredis")]);
});
