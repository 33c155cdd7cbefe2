/** Matrices as lists of entries, the form in which every device reaches the engine. */
import type { Entries } from "../../backend/wire.js";

export class EntryList {
  length = 0;
  /** The row, column, real part and imaginary part of each entry in turn. */
  data: Float64Array;

  constructor(capacity = 16) {
    this.data = new Float64Array(4 * Math.max(capacity, 16));
  }

  /** Zeros are left out. */
  add(row: number, column: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    const at = 4 * this.length++;
    if (at === this.data.length) {
      const larger = new Float64Array(2 * at);
      larger.set(this.data);
      this.data = larger;
    }
    this.data[at] = row;
    this.data[at + 1] = column;
    this.data[at + 2] = re;
    this.data[at + 3] = im;
  }

  forEach(visit: (row: number, column: number, re: number, im: number) => void): void {
    for (let at = 0; at < 4 * this.length; at += 4)
      visit(this.data[at], this.data[at + 1], this.data[at + 2], this.data[at + 3]);
  }

  largest(): number {
    let most = 0;
    for (let at = 0; at < 4 * this.length; at += 4)
      most = Math.max(most, Math.abs(this.data[at + 2]), Math.abs(this.data[at + 3]));
    return most;
  }

  /** With its values divided by `unit`. */
  toWire(unit: number): Entries {
    const part = (offset: number, factor: number): Float64Array => {
      const values = new Float64Array(this.length);
      for (let i = 0; i < this.length; i++) values[i] = this.data[4 * i + offset] * factor;
      return values;
    };
    let real = true;
    for (let at = 3; real && at < 4 * this.length; at += 4) real = this.data[at] === 0;
    return {
      rows: part(0, 1),
      columns: part(1, 1),
      re: part(2, 1 / unit),
      im: real ? new Float64Array() : part(3, 1 / unit),
    };
  }
}

export interface DeviceLead {
  size: number;
  /** With both of each Hermitian pair. */
  cell: EntryList;
  hopping: EntryList;
  coupling: EntryList;
}

export interface Device {
  size: number;
  /** One of each Hermitian pair. */
  hamiltonian: EntryList;
  leads: DeviceLead[];
  /** Of each orbital. */
  positions?: Positions;
}

export type Positions = Record<"x" | "y" | "z", Float64Array>;
