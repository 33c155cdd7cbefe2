import { type Layer, type Problem, type Result, solve } from "sommerfeld";
import { describe, expect } from "vitest";

type Kind = Problem["kind"];
export type Device = Omit<Problem<"heterostructure">, "kind">;

function solvers(backend: "native" | "wasm") {
  const attempt =
    <K extends Kind>(kind: K) =>
    (problem: Omit<Problem<K>, "kind">) =>
      solve({ ...problem, kind } as unknown as Problem, { backend }) as Promise<Result<K>>;
  const run =
    <K extends Kind>(kind: K) =>
    async (problem: Omit<Problem<K>, "kind">) => {
      const result = await attempt(kind)(problem);
      expect(result.converged, JSON.stringify(result.warnings)).toBe(true);
      return result;
    };
  return {
    backend,
    attempt: attempt("heterostructure"),
    run: run("heterostructure"),
    point: async (device: Device) => (await run("heterostructure")(device)).points[0],
    attemptDevice: attempt("device"),
    runDevice: run("device"),
    attemptPacket: attempt("wavepacket"),
    runPacket: run("wavepacket"),
    attemptBeam: attempt("beam"),
    runBeam: run("beam"),
    attemptTransient: attempt("transient"),
    runTransient: run("transient"),
    runLattice: run("lattice"),
    attemptAntenna: attempt("antenna"),
    runAntenna: run("antenna"),
    attemptScattering: attempt("scattering"),
    runScattering: run("scattering"),
    attemptResonances: attempt("resonances"),
    runResonances: run("resonances"),
  };
}

/** Declares a suite once for each back end. A `run` and `point` insist on convergence; an `attempt` does not. */
export function onBothBackends(name: string, suite: (tools: ReturnType<typeof solvers>) => void) {
  describe.each(["native", "wasm"] as const)(`${name} (%s)`, (backend) => suite(solvers(backend)));
}

export const flat = (thickness: number, bandEdge = 0, mass = 0.067) => ({ thickness, bandEdge, mass });
export const gaAs = (thickness: number, doping = 0): Layer => ({ thickness, material: "GaAs", doping });
export const alGaAs = (thickness: number, doping = 0): Layer => ({
  thickness,
  material: "Al0.3Ga0.7As",
  doping,
});
export const diode = (barrier = 4) => [
  gaAs(40, 1e18),
  gaAs(10),
  alGaAs(barrier),
  gaAs(5),
  alGaAs(barrier),
  gaAs(10),
  gaAs(40, 1e18),
];

export function expectRelative(actual: number | undefined, expected: number, tolerance: number) {
  expect(
    Math.abs((actual ?? Number.NaN) / expected - 1),
    `${actual} against ${expected}`,
  ).toBeLessThanOrEqual(tolerance);
}

export function expectWithin(actual: number | undefined, expected: number, tolerance: number) {
  expect(Math.abs((actual ?? Number.NaN) - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance,
  );
}

export function maxDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  expect(a.length).toBe(b.length);
  return Array.from(a).reduce((max, value, i) => Math.max(max, Math.abs(value - b[i])), 0);
}

export function trapezoid(x: ArrayLike<number>, y: ArrayLike<number>) {
  return Array.from(x).reduce(
    (sum, position, i) => (i ? sum + ((position - x[i - 1]) * (y[i] + y[i - 1])) / 2 : 0),
    0,
  );
}

/** The root of a function that changes sign once between `low` and `high`. */
export function bisect(f: (x: number) => number, low: number, high: number) {
  let [a, b] = [low, high];
  for (let i = 0; i < 100; i++) {
    if (f((a + b) / 2) * f(low) > 0) a = (a + b) / 2;
    else b = (a + b) / 2;
  }
  return a;
}
