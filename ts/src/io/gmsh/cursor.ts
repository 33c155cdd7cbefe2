/** A place in a .msh file. It reads the same values from text and from binary, and words the errors. */
import { invalid } from "../../errors.js";
import { describe } from "../../problems/suggest.js";

export interface BinaryLayout {
  littleEndian: boolean;
  /** Of a count or a node's number. */
  sizeBytes: 4 | 8;
}

const [TAB, LF, CR, SPACE, DOLLAR, ZERO] = [..."\t\n\r $0"].map((character) => character.charCodeAt(0));
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const MAX_WORD = 200;
/** Text is decoded this many bytes at a time: word by word is slow, and a whole file may not fit a string. */
const WINDOW = 2 ** 16;
const oneCharacterPerByte = new TextDecoder("latin1");

const isBlank = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= CR);

export class Cursor {
  /** The section being read, without its `$`. */
  section = "";
  /** Set for a binary file, whose headings and names are text all the same. */
  layout?: BinaryLayout;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  #binary?: BinaryLayout;
  #next = 0;
  /** Where the value last read starts. */
  #last = 0;
  #window = { start: 0, text: "" };

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  fail(fault: string, cure = "save the mesh from Gmsh again"): never {
    const place = this.layout ? `byte ${this.#last}` : `line ${this.#line()}`;
    throw invalid("mesh", `${this.section && `$${this.section}, `}${place}: ${fault}; ${cure}`);
  }

  #line(): number {
    let line = 1;
    for (let at = 0; at < this.#last; at++)
      if (this.#bytes[at] === LF || (this.#bytes[at] === CR && this.#bytes[at + 1] !== LF)) line++;
    return line;
  }

  #cutShort(what: string): never {
    this.fail(`the file ends where ${what} should follow`, "it is cut short, so copy or save it again");
  }

  /** Skips blanks, and tells whether any text follows them. */
  hasMore(): boolean {
    while (this.#next < this.#bytes.length && isBlank(this.#bytes[this.#next])) this.#next++;
    return this.#next < this.#bytes.length;
  }

  word(what: string): string {
    if (!this.hasMore()) this.#cutShort(what);
    this.#last = this.#next;
    const limit = Math.min(this.#bytes.length, this.#last + MAX_WORD);
    while (this.#next < limit && !isBlank(this.#bytes[this.#next])) this.#next++;
    if (this.#next > this.#window.start + this.#window.text.length) {
      const text = oneCharacterPerByte.decode(this.#bytes.subarray(this.#last, this.#last + WINDOW));
      this.#window = { start: this.#last, text };
    }
    const word = this.#window.text.slice(this.#last - this.#window.start, this.#next - this.#window.start);
    return word.length < MAX_WORD ? word : this.fail(`expected ${what}, got ${describe(word)}`);
  }

  restOfLine(): Uint8Array {
    const start = this.#next;
    while (this.#next < this.#bytes.length && ![LF, CR].includes(this.#bytes[this.#next])) this.#next++;
    return this.#bytes.subarray(start, this.#next);
  }

  /** In text, a node or an element ends its line. This finds a lost or added number where it happens. */
  endLine(what: string): void {
    if (this.#binary) return;
    while (this.#bytes[this.#next] === SPACE || this.#bytes[this.#next] === TAB) this.#next++;
    if (this.#next < this.#bytes.length && !isBlank(this.#bytes[this.#next]))
      this.fail(`${what} here or on the line before has the wrong count of numbers`);
  }

  /** In a binary file, the values from the next line to the end of the section are binary. */
  startData(): void {
    if (!this.layout) return;
    this.restOfLine();
    if (this.#bytes[this.#next++] === CR)
      this.fail("the file is binary, but its line ends were changed as if it were text", "copy it unchanged");
    this.#binary = this.layout;
  }

  endSection(): void {
    this.#binary = undefined;
    const end = `$End${this.section}`;
    const word = this.word(end);
    if (word !== end) this.fail(`expected ${end} after all that the section counts, got ${describe(word)}`);
    this.section = "";
  }

  /** Goes to the section's closing word without reading what precedes it, which may be binary. */
  skipData(): void {
    const end = Array.from(`$End${this.section}`, (character) => character.charCodeAt(0));
    const bytes = this.#bytes;
    for (let at = bytes.indexOf(DOLLAR, this.#next); at >= 0; at = bytes.indexOf(DOLLAR, at + 1))
      if (end.every((byte, i) => bytes[at + i] === byte) && isBlank(bytes[at + end.length] ?? LF)) {
        this.#next = at;
        return;
      }
    this.#cutShort(`$End${this.section}`);
  }

  /** Steps over a binary value, and returns its offset. */
  #take(length: number, what: string): number {
    this.#last = this.#next;
    this.#next += length;
    return this.#next <= this.#bytes.length ? this.#last : this.#cutShort(what);
  }

  #textInteger(what: string): number {
    // Most of a file is short runs of digits, which need no string.
    this.hasMore();
    let [at, value] = [this.#next, 0];
    for (; this.#bytes[at] >= ZERO && this.#bytes[at] <= ZERO + 9; at++)
      value = 10 * value + (this.#bytes[at] - ZERO);
    if (at > this.#next && isBlank(this.#bytes[at])) {
      this.#last = this.#next;
      this.#next = at;
      return value;
    }
    const word = this.word(what);
    return /^[-+]?\d+$/.test(word) ? Number(word) : this.fail(`expected ${what}, got ${describe(word)}`);
  }

  /** C's `int`. */
  int(what: string): number {
    return this.#binary
      ? this.#view.getInt32(this.#take(4, what), this.#binary.littleEndian)
      : this.#textInteger(what);
  }

  /** C's `size_t`. */
  size(what: string): number {
    let value: number;
    if (this.#binary) {
      const { sizeBytes, littleEndian } = this.#binary;
      const at = this.#take(sizeBytes, what);
      value = this.#view.getUint32(littleEndian ? at : at + sizeBytes - 4, littleEndian);
      if (sizeBytes === 8) value += 2 ** 32 * this.#view.getUint32(littleEndian ? at + 4 : at, littleEndian);
    } else value = this.#textInteger(what);
    return Number.isSafeInteger(value) && value >= 0
      ? value
      : this.fail(`expected ${what}, from 0 to 2^53 - 1, got ${describe(value)}`);
  }

  /** A count of items with at least `values` numbers each. The rest of the file must have room for them. */
  count(items: string, values: number): number {
    const count = this.size(`the number of ${items}`);
    if (count * values * (this.#binary ? 4 : 2) > this.#bytes.length - this.#next)
      this.fail(
        `the rest of the file is too short for ${count} ${items}`,
        "it is cut short or damaged, so copy or save it again",
      );
    return count;
  }

  coordinate(): number {
    let found: number | string;
    if (this.#binary) found = this.#view.getFloat64(this.#take(8, "a coordinate"), this.#binary.littleEndian);
    else found = this.word("a coordinate");
    const value = typeof found === "number" || DECIMAL.test(found) ? Number(found) : Number.NaN;
    return Number.isFinite(value) ? value : this.fail(`expected a finite coordinate, got ${describe(found)}`);
  }

  /** Steps over real numbers that are not used, and so may be infinite. */
  skipReals(count: number, what: string): void {
    if (this.#binary) this.#take(8 * count, what);
    else for (let i = 0; i < count; i++) this.word(what);
  }

  dimension(): number {
    const dimension = this.int("a dimension");
    return dimension >= 0 && dimension <= 3
      ? dimension
      : this.fail(`expected a dimension from 0 to 3, got ${dimension}`);
  }
}
