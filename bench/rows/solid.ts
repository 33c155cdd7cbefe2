/** A dielectric ball against NGSolve, from the geometry to the answer. Both sides are checked by Mie's series. */
import { execFileSync } from "node:child_process";
import { type ScatteringProblem, solve } from "sommerfeld";
import { sphere } from "../../ts/src/papers/exact/spheres.js";
import { runPeer } from "../peers/python.js";
import { checkAgreement, type Row } from "../row.js";

const [THREADS, INDEX, ACCURACY] = [2, 2, 1e-3];
const OPTIONS = { backend: "native", threads: THREADS } as const;
/** The first is timed. The others show that no side meets one number by luck. */
const WAVENUMBERS = [2, 1.8, 2.2];

interface Candidate {
  values: number[];
  seconds: number;
  order: number;
  unknowns: number;
  threads: number;
  megabytes: number;
}

function ball(wavenumber: number): ScatteringProblem {
  return {
    kind: "scattering",
    physics: "maxwell",
    shapes: [{ sphere: { radius: 1 }, index: INDEX }],
    wavenumber,
    incident: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } },
    probes: [],
    farField: [],
    tolerance: ACCURACY,
  };
}

async function ours(wavenumber: number): Promise<number> {
  return (await solve(ball(wavenumber), OPTIONS)).points[0].crossSection?.extinction ?? Number.NaN;
}

/** Of a process that does nothing else. */
function ourMegabytes(): number {
  const program = `import { solve } from "sommerfeld";
    await solve(${JSON.stringify(ball(WAVENUMBERS[0]))}, ${JSON.stringify(OPTIONS)});
    console.log(process.resourceUsage().maxRSS / 1024);`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", program], { encoding: "utf8" }));
}

export const solidRows: Row[] = [
  {
    name: "maxwell-sphere",
    against: `NGSolve with curved edge elements and a PML, both within ${ACCURACY}`,
    threads: THREADS,
    target: 2,
    async prepare() {
      const structure = { layers: [{ radius: 1, a: 1, b: INDEX ** 2 }] };
      const exact = WAVENUMBERS.map((k) => sphere(structure, "maxwell", k).crossSection.extinction);
      // NGSolve's own threads call OpenBLAS, which therefore gets one.
      const peer = (wavenumbers: number[]): Candidate[] =>
        runPeer<Candidate[]>("ngsolve_sphere.py", [THREADS, INDEX, ...wavenumbers], 1, "ngsolve");
      const fastest = (): Candidate => peer(WAVENUMBERS.slice(0, 1)).sort((a, b) => a.seconds - b.seconds)[0];
      const [{ values, order, unknowns, megabytes }] = peer(WAVENUMBERS);
      const own: number[] = [];
      for (const k of WAVENUMBERS) own.push(await ours(k));
      checkAgreement("NGSolve", values, exact, ACCURACY);
      checkAgreement("Sommerfeld", own, exact, ACCURACY);
      const error = ([value]: number[]): string => Math.abs(value / exact[0] - 1).toExponential(1);
      return {
        ours: { run: () => solve(ball(WAVENUMBERS[0]), OPTIONS), runs: 9 },
        other: { run: async () => fastest().seconds, runs: 3 },
        remark: () =>
          `error ${error(own)} against ${error(values)} (order ${order}, ${unknowns} unknowns); peak memory ${ourMegabytes().toFixed(0)} MB against ${megabytes.toFixed(0)} MB`,
      };
    },
  },
];
