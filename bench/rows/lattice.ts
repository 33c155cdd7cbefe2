/** Transmissions at 50 energies, from building the device on. */
import { difference, type Job, ours, type Strip, theirs } from "../peers/kwant.js";
import type { Row } from "../row.js";

function latticeRow(name: string, strip: Strip, [from, to]: number[], target: number): Row {
  const job: Job = {
    ...strip,
    energies: Array.from({ length: 50 }, (_, i) => from + ((to - from) * i) / 49),
  };
  return {
    name,
    against: "Kwant with MUMPS in two processes",
    threads: 2,
    target,
    async prepare() {
      const found = await ours(job);
      const other = async (): Promise<number> => {
        const { values, seconds } = theirs(job);
        difference(name, found, values);
        return seconds;
      };
      return { ours: { run: () => ours(job), runs: 6 }, other: { run: other, runs: 1 } };
    },
  };
}

export const latticeRows: Row[] = [
  latticeRow("lattice-square", { device: "square", sizes: [199, 199] }, [-3.9, -0.1], 3),
  latticeRow("lattice-wire", { device: "square", sizes: [2999, 29] }, [-3.9, -0.1], 10),
  latticeRow("lattice-graphene", { device: "honeycomb", sizes: [199.5, 108] }, [0.02, 0.9], 3),
];
