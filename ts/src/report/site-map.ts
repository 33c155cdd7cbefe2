/** Figures over the sites of a lattice, seen along z. */
import * as Plot from "@observablehq/plot";
import type { Device, Positions } from "../problems/lattice/entries.js";
import { lineFigure, PALETTE, tick } from "./lines.js";
import { extent, type Figure, short } from "./view.js";

/** More marks than these are merged into the squares of a grid. */
const MAX_MARKS = { dots: 6000, arrows: 900 };

interface Mark {
  x: number;
  y: number;
  values: number[];
}

export class SiteMap {
  readonly #x: [number, number];
  readonly #y: [number, number];
  readonly #size: [number, number];
  /** The pixels in a unit of length, along either axis. */
  readonly #pixels: number;

  constructor(readonly positions: Positions) {
    [this.#x, this.#y] = [extent(positions.x), extent(positions.y)];
    this.#size = [this.#x[1] - this.#x[0], this.#y[1] - this.#y[0]];
    this.#pixels = Math.min(440 / this.#size[0], 270 / this.#size[1], 1e100);
  }

  /** One mark for each position, with the sums there; if those are too many, the means over squares. */
  #merged(values: Float64Array[], most: number): { marks: Mark[]; pitch: number } {
    const [width, height] = this.#size;
    const group = (marks: Iterable<Mark>, size: number, mean: boolean): Mark[] => {
      const groups = new Map<string, Mark & { count: number }>();
      for (const { x, y, values } of marks) {
        const [i, j] = [Math.round((x - this.#x[0]) / size), Math.round((y - this.#y[0]) / size)];
        const found = groups.get(`${i},${j}`) ?? {
          x: this.#x[0] + i * size,
          y: this.#y[0] + j * size,
          values: values.map(() => 0),
          count: 0,
        };
        for (const [k, value] of values.entries()) found.values[k] += value;
        found.count++;
        groups.set(`${i},${j}`, found);
      }
      return [...groups.values()].map((mark) => ({
        ...mark,
        values: mark.values.map((sum) => (mean ? sum / mark.count : sum)),
      }));
    };
    const all = Array.from(this.positions.x, (x, i) => ({
      x,
      y: this.positions.y[i],
      values: values.map((part) => part[i]),
    }));
    const sites = group(all, 1e-7 * (width + height || 1), false);
    const pitchOf = (count: number): number =>
      Math.max(Math.sqrt((width * height) / count), Math.max(width, height) / count) || 1;
    return sites.length > most
      ? { marks: group(sites, pitchOf(most), true), pitch: pitchOf(most) }
      : { marks: sites, pitch: pitchOf(sites.length) };
  }

  /** The frame keeps lengths true. */
  #figure(title: string, caption: string, marks: Plot.Markish[], color?: Plot.ScaleOptions): Figure {
    const domain = ([low, high]: number[], span: number): number[] =>
      [-1, 1].map((side) => (low + high + (side * span) / this.#pixels) / 2);
    const axes = {
      x: { label: "x", tickFormat: tick, domain: domain(this.#x, 476) },
      y: { label: "y", tickFormat: tick, domain: domain(this.#y, 288) },
    };
    return { title, caption, plot: { ...axes, color, marks } };
  }

  lattice({ hamiltonian, leads }: Device): Figure {
    const [{ x, y }, { marks, pitch }] = [this.positions, this.#merged([], MAX_MARKS.dots)];
    const bonds = new Map<string, number[]>();
    if (hamiltonian.length < 4 * MAX_MARKS.dots)
      hamiltonian.forEach(
        (i, j) => void bonds.set(`${x[i]},${y[i]},${x[j]},${y[j]}`, [x[i], y[i], x[j], y[j]]),
      );
    const contacts = leads.map(({ coupling }) => {
      const touched = new Map<string, number[]>();
      coupling.forEach((_, i) => void touched.set(`${x[i]},${y[i]}`, [x[i], y[i]]));
      return [...touched.values()];
    });
    const color = (lead: number): string => PALETTE[lead % PALETTE.length];
    const figure = this.#figure("The lattice", "", [
      Plot.link([...bonds.values()], { x1: "0", y1: "1", x2: "2", y2: "3", stroke: "#b8bfc7" }),
      Plot.dot(marks, { x: "x", y: "y", r: Math.min(0.2 * pitch * this.#pixels, 5), fill: "#59636e" }),
      ...contacts.map((sites, lead) =>
        Plot.dot(sites, { r: Math.min(Math.max(0.4 * pitch * this.#pixels, 2), 7), fill: color(lead) }),
      ),
    ]);
    return { ...figure, legend: leads.map((_, lead) => ({ label: `lead ${lead}`, color: color(lead) })) };
  }

  field(title: string, values: Float64Array): Figure {
    const { marks, pitch } = this.#merged([values], MAX_MARKS.dots);
    if (this.#y[0] === this.#y[1])
      return lineFigure(title, { x: "x", y: "Per site" }, [
        { label: "", x: marks.map(({ x }) => x), y: marks.map(({ values }) => values[0]) },
      ]);
    const top = marks.reduce((most, { values }) => Math.max(most, values[0]), 0);
    const dots = [
      Plot.dot(marks, {
        x: "x",
        y: "y",
        r: Math.min(0.6 * pitch * this.#pixels, 14),
        fill: ({ values }: Mark) => values[0],
      }),
    ];
    return this.#figure(title, `From 0 (dark) to ${short(top)} (bright) per site.`, dots, {
      scheme: "viridis",
      domain: [0, top || 1],
    });
  }

  /** `currents` flow along the bonds `from` one orbital `to` another. */
  flow(
    title: string,
    { from, to }: { from: Float64Array; to: Float64Array },
    currents: Float64Array,
  ): Figure {
    const components = [this.positions.x, this.positions.y].map((axis) => {
      const sums = new Float64Array(axis.length);
      for (const [b, current] of currents.entries())
        for (const end of [from[b], to[b]]) sums[end] += current * (axis[to[b]] - axis[from[b]]);
      return sums;
    });
    const { marks, pitch } = this.#merged(components, MAX_MARKS.arrows);
    const size = ({ values }: Mark): number => Math.hypot(...values);
    const top = marks.reduce((most, mark) => Math.max(most, size(mark)), 0);
    const angle = ({ values: [u, v] }: Mark): number => (Math.atan2(u, v) * 180) / Math.PI;
    const figure = this.#figure(title, "Arrows grow with the current.", [
      Plot.dot(marks, { x: "x", y: "y", r: 0.8, fill: "#b8bfc7" }),
      Plot.vector(
        marks.filter((mark) => size(mark) > 0.05 * top),
        { x: "x", y: "y", rotate: angle, length: size, stroke: PALETTE[0], strokeWidth: 1.1 },
      ),
    ]);
    return {
      ...figure,
      plot: {
        ...figure.plot,
        length: { domain: [0, top || 1], range: [0, Math.min(1.3 * pitch * this.#pixels, 30)] },
      },
    };
  }
}
