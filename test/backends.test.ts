import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type HeterostructureProblem, type Progress, solve } from "sommerfeld";
import { expect, onTestFinished, test } from "vitest";
import { diode, flat, gaAs, onBothBackends } from "./support/solving.js";

const kind = "heterostructure";
const quick: HeterostructureProblem = { kind, layers: diode(), bias: [0.1, 0.2] };
const slow: HeterostructureProblem = {
  kind,
  layers: [gaAs(300, 1e18), ...diode(), gaAs(300, 1e18)],
  bias: { from: 0, to: 0.3, points: 3000 },
};
const problems: HeterostructureProblem[] = [
  quick,
  { ...quick, layers: diode(25), localDensityOfStates: [0.1, 0.2], scatteringStates: 0.3 },
  { ...quick, tolerance: 1e-3, method: { scheme: "negf-elements" } },
  {
    kind,
    layers: [flat(40), flat(5, 0.2), flat(40)],
    fermiLevel: 0.05,
    energies: { from: 0, to: 1, points: 20_001 },
    method: { scheme: "numerov", intervals: 850, energyNodes: 9000 },
  },
];

test.each(problems)(
  "native and WebAssembly give the same bits, on any number of threads (%#)",
  async (problem) => {
    const native = await solve(problem, { threads: 1 });
    expect(native.backend).toBe("native");
    expect(await solve(problem, { threads: 3 })).toEqual(native);
    expect(await solve({ ...problem, method: native.method }, { backend: "wasm" })).toEqual({
      ...native,
      backend: "wasm",
    });
  },
);

test("without the addon, Node falls back to WebAssembly, and the process then ends by itself", () => {
  const folder = mkdtempSync(join(tmpdir(), "sommerfeld-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync("dist", join(folder, "dist"), { recursive: true, filter: (path) => !path.endsWith("native") });
  cpSync("package.json", join(folder, "package.json"));
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  const script = `import { solve } from "sommerfeld";
    const problem = ${JSON.stringify(quick)};
    console.log((await solve(problem)).backend, await solve(problem, { backend: "native" }).catch((error) => error.code));`;
  const { stdout, status } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: folder,
    encoding: "utf8",
    timeout: 60_000,
  });
  expect([stdout, status]).toEqual(["wasm backend-unavailable\n", 0]);
});

onBothBackends("running", ({ backend }) => {
  test("progress rises from 0 to 1 while the event loop turns", async () => {
    const fractions: number[] = [];
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    await solve(
      { ...quick, bias: { from: 0, to: 0.2, points: 11 } },
      { backend, onProgress: ({ fraction }) => fractions.push(fraction) },
    );
    clearInterval(timer);
    expect(new Set(fractions).size).toBeGreaterThan(10);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    expect(turns).toBeGreaterThan(3);
  });

  test("aborting rejects with the reason, running or queued, and the next solve works", async () => {
    const controller = new AbortController();
    const onProgress = ({ fraction }: Progress) => fraction > 0 && controller.abort();
    const outcomes = await Promise.allSettled(
      Array.from({ length: 5 }, () => solve(slow, { backend, signal: controller.signal, onProgress })),
    );
    expect(outcomes.map((outcome) => outcome.status === "rejected" && outcome.reason.name)).toEqual(
      Array(5).fill("AbortError"),
    );
    await expect(solve(quick, { backend, signal: AbortSignal.abort("early") })).rejects.toBe("early");
    expect((await solve(quick, { backend })).converged).toBe(true);
  });

  test("an error in the listener stops the solve", async () => {
    const onProgress = ({ fraction }: Progress) => {
      if (fraction > 0) throw new Error("listener");
    };
    await expect(solve(slow, { backend, onProgress })).rejects.toThrow("listener");
  });

  test("concurrent solves each get their own result", async () => {
    const heights = Array.from({ length: 12 }, (_, i) => 0.05 * i);
    const results = await Promise.all(
      heights.map((height) =>
        solve({ kind, layers: [flat(1), flat(3, height), flat(1)], probes: 2 }, { backend }),
      ),
    );
    expect(results.map(({ points }) => points[0].profile.bandEdge[0])).toEqual(heights);
  });
});

test.each(["native", "wasm"] as const)(
  "a fault inside the %s engine is a typed error, and the next solve works",
  async (name) => {
    // Validation lets no such request through, so this goes under the public API.
    const { nodeHost } = await import("../dist/backend/host-node.js");
    const { decodeReply, encodeRequest } = await import("../dist/backend/codec.js");
    const { request } = (await import("../dist/problems/kinds.js")).prepare(quick);
    const broken = encodeRequest({
      heterostructure: { ...request.heterostructure, joints: new Float64Array() },
    });
    const reply = nodeHost
      .backend(name)
      .open({ threads: 2, memory: 1e9, onProgress: () => {} })
      .run(broken, "layered");
    await expect(reply.then(decodeReply)).rejects.toMatchObject({
      name: "SommerfeldError",
      code: "internal",
    });
    expect((await solve(quick, { backend: name })).converged).toBe(true);
  },
);
