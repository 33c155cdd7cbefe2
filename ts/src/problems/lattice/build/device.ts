/** The matrices of a device that is cut from a lattice. */
import { validate } from "../../validate.js";
import { type Device, EntryList, type Positions } from "../entries.js";
import { type Matrices, matricesOf } from "../matrices.js";
import { Gauge } from "./gauge.js";
import { Geometry } from "./geometry.js";
import { attach } from "./leads.js";
import { buildSchema, type LatticeBuild } from "./schema.js";
import { Sites } from "./sites.js";
import { orbitalsOf, Terms } from "./terms.js";

/** Even on [-1/2, 1/2). It hangs on the seed and the site alone, so a larger shape keeps the disorder of a smaller. */
function random(seed: number, labels: Int32Array, first: number): number {
  let hash = seed ^ 0x9e3779b9;
  for (let k = 0; k < 5; k++) {
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hash = (hash ^ (hash >>> 16)) + (k < 4 ? labels[first + k] : 0);
  }
  return (hash >>> 0) / 2 ** 32 - 0.5;
}

export function deviceTerms(build: LatticeBuild, geometry: Geometry, root: string): Terms {
  return new Terms(geometry, orbitalsOf(build, geometry), {
    onsite: [build.onsite, `${root}onsite`],
    hopping: [build.hopping, `${root}hopping`],
  });
}

/** `root` is the path of the build within the problem. */
export function buildDevice(build: LatticeBuild, root: string): Device {
  const { seed = 0, disorder = 0, magneticField = 0, leads = [] } = build;
  const geometry = new Geometry(build, root);
  const terms = deviceTerms(build, geometry, root);
  const [{ orbitals, bonds }, gauge] = [terms, new Gauge(magneticField)];
  const sites = new Sites(geometry, build, orbitals, root);
  const [{ labels, positions: r, count }, size] = [sites, sites.count * orbitals];
  const hamiltonian = new EntryList(
    Math.min(size * (1 + Math.ceil(bonds.length / geometry.sites.length)), 2 ** 24),
  );
  const positions: Positions = {
    x: new Float64Array(size),
    y: new Float64Array(size),
    z: new Float64Array(size),
  };
  for (let i = 0; i < count; i++) {
    const scope = {
      x: r[3 * i],
      y: r[3 * i + 1],
      z: r[3 * i + 2],
      site: labels[4 * i + 3],
      random: random(seed, labels, 4 * i),
    };
    terms.addSite(hamiltonian, i, scope, disorder * scope.random);
    for (let b = 0; b < bonds.length; b++) {
      const { cell, from, to, step } = bonds[b];
      const end =
        from === scope.site
          ? sites.find(labels[4 * i] + cell[0], labels[4 * i + 1] + cell[1], labels[4 * i + 2] + cell[2], to)
          : -1;
      if (end >= 0)
        terms.addBond(hamiltonian, b, scope.x, scope.y, scope.z, end, i, gauge.phase(scope.x, scope.y, step));
    }
    for (let orbital = i * orbitals; orbital < (i + 1) * orbitals; orbital++) {
      positions.x[orbital] = scope.x;
      positions.y[orbital] = scope.y;
      positions.z[orbital] = scope.z;
    }
  }
  return {
    size,
    hamiltonian,
    positions,
    leads: leads.map((_, index) => attach({ build, geometry, sites, orbitals, root }, index)),
  };
}

/** The `hamiltonian`, `leads` and `positions` of a lattice problem, to look at or to change before solving. */
export function buildLattice(build: LatticeBuild): Required<Matrices> & { positions: Positions } {
  const device = buildDevice(validate(buildSchema, build), "");
  return { ...matricesOf(device), positions: device.positions as Positions };
}
