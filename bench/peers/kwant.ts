/** Devices that Kwant and Sommerfeld both solve. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type LatticeBuild, type LatticeProblem, solve } from "sommerfeld";
import { runPeer } from "./python.js";

/** A rough strip between two clean leads, which each side builds in its own way. */
export interface Strip {
  device: "square" | "honeycomb";
  /** Its length, its width and perhaps a magnetic field. */
  sizes: number[];
}

export type Job = (Strip | Pick<LatticeProblem, "hamiltonian" | "leads">) & {
  energies: number[];
};

function stripBuild({ device, sizes: [length, width, magneticField] }: Strip): LatticeBuild {
  const leads = [-1, 1].map((way) => ({ direction: [way, 0], onsite: 0 }));
  return {
    lattice: device,
    shape: { x: [0, length], y: [0, width] },
    onsite: "0.1*sin(1.3*x*y + 0.7*x*x)",
    magneticField,
    leads,
  };
}

/** All transmissions at all energies, in one list. */
export async function ours({ energies, ...device }: Job): Promise<number[]> {
  const { points, converged } = await solve(
    { kind: "lattice", energies, ...("device" in device ? { build: stripBuild(device) } : device) },
    { backend: "native", threads: 2 },
  );
  if (!converged) throw new Error("our transmissions did not converge");
  return points.flatMap(({ transmission }) => transmission.flatMap((row) => [...row]));
}

/** The tables that a script prints for a job, as one list. */
export function askKwant(script: string, job: object): { values: number[]; seconds: number } {
  const folder = mkdtempSync(join(tmpdir(), "sommerfeld-"));
  try {
    writeFileSync(join(folder, "job.json"), JSON.stringify(job));
    const { tables, seconds } = runPeer<{ tables: number[][][]; seconds: number }>(
      script,
      [join(folder, "job.json")],
      1,
      "mumps",
    );
    return { values: tables.flat(2), seconds };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const theirs = (job: Job): ReturnType<typeof askKwant> => askKwant("kwant_devices.py", job);

/** Throws if it exceeds 1e-8. */
export function difference(name: string, first: number[], second: number[]): number {
  const largest =
    first.length === second.length
      ? Math.max(...first.map((value, i) => Math.abs(value - second[i])))
      : Number.NaN;
  if (!(largest <= 1e-8)) throw new Error(`${name}: the transmissions differ from Kwant's by ${largest}`);
  return largest;
}
