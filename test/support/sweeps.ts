import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { SweepPoint } from "sommerfeld";
import { expect } from "vitest";
import { expectRelative, flat } from "./solving.js";

/** A square barrier at one energy, which takes a millisecond and has a closed form. */
export const barrier = {
  kind: "heterostructure",
  layers: [flat(1), flat(2, 0.3), flat(1)],
  energies: 0.1,
  probes: 0,
} as const;
export const WIDTH = "layers[1].thickness";
export const HEIGHT = "layers[1].bandEdge";
export const widths = (points: number) => ({ [WIDTH]: { from: 1, to: 3, points } });
export const thousand = {
  problem: barrier,
  grid: { ...widths(40), [HEIGHT]: { from: 0.2, to: 0.44, points: 25 } },
};

/** ħ²/2m in eV nm², for the mass of `flat`. */
const KINETIC = 0.0380998211 / 0.067;

export function transmission(width: number, height = 0.3, energy = 0.1) {
  const decay = Math.sqrt((height - energy) / KINETIC);
  return 1 / (1 + (height * Math.sinh(decay * width)) ** 2 / (4 * energy * (height - energy)));
}

/** Each point exactly once, with the transmission of its own width and height. Returns them in order. */
export function expectBarriers(points: SweepPoint[], count: number) {
  const sorted = points.toSorted((a, b) => a.index - b.index);
  expect(sorted.map(({ index }) => index)).toEqual([...Array(count).keys()]);
  for (const { values, result } of sorted)
    expectRelative(
      result.points[0].spectrum.transmission[0],
      transmission(values[WIDTH], values[HEIGHT]),
      1e-6,
    );
  return sorted;
}

export async function all<Item>(items: AsyncIterable<Item>) {
  const found: Item[] = [];
  for await (const item of items) found.push(item);
  return found;
}

export const csvOf = async (run: { csv(): AsyncIterable<string> }) => (await all(run.csv())).join("");

/** The rows of a table without quoted cells, by column name. */
export function rowsOf(csv: string) {
  const [columns, ...rows] = csv
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
}

export const linesOf = (stdout: string) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

export const pointFiles = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".points"))
    .sort()
    .map((name) => join(folder, name));
