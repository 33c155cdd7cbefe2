/** NumPy's .npy files, in version 1.0 of the format. */
import { invalid } from "../errors.js";
import type { ComplexArray } from "../problems/common.js";

/** The format's name and version. The header's length follows in two bytes. */
const MAGIC = "\x93NUMPY\x01\x00";
/** The data start at a multiple of this. */
const ALIGNMENT = 64;

/** The last index of `shape` runs fastest through `values`, as in C. */
export function toNpy(values: Float64Array | ComplexArray, shape: readonly number[]): Uint8Array {
  const parts = values instanceof Float64Array ? [values] : [values.re, values.im];
  if (!shape.every((length) => Number.isInteger(length) && length >= 0))
    throw invalid("shape", `expected whole numbers from 0, got [${shape.join(", ")}]`);
  const size = shape.reduce((product, length) => product * length, 1);
  for (const { length } of parts)
    if (length !== size)
      throw invalid("values", `has ${length} numbers; give ${size} for the shape [${shape.join(", ")}]`);

  const tuple = shape.length === 1 ? `(${shape[0]},)` : `(${shape.join(", ")})`;
  const header = `{'descr': '${parts.length === 1 ? "<f8" : "<c16"}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const lead = MAGIC.length + 2;
  const start = ALIGNMENT * Math.ceil((lead + header.length + 1) / ALIGNMENT);
  const bytes = new Uint8Array(start + 8 * parts.length * size);
  bytes.set(Array.from(`${`${MAGIC}\0\0${header}`.padEnd(start - 1)}\n`, (letter) => letter.charCodeAt(0)));
  const view = new DataView(bytes.buffer);
  view.setUint16(MAGIC.length, start - lead, true);
  for (const [p, part] of parts.entries())
    for (let i = 0; i < size; i++) view.setFloat64(start + 8 * (parts.length * i + p), part[i], true);
  return bytes;
}
