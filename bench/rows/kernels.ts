/** The sweeps over sites and energies, timed through `solve`. */
import { type HeterostructurePoint, type SolveOptions, solve } from "sommerfeld";
import { transmission } from "../baseline/chain.js";
import { chain, density, FERMI_LEVEL, LENGTH, problem } from "../baseline/double-barrier.js";
import { checkAgreement, type Row, type Side, tenTimes } from "../row.js";

const SITES = 1000;
const ENERGIES = 100_000;
const ONE_THREAD: SolveOptions = { backend: "native", threads: 1 };

async function spectrum(
  options: SolveOptions,
  sites = SITES,
  points = ENERGIES,
): Promise<HeterostructurePoint["spectrum"]> {
  const result = await solve({ ...problem(sites), energies: { from: 0.001, to: 0.5, points } }, options);
  return result.points[0].spectrum;
}

/** Checked against the baseline on at most `ENERGIES` of its energies. */
async function checkedSpectrum(options: SolveOptions, sites = SITES, points = ENERGIES): Promise<Side> {
  const found = await spectrum(options, sites, points);
  const stride = (sites * points) / (SITES * ENERGIES);
  const sample = (values: Float64Array): Float64Array => values.filter((_, i) => i % stride === 0);
  // Rounding grows as 1/h².
  checkAgreement(
    "transmission",
    sample(found.transmission),
    transmission(chain(sites), sample(found.energy)),
    1e-14 * sites ** 2,
  );
  return { run: () => spectrum(options, sites, points), runs: 60 / stride };
}

function againstBaseline(name: string, options: SolveOptions, target: number): Row {
  return {
    name,
    against: "the same recursion in TypeScript",
    threads: 1,
    target,
    async prepare() {
      const [{ energy }, sites] = [await spectrum(options), chain(SITES)];
      return {
        ours: await checkedSpectrum(options),
        other: { run: async () => transmission(sites, energy), runs: 6 },
      };
    },
  };
}

function scaling(name: string, sites: number, points: number): Row {
  return {
    name,
    against: "ten runs of a tenth the size",
    threads: 1,
    target: 0.83,
    async prepare() {
      const small = await checkedSpectrum(ONE_THREAD);

      return {
        ours: { ...(await checkedSpectrum(ONE_THREAD, sites, points)), runs: 6 },
        other: { run: tenTimes(small.run), runs: 6 },
      };
    },
  };
}

const banded: Row = {
  name: "banded-native",
  against: "the same banded solves in TypeScript",
  threads: 1,
  target: 15,
  async prepare() {
    const { method, ...device } = problem(SITES);
    const filled = {
      ...device,
      fermiLevel: FERMI_LEVEL,
      energies: 0.1,
      probes: { from: 0, to: LENGTH, points: SITES },
    };
    const ours = async (): Promise<Float64Array | undefined> =>
      (await solve({ ...filled, method: { ...method, energyNodes: ENERGIES } }, ONE_THREAD)).points[0].profile
        .density;
    const other = async (): Promise<Float64Array> => density(SITES, ENERGIES);
    checkAgreement("density", (await ours()) ?? [], await other(), 1e-6);
    return { ours: { run: ours, runs: 24 }, other: { run: other, runs: 6 } };
  },
};

export const kernelRows: Row[] = [
  againstBaseline("rgf-native", ONE_THREAD, 15),
  againstBaseline("rgf-wasm", { backend: "wasm" }, 5),
  {
    name: "rgf-threads",
    against: "one thread",
    threads: 2,
    target: 1.7,
    prepare: async () => ({
      ours: await checkedSpectrum({ backend: "native", threads: 2 }),
      other: await checkedSpectrum(ONE_THREAD),
    }),
  },
  banded,
  scaling("scaling-sites", 10 * SITES, ENERGIES),
  scaling("scaling-energies", SITES, 10 * ENERGIES),
];
