/** A benchmark row: two ways to the same answer. */

export interface Side {
  /** Does the work once. If it runs in another process, it returns the seconds that it took there. */
  run(): Promise<unknown>;
  /** Timed runs. */
  runs: number;
}

export interface Row {
  name: string;
  against: string;
  threads: number;
  /** The least `other / ours` that the project aims for. */
  target?: number;
  /** Checks that both sides reach the stated accuracy, which also warms them up. */
  prepare(): Promise<{ ours: Side; other: Side; remark?(): string }>;
}

export function checkAgreement(
  what: string,
  ours: ArrayLike<number>,
  other: ArrayLike<number>,
  accuracy: number,
): void {
  if (ours.length !== other.length) throw new Error(`${what}: ${ours.length} values against ${other.length}`);
  for (let i = 0; i < ours.length; i++) {
    if (!(Math.abs(ours[i] - other[i]) <= accuracy * Math.abs(other[i]))) {
      throw new Error(`${what}: ${ours[i]} against ${other[i]} at ${i} misses the accuracy ${accuracy}`);
    }
  }
}

export function tenTimes(run: Side["run"]): Side["run"] {
  return async () => {
    for (let i = 0; i < 10; i++) await run();
  };
}
