/** A dielectric disc against NGSolve, from the geometry to the answer. Both sides are checked by Bessel series. */
import { solve } from "sommerfeld";
import { abs, type Complex, complex, sub } from "../../ts/src/papers/exact/complex.js";
import { type Cylinder, cylinder, cylinderResonances } from "../../ts/src/papers/exact/cylinders.js";
import { runPeer } from "../peers/python.js";
import type { Row } from "../row.js";

const THREADS = 2;
const OPTIONS = { backend: "native", threads: THREADS } as const;

/** Ten vacuum wavelengths across the disc. */
const WAVENUMBER = 10 * Math.PI;
/** A sunflower over r ≤ 1.05. */
const PROBES = Array.from({ length: 64 }, (_, i): [number, number] => {
  const [r, angle] = [1.05 * Math.sqrt((i + 0.5) / 64), i * Math.PI * (3 - Math.sqrt(5))];
  return [r * Math.cos(angle), r * Math.sin(angle)];
});
/** At index 2 it holds ten modes, of the orders ±3, ±6, ±1, ±4 and ±7. */
const WINDOW: Record<"re" | "im", [number, number]> = { re: [3.8, 4.9], im: [-0.3, 0] };

interface DiscProblem {
  name: string;
  index: number;
  accuracy: number;
  /** The script's problem and the numbers that define it. */
  peer: [string, number[]];
  exact(disc: Cylinder): Complex[];
  /** What an error is measured against. */
  unit(exact: Complex): number;
  ours(index: number, tolerance: number): Promise<Complex[]>;
}

interface Candidate {
  values: Complex[];
  seconds: number;
  order: number;
  unknowns: number;
  threads: number;
}

function discRow({ name, index, accuracy, peer: [problem, numbers], exact, unit, ours }: DiscProblem): Row {
  return {
    name,
    against: `NGSolve with curved elements and a PML, both within ${accuracy}`,
    threads: THREADS,
    target: 2,
    async prepare() {
      const reference = exact({ layers: [{ radius: 1, a: 1, b: index ** 2 }] });
      const error = (values: Complex[]): number =>
        values.length === reference.length
          ? Math.max(...reference.map((value, i) => abs(sub(values[i], value)) / unit(value)))
          : Number.POSITIVE_INFINITY;
      const fastest = (): Candidate => {
        // NGSolve's own threads call OpenBLAS, which therefore gets one.
        const all = runPeer<Candidate[]>(
          "ngsolve_disc.py",
          [problem, THREADS, index, ...numbers],
          1,
          "ngsolve",
        );
        const [best] = all
          .filter(({ values }) => error(values) <= accuracy)
          .sort((a, b) => a.seconds - b.seconds);
        if (!best) throw new Error(`${name}: NGSolve misses by ${all.map(({ values }) => error(values))}`);
        return best;
      };
      const { values, order, unknowns, threads } = fastest();
      const ourError = error(await ours(index, accuracy));
      if (!(ourError <= accuracy)) throw new Error(`${name}: Sommerfeld misses by ${ourError}`);
      return {
        ours: { run: () => ours(index, accuracy), runs: 15 },
        other: { run: async () => fastest().seconds, runs: 3 },
        remark: () =>
          `error ${ourError.toExponential(1)} against ${error(values).toExponential(1)} (order ${order}, ${unknowns} unknowns, threads: ${threads})`,
      };
    },
  };
}

const scattering = discRow({
  name: "helmholtz-cylinder",
  index: 1.5,
  accuracy: 1e-6,
  peer: ["scattering", [WAVENUMBER, ...PROBES.flat()]],
  exact(disc) {
    const { field } = cylinder(disc, WAVENUMBER);
    return PROBES.map(([x, y]) => field(x, y));
  },
  unit: () => 1,
  async ours(index, tolerance) {
    const { points } = await solve(
      {
        kind: "scattering",
        physics: "tm",
        shapes: [{ circle: { center: [0, 0], radius: 1 }, permittivity: index ** 2 }],
        wavenumber: WAVENUMBER,
        incident: { planeWave: { direction: [1, 0] } },
        probes: PROBES,
        tolerance,
      },
      OPTIONS,
    );
    const { re, im } = points[0].field;
    return PROBES.map((_, i) => complex(re[i], im[i]));
  },
});

const resonances = discRow({
  name: "resonance-disc",
  index: 2,
  accuracy: 1e-8,
  peer: ["resonances", [...WINDOW.re, ...WINDOW.im]],
  exact: (disc) => cylinderResonances(disc, WINDOW),
  unit: abs,
  async ours(index, tolerance) {
    const found = await solve(
      {
        kind: "resonances",
        physics: "tm",
        shapes: [{ circle: { center: [0, 0], radius: 1 }, index }],
        window: WINDOW,
        probes: [[0.5, 0]],
        tolerance,
      },
      OPTIONS,
    );
    return found.resonances.map(({ wavenumber }) => wavenumber);
  },
});

export const frequencyRows: Row[] = [scattering, resonances];
