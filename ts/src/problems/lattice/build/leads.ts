/** A lead that continues the outermost sites of a device along a lattice vector. */
import { invalid } from "../../../errors.js";
import { type DeviceLead, EntryList } from "../entries.js";
import { withPartners } from "../matrices.js";
import { Gauge } from "./gauge.js";
import { dot, type Geometry, plus, type Vector } from "./geometry.js";
import { shapeOf } from "./regions.js";
import type { LatticeBuild } from "./schema.js";
import type { Sites } from "./sites.js";
import { Terms } from "./terms.js";

const MAX_CELL = 20_000;

export interface Setting {
  build: LatticeBuild;
  geometry: Geometry;
  sites: Sites;
  orbitals: number;
  root: string;
}

interface Site {
  cell: Vector;
  site: number;
}

/** The sites within one period of the outermost. */
function face({ sites }: Setting, period: Vector, has: (x: number, y: number, z: number) => boolean): Site[] {
  const { positions: r, labels, count } = sites;
  const depths = new Float64Array(count);
  let furthest = -Infinity;
  for (let i = 0; i < count; i++) {
    depths[i] = has(r[3 * i], r[3 * i + 1], r[3 * i + 2])
      ? r[3 * i] * period[0] + r[3 * i + 1] * period[1] + r[3 * i + 2] * period[2]
      : -Infinity;
    furthest = Math.max(furthest, depths[i]);
  }
  const [found, least]: [Site[], number] = [[], furthest - (1 - 1e-7) * dot(period, period)];
  for (let i = 0; i < count; i++)
    if (depths[i] > least)
      found.push({ cell: [labels[4 * i], labels[4 * i + 1], labels[4 * i + 2]], site: labels[4 * i + 3] });
  return found;
}

export function attach(setting: Setting, index: number): DeviceLead {
  const { build, geometry, sites, orbitals, root } = setting;
  const [field, { direction: given = [], within, onsite, hopping } = {}] = [
    `${root}leads[${index}]`,
    build.leads?.[index],
  ];
  const direction = geometry.cell(given, `${field}.direction`);
  const period = geometry.position(direction);
  if (dot(period, period) === 0) throw invalid(`${field}.direction`, "is zero; give a step such as [-1, 0]");
  const outermost = face(
    setting,
    period,
    within === undefined ? () => true : shapeOf(within, sites.slack, `${field}.within`).has,
  );
  if (outermost.length === 0)
    throw invalid(
      `${field}.within`,
      "holds no site of the device; move it onto the edge where the lead starts",
    );
  const terms = new Terms(geometry, orbitals, {
    onsite: onsite === undefined ? [build.onsite, `${root}onsite`] : [onsite, `${field}.onsite`],
    hopping: hopping === undefined ? [build.hopping, `${root}hopping`] : [hopping, `${field}.hopping`],
  });

  // A cell is as many periods as the longest bond spans, so that bonds reach only the next one.
  const periods = terms.bonds.reduce(
    (most, { step }) => Math.max(most, Math.ceil(Math.abs(dot(step, period)) / dot(period, period) - 1e-7)),
    1,
  );
  if (periods * outermost.length * orbitals > MAX_CELL)
    throw invalid(field, `has over ${MAX_CELL} orbitals in a cell, too many for the memory; narrow it`);
  const cell = Array.from({ length: periods }, (_, n) =>
    outermost.map(({ cell, site }) => ({ cell: plus(cell, direction, n + 1), site })),
  ).flat();
  cell.sort(
    (a, b) => a.cell[0] - b.cell[0] || a.cell[1] - b.cell[1] || a.cell[2] - b.cell[2] || a.site - b.site,
  );
  const numbers = new Map(cell.map(({ cell, site }, i) => [`${cell},${site}`, i]));

  const [own, onward, coupling] = [new EntryList(), new EntryList(), new EntryList()];
  const [gauge, deviceGauge] = [
    new Gauge(build.magneticField ?? 0, period),
    new Gauge(build.magneticField ?? 0),
  ];
  for (const [i, { cell: here, site }] of cell.entries()) {
    if (sites.find(...here, site) >= 0)
      throw invalid(`${field}.within`, "starts the lead inside the device; move it onto an outer edge");
    const r = geometry.position(here, site);
    terms.addSite(own, i, { x: r[0], y: r[1], z: r[2], site, random: 0 }, 0);
    for (const [b, { cell: offset, from, to, step }] of terms.bonds.entries()) {
      if (from === site) {
        const [end, angle] = [plus(here, offset), gauge.phase(r[0], r[1], step)];
        const [same, next, before] = [0, -periods, periods].map((shift) =>
          numbers.get(`${plus(end, direction, shift)},${to}`),
        );
        if (same !== undefined) terms.addBond(own, b, ...r, same, i, angle);
        if (next !== undefined) terms.addBond(onward, b, ...r, next, i, angle);
        if (before !== undefined)
          terms.addBond(onward, b, ...plus(r, period, periods), i, before, angle, true);
        const inner = sites.find(...end, to);
        if (inner >= 0)
          terms.addBond(
            coupling,
            b,
            ...r,
            i,
            inner,
            deviceGauge.phase(r[0], r[1], step) - gauge.entry(r),
            true,
          );
      }
      const [inner, start] = [
        to === site ? sites.find(...plus(here, offset, -1), from) : -1,
        plus(r, step, -1),
      ];
      if (inner >= 0)
        terms.addBond(
          coupling,
          b,
          ...start,
          i,
          inner,
          deviceGauge.phase(start[0], start[1], step) + gauge.entry(r),
        );
    }
  }
  const [contact, factor] = [new EntryList(), build.leads?.[index].coupling ?? 1];
  coupling.forEach((row, column, re, im) => void contact.add(row, column, factor * re, factor * im));
  return { size: cell.length * orbitals, cell: withPartners(own), hopping: onward, coupling: contact };
}
