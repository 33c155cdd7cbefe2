/** A device given by its matrices. They can be huge, so they are checked here in plain loops, not by the schema. */
import { invalid } from "../../errors.js";
import { phrase } from "../fields.js";
import { type ComplexConstant, complexNumber, complexValue } from "../sheet.js";
import { describe } from "../suggest.js";
import { validate } from "../validate.js";
import { type Device, type DeviceLead, EntryList } from "./entries.js";

export const ELEMENT = { what: "a matrix element", min: -1e100, max: 1e100 };
/** Partners that differ by this part of their size are taken as conjugate. */
export const ROUNDING = 1e-12;

export type Entry = readonly [row: number, column: number, value: ComplexConstant];
export type DenseMatrix = readonly (readonly ComplexConstant[])[];

export interface Matrices {
  hamiltonian: { size: number; entries: readonly Entry[] };
  leads?: readonly { cell: DenseMatrix; hopping: DenseMatrix; coupling: readonly Entry[] }[];
}

const elementSchema = complexNumber(ELEMENT);
const fits = (part: unknown): part is number => typeof part === "number" && Math.abs(part) <= ELEMENT.max;

function add(list: EntryList, row: number, column: number, value: unknown, field: () => string): void {
  const { re, im } = (value ?? {}) as Record<string, unknown>;
  if (fits(value)) list.add(row, column, value, 0);
  else if (fits(re) && fits(im)) list.add(row, column, re, im);
  else list.add(row, column, ...complexValue(validate(elementSchema, value, field()), ELEMENT, field()));
}

export function sparse(
  entries: readonly unknown[],
  sizes: [number, number],
  names: [string, string],
  field: string,
): EntryList {
  const list = new EntryList(entries.length);
  for (let i = 0; i < entries.length; i++) {
    const entry = entries[i];
    if (!Array.isArray(entry) || entry.length !== 3)
      throw invalid(`${field}[${i}]`, `expected [${names.join(", ")}, value], got ${describe(entry)}`);
    for (let k = 0; k < 2; k++) {
      if (Number.isInteger(entry[k]) && entry[k] >= 0 && entry[k] < sizes[k]) continue;
      throw invalid(
        `${field}[${i}][${k}]`,
        `${describe(entry[k])} is out of range; give the ${names[k]} as a whole number from 0 to ${sizes[k] - 1}`,
      );
    }
    add(list, entry[0], entry[1], entry[2], () => `${field}[${i}][2]`);
  }
  return list;
}

function dense(rows: DenseMatrix, size: number, field: string): EntryList {
  const list = new EntryList();
  if (rows.length !== size)
    throw invalid(field, `has ${rows.length} rows, and the cell ${size}; give one row for each orbital`);
  for (const [i, row] of rows.entries()) {
    if (!Array.isArray(row) || row.length !== size)
      throw invalid(
        `${field}[${i}]`,
        `expected a row of ${size}, each ${phrase(ELEMENT)}, got ${describe(row)}`,
      );
    for (let j = 0; j < size; j++) if (row[j] !== 0) add(list, i, j, row[j], () => `${field}[${i}][${j}]`);
  }
  return list;
}

/** Calls `visit` on each entry with the one before it in the same place, or in the mirrored one too; -1 if none. */
function eachWithTwin(
  { data, length }: EntryList,
  size: number,
  mirrored: boolean,
  visit: (at: number, twin: number) => void,
): void {
  const key = (at: number, which: number): number =>
    mirrored && data[at] > data[at + 1] ? data[at + 1 - which] : data[at + which];
  const [heads, next, seen] = [
    new Int32Array(size).fill(-1),
    new Int32Array(length),
    new Int32Array(size).fill(-1),
  ];
  for (let i = length - 1; i >= 0; i--) {
    next[i] = heads[key(4 * i, 0)];
    heads[key(4 * i, 0)] = i;
  }
  for (let first = 0; first < size; first++) {
    for (let i = heads[first]; i >= 0; i = next[i]) {
      const twin = seen[key(4 * i, 1)];
      visit(4 * i, twin >= 0 && key(twin, 0) === first ? twin : -1);
      seen[key(4 * i, 1)] = 4 * i;
    }
  }
}

