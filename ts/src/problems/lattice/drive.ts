/** The weights of a lattice's alternating drive. */
import type { LatticeDrive } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import type { ComplexArray } from "../common.js";
import { expand } from "../range.js";
import { type ComplexConstant, complexValue } from "../sheet.js";
import { compile } from "./build/terms.js";
import { type Device, EntryList } from "./entries.js";
import { ELEMENT, sparse } from "./matrices.js";
import type { LatticeProblem } from "./schema.js";

type Drive = NonNullable<LatticeProblem["drive"]>;

/** One value for each of `count` leads or orbitals; zeros if none are given. */
export function oneEach(
  values: ArrayLike<ComplexConstant> | undefined,
  count: number,
  what: string,
  field: string,
): ComplexArray {
  if (values && values.length !== count)
    throw invalid(field, `has ${values.length} values; give one for each of the ${count} ${what}`);
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; values && i < count; i++)
    [re[i], im[i]] = complexValue(values[i], ELEMENT, `${field}[${i}]`);
  return { re, im };
}

function siteWeights(sites: Drive["sites"] = 0, { size, positions }: Device): EntryList {
  const [field, weights] = ["drive.sites", new EntryList()];
  if (typeof sites === "object" && "length" in sites) {
    const { re, im } = oneEach(sites, size, "orbitals", field);
    for (let i = 0; i < size; i++) weights.add(i, i, re[i], im[i]);
    return weights;
  }
  // Without positions, a formula must be a constant.
  const scope = { x: 0, y: 0, z: 0 };
  const constant = positions ? undefined : complexValue(sites, ELEMENT, field);
  const weight = constant ? () => constant : compile(sites, 1, scope, field);
  for (let i = 0; i < size; i++) {
    if (positions) [scope.x, scope.y, scope.z] = [positions.x[i], positions.y[i], positions.z[i]];
    const [re, im] = weight();
    weights.add(i, i, re, im);
  }
  return weights;
}

export function driveOf(drive: Drive, device: Device, unit: number): LatticeDrive {
  const frequencies = expand(drive.photonEnergy, "drive.photonEnergy").map((energy) => energy / unit);
  const bonds = sparse(drive.bonds ?? [], [device.size, device.size], ["start", "end"], "drive.bonds");
  if (bonds.length > 0 && frequencies.includes(0))
    throw invalid(
      "drive.bonds",
      "a constant induced field has no steady response; keep photonEnergy above 0",
    );
  return {
    frequencies,
    leads: oneEach(drive.leads, device.leads.length, "leads", "drive.leads"),
    sites: siteWeights(drive.sites, device).toWire(1),
    bonds: bonds.toWire(1),
  };
}
