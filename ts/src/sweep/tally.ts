/** What is kept of the points as they pass: counts, a few examples, and the columns of the table. */
import { invalid, type SommerfeldError } from "../errors.js";
import { formatPath } from "../io/field-path.js";
import type { Warning } from "../problems/common.js";
import type { Result } from "../problems/kinds.js";
import { defaultOutputs } from "./default-outputs.js";
import { missOf, type Output } from "./outputs.js";
import type { SweepPoint } from "./types.js";

/** The points that share a kind of failure or warning, worded for the first of them. */
interface Trouble {
  count: number;
  index: number;
  message: string;
  failed: boolean;
}

const MAX_TROUBLES = 20;

export class Tally {
  count = 0;
  resumed = 0;
  failed = 0;
  /** Of those that failed, for their input. */
  invalid = 0;
  unconverged = 0;
  /** The largest estimate of the points that converged. */
  error = 0;
  /** The first point that has a result. */
  firstSolved?: number;
  readonly #troubles = new Map<string, Trouble>();
  readonly #asked?: Output[];
  /** The outputs that no result has had so far, with the reason. */
  readonly #absent: Map<Output, SommerfeldError | undefined>;
  /** Each with the first point that has it and its place there, which orders them however the points arrive. */
  readonly #found = new Map<string, Output & { index: number; place: number }>();

  constructor(outputs?: Output[]) {
    this.#asked = outputs;
    this.#absent = new Map(outputs?.map((output) => [output, undefined]));
  }

  #note(code: string, index: number, message: string, failed: boolean): void {
    const known = this.#troubles.get(code);
    if (!known && this.#troubles.size === MAX_TROUBLES) return;
    const first = known && known.index < index ? known : { index, message };
    this.#troubles.set(code, { ...first, failed, count: (known?.count ?? 0) + 1 });
  }

  #findOutputs(result: Result, index: number): void {
    for (const output of this.#absent.keys()) {
      const miss = missOf(result, output.pattern);
      const error = miss && invalid(formatPath(["outputs", output.name]), miss.reason);
      if (miss?.certain) throw error;
      if (error) this.#absent.set(output, error);
      else this.#absent.delete(output);
    }
    if (this.#asked) return;
    for (const [place, output] of defaultOutputs(result).entries()) {
      const path = formatPath(output.pattern);
      if (index < (this.#found.get(path)?.index ?? Infinity))
        this.#found.set(path, { ...output, index, place });
    }
  }

  /** Throws if the point shows that an output is mistyped. */
  add({ index, result, failure, resumed }: SweepPoint): void {
    this.count++;
    if (resumed) this.resumed++;
    if (failure) {
      this.failed++;
      if (failure.code === "invalid-input") this.invalid++;
      this.#note(`${failure.code} ${failure.field}`, index, failure.message, true);
      return;
    }
    this.firstSolved = Math.min(index, this.firstSolved ?? index);
    if (result.converged) this.error = Math.max(this.error, result.error);
    else this.unconverged++;
    for (const [code, message] of new Map(result.warnings.map((warning) => [warning.code, warning.message])))
      this.#note(code, index, message, false);
    this.#findOutputs(result, index);
  }

  refuseAbsentOutputs(): void {
    for (const error of this.#absent.values()) if (error) throw error;
  }

  get outputs(): Output[] {
    return this.#asked ?? [...this.#found.values()].sort((a, b) => a.index - b.index || a.place - b.place);
  }

  get warnings(): Warning[] {
    return [...this.#troubles]
      .sort(([, a], [, b]) => Number(b.failed) - Number(a.failed) || a.index - b.index)
      .map(([code, { count, index, message, failed }]) => ({
        code: failed ? "point-failed" : code,
        message: `Point ${index}${count > 1 ? ` and ${count - 1} more` : ""}${failed ? " failed" : ""}: ${message}`,
      }));
  }

  get status(): string {
    const converged = this.count - this.failed - this.unconverged;
    const parts = [
      `${converged} of ${this.count} points converged${converged > 0 ? `, estimated error at most ${this.error.toExponential(1)}` : ""}`,
      this.unconverged > 0 && `${this.unconverged} NOT CONVERGED`,
      this.failed > 0 && `${this.failed} FAILED`,
    ];
    return parts.filter(Boolean).join("; ");
  }
}
