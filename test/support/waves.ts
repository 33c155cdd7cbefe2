import type { WavepacketProblem } from "sommerfeld";

export type Packet = Omit<WavepacketProblem, "kind">;

export const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

/** The table of a potential or mass that is `values[j]` up to `ends[j]`. */
export function layered(from: number, ends: number[], values: number[]) {
  return {
    x: [from, ...ends.flatMap((end) => [end, end])].slice(0, -1),
    values: values.flatMap((value) => [value, value]),
  };
}
