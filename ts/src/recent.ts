/** Remembers the values of the latest few keys. */
export class Recent<Value> {
  readonly #values = new Map<string, Value>();
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  get(key: string, make: () => Value): Value {
    const value = this.#values.get(key) ?? make();
    // A map keeps the order of insertion.
    this.#values.delete(key);
    this.#values.set(key, value);
    if (this.#values.size > this.#count) this.#values.delete([...this.#values.keys()][0]);
    return value;
  }
}