function repeated(field: string, row: number, column: number): Error {
  return invalid(field, `gives [${row}, ${column}] twice; add the two into one entry`);
}

/** One of each pair. A partner may be given, and must be if `whole`; it must be the conjugate. */
function hermitian(list: EntryList, size: number, field: string, whole: boolean): EntryList {
  const [{ data }, partners, slack] = [list, new Uint8Array(list.length), ROUNDING * list.largest()];
  const fail = (at: number): never => {
    const [row, column] = [data[at], data[at + 1]];
    const cure =
      row === column
        ? `make [${row}, ${row}] real`
        : `make [${column}, ${row}] the complex conjugate of [${row}, ${column}]${whole ? "" : ", or leave one out"}`;
    throw invalid(field, `is not Hermitian; ${cure}`);
  };
  eachWithTwin(list, size, true, (at, twin) => {
    if (data[at] === data[at + 1] && Math.abs(data[at + 3]) > slack) fail(at);
    if (twin < 0) return;
    if (data[twin] === data[at] || partners[twin / 4]) throw repeated(field, data[at], data[at + 1]);
    if (Math.abs(data[at + 2] - data[twin + 2]) + Math.abs(data[at + 3] + data[twin + 3]) > slack) fail(twin);
    [partners[twin / 4], partners[at / 4]] = [1, 2];
  });
  const half = new EntryList(list.length);
  for (let at = 0; at < 4 * list.length; at += 4) {
    const diagonal = data[at] === data[at + 1];
    if (whole && !diagonal && !partners[at / 4] && Math.abs(data[at + 2]) + Math.abs(data[at + 3]) > slack)
      fail(at);
    if (partners[at / 4] < 2) half.add(data[at], data[at + 1], data[at + 2], diagonal ? 0 : data[at + 3]);
  }
  return half;
}

export function withPartners(half: EntryList): EntryList {
  const whole = new EntryList(2 * half.length);
  half.forEach((row, column, re, im) => {
    whole.add(row, column, re, im);
    if (row !== column) whole.add(column, row, re, -im);
  });
  return whole;
}

export function deviceOf({ hamiltonian: { size, entries }, leads = [] }: Matrices): Device {
  const field = "hamiltonian.entries";
  const lead = (given: (typeof leads)[number], index: number): DeviceLead => {
    const [width, name] = [given.cell.length, `leads[${index}]`];
    const coupling = sparse(
      given.coupling,
      [width, size],
      ["lead's orbital", "device's orbital"],
      `${name}.coupling`,
    );
    eachWithTwin(coupling, Math.max(width, size), false, (at, twin) => {
      if (twin >= 0) throw repeated(`${name}.coupling`, coupling.data[at], coupling.data[at + 1]);
    });
    const cell = withPartners(
      hermitian(dense(given.cell, width, `${name}.cell`), width, `${name}.cell`, true),
    );
    return { size: width, cell, hopping: dense(given.hopping, width, `${name}.hopping`), coupling };
  };
  return {
    size,
    hamiltonian: hermitian(sparse(entries, [size, size], ["row", "column"], field), size, field, false),
    leads: leads.map(lead),
  };
}

/** The plain data that `deviceOf` reads. */
export function matricesOf({ size, hamiltonian, leads }: Device): Required<Matrices> {
  const listed = (list: EntryList): Entry[] => {
    const entries: Entry[] = [];
    list.forEach((row, column, re, im) => void entries.push([row, column, im === 0 ? re : { re, im }]));
    return entries;
  };
  const square = (list: EntryList, width: number): DenseMatrix => {
    const rows = Array.from({ length: width }, () => new Array<ComplexConstant>(width).fill(0));
    for (const [row, column, value] of listed(list)) rows[row][column] = value;
    return rows;
  };
  return {
    hamiltonian: { size, entries: listed(hamiltonian) },
    leads: leads.map((lead) => ({
      cell: square(lead.cell, lead.size),
      hopping: square(lead.hopping, lead.size),
      coupling: listed(lead.coupling),
    })),
  };
}
