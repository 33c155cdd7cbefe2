import { type BeamProblem, solve, type WavepacketProblem } from "sommerfeld";
import { describe, expect } from "vitest";

export type Packet = Omit<WavepacketProblem, "kind">;
export type Beam = Omit<BeamProblem, "kind">;

function solvers(backend: "native" | "wasm") {
  const insist = <R extends { converged: boolean; warnings: unknown }>(result: R) => {
    expect(result.converged, JSON.stringify(result.warnings)).toBe(true);
    return result;
  };
  const attempt = (packet: Packet) => solve({ ...packet, kind: "wavepacket" }, { backend });
  const attemptBeam = (beam: Beam) => solve({ ...beam, kind: "beam" }, { backend });
  return {
    backend,
    attempt,
    attemptBeam,
    run: (packet: Packet) => attempt(packet).then(insist),
    runBeam: (beam: Beam) => attemptBeam(beam).then(insist),
  };
}

/** Declares a suite once for each back end. `run` and `runBeam` insist on convergence. */
export function wavesOnBothBackends(name: string, suite: (tools: ReturnType<typeof solvers>) => void) {
  describe.each(["native", "wasm"] as const)(`${name} (%s)`, (backend) => suite(solvers(backend)));
}

export const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

/** The table of a potential or mass that is `values[j]` up to `ends[j]`. */
export function layered(from: number, ends: number[], values: number[]) {
  return {
    x: [from, ...ends.flatMap((end) => [end, end])].slice(0, -1),
    values: values.flatMap((value) => [value, value]),
  };
}
