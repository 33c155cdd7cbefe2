/** A wave packet on a barrier, followed until 99% of it has left the window. */
import { type ComplexArray, solve, type WavepacketProblem, type WavepacketResult } from "sommerfeld";
import { distance } from "../../test/support/spectral.js";
import { runPeer } from "../peers/python.js";
import { type Row, tenTimes } from "../row.js";

const ACCURACY = 1e-8;
const [FROM, TO, DURATION] = [-10, 6, 12];
/** The smallest box, grid and number of steps found at which the peer reaches the accuracy. */
const BOX = [-62.5, 125, 360, DURATION, 12_000];

const barrier: WavepacketProblem = {
  kind: "wavepacket",
  domain: { x: [FROM, TO] },
  potential: "3*exp(-x^2)",
  initial: { gaussian: { center: -5, width: 0.9, wavenumber: 2.5 } },
  times: DURATION,
  tolerance: ACCURACY,
};

function run(changes: Partial<WavepacketProblem>): Promise<WavepacketResult> {
  return solve({ ...barrier, ...changes }, { backend: "native", threads: 1 });
}

const splitStep: Row = {
  name: "packet-split-step",
  against: `Strang splitting in numpy, both within ${ACCURACY}`,
  threads: 1,
  target: 20,
  async prepare() {
    const peer = (): { x: number[]; re: number[]; im: number[]; seconds: number } =>
      runPeer("split_step.py", BOX, 1);
    const { x, re, im } = peer();
    const inside = (values: number[]): Float64Array =>
      Float64Array.from(values.filter((_, i) => x[i] >= FROM && x[i] <= TO));
    const probes = inside(x);
    const [{ psi: reference, probability }] = (await run({ probes, tolerance: 1e-11 })).frames;
    const found: Record<string, ComplexArray> = {
      ours: (await run({ probes })).frames[0].psi,
      numpy: { re: inside(re), im: inside(im) },
    };
    if (probability > 0.01) throw new Error(`${probability} of the packet is still inside`);
    for (const [name, psi] of Object.entries(found)) {
      if (!(distance(psi, reference) <= ACCURACY))
        throw new Error(`${name} misses by ${distance(psi, reference)}`);
    }
    return {
      ours: { run: () => run({ probes }), runs: 120 },
      other: { run: async () => peer().seconds, runs: 12 },
    };
  },
};

const scaling: Row = {
  name: "packet-scaling",
  against: "ten runs of a tenth the steps",
  threads: 1,
  target: 0.67,
  async prepare() {
    const steps = (count: number) => () =>
      run({ times: 0.02 * count, method: { degree: 8, spacing: 1, stages: 3, step: 0.02 } });
    return { ours: { run: steps(100_000), runs: 3 }, other: { run: tenTimes(steps(10_000)), runs: 3 } };
  },
};

export const packetRows: Row[] = [splitStep, scaling];
