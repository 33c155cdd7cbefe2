/** A sweep at work: each point comes from the store, or is solved and stored before it is given out. */
import * as z from "zod";
import type { Host } from "../backend/backend.js";
import { optionFields } from "../connection.js";
import { invalid, SommerfeldError } from "../errors.js";
import { count, expecting, record } from "../problems/fields.js";
import { validate } from "../problems/validate.js";
import { asFinished } from "./as-finished.js";
import { copy } from "./copy.js";
import { LocalSolver } from "./local.js";
import { Plan } from "./plan.js";
import type { Platform, Solver, Store, Subject } from "./platform.js";
import { type Linker, Problems } from "./problems.js";
import { Tally } from "./tally.js";
import type { Outcome, SweepOptions, SweepPoint } from "./types.js";

export const concurrencyField: z.ZodOptional<z.ZodNumber> = count(
  "a number of points",
  1,
  100_000,
).optional();

const optionsSchema = record({
  ...optionFields,
  store: z
    .union([z.string().min(1), z.literal(false)], expecting("a name, or false to keep nothing"))
    .optional(),
  concurrency: concurrencyField,
  shard: record({ index: count("a shard's number", 1, 1e6), count: count("a number of shards", 1, 1e6) })
    .refine(
      (shard) => shard.index <= shard.count,
      "there is no such shard; its number runs from 1 to their count",
    )
    .optional(),
  queue: z.string("expected a URL such as redis://host:6379").optional(),
});

/** Milliseconds that points may keep the thread, when they fail without any wait. */
const MAX_STRETCH = 20;

/** What the command line adds. */
export interface Hooks {
  link?: Linker;
  onNotice?: (notice: string) => void;
  /** Whether a failure in the store stands, instead of being tried again. */
  keepFailures?: boolean;
}

/** A sweep whose points are all in its store. */
export interface FinishedSweep {
  plan: Plan;
  tally: Tally;
  /** Of its points, in order. A shard has only some of the plan's. */
  indexAt(place: number): number;
  /** Nothing if it belongs to another shard. */
  read(index: number): Promise<SweepPoint | undefined>;
}

export class Run {
  /** Of this shard. */
  readonly count: number;
  /** Of the last pass that came to its end. */
  tally?: Tally;
  #rested = performance.now();

  constructor(
    readonly problems: Problems,
    readonly options: SweepOptions,
    readonly store: Store | undefined,
    readonly openSolver: (points: number, onNotice: (notice: string) => void) => Promise<Solver>,
    readonly hooks: Hooks,
  ) {
    const { index = 1, count: shards = 1 } = options.shard ?? {};
    this.count = Math.floor((problems.plan.size - index) / shards) + 1;
  }

  #indexAt(place: number): number {
    const { index = 1, count: shards = 1 } = this.options.shard ?? {};
    return index - 1 + place * shards;
  }

  #point(index: number, { result, failure }: Outcome, resumed: boolean): SweepPoint {
    const values = copy(this.problems.plan.valuesAt(index)) as SweepPoint["values"];
    return { index, values, resumed, ...(result ? { result } : { failure }) };
  }

  async #settle(index: number, solver: Solver): Promise<SweepPoint> {
    const task = await this.problems.taskAt(index);
    const stored = await this.store?.get(task.key);
    if (stored && (stored.result || this.hooks.keepFailures)) return this.#point(index, stored, true);
    const outcome = "failure" in task ? { failure: task.failure } : await solver.solve(task);
    const point = this.#point(index, outcome, false);
    if (!stored || outcome.failure?.message !== stored.failure?.message)
      await this.store?.put(task.key, { values: point.values, ...outcome });
    if (outcome.failure && performance.now() - this.#rested > MAX_STRETCH) {
      await new Promise((resume) => setTimeout(resume));
      this.#rested = performance.now();
    }
    return point;
  }

  async *points(): AsyncGenerator<SweepPoint, void, void> {
    const { signal, onProgress } = this.options;
    const tally = new Tally(this.problems.plan.outputs);
    const report = (stage = `${tally.count} of ${this.count} points`): void =>
      onProgress?.({ fraction: this.count > 0 ? tally.count / this.count : 1, stage });
    report();
    const solver = await this.openSolver(this.count, this.hooks.onNotice ?? report);
    try {
      for await (const point of asFinished({
        count: this.count,
        window: solver.window,
        signal,
        start: (place) => this.#settle(this.#indexAt(place), solver),
        stop: () => solver.close(),
      })) {
        tally.add(point);
        report();
        yield point;
      }
      this.tally = tally;
    } finally {
      await this.store?.release();
    }
  }

  /** The points that are not in the store. */
  async missing(): Promise<number[]> {
    const indices: number[] = [];
    for (let place = 0; place < this.count; place++) {
      const { key } = await this.problems.taskAt(this.#indexAt(place));
      if (!(await this.store?.get(key))) indices.push(this.#indexAt(place));
    }
    return indices;
  }

  async finished(): Promise<FinishedSweep> {
    const { store, problems } = this;
    if (!store)
      throw invalid("options.store", "the table and the report are read from the store; give it a name");
    if (!this.tally) for await (const _ of this.points());
    const tally = this.tally as Tally;
    if (!this.options.shard) tally.refuseAbsentOutputs();
    return {
      plan: problems.plan,
      tally,
      indexAt: (place) => this.#indexAt(place),
      read: async (index) => {
        this.options.signal?.throwIfAborted();
        if ((index - this.#indexAt(0)) % (this.options.shard?.count ?? 1) !== 0) return undefined;
        const stored = await store.get((await problems.taskAt(index)).key);
        if (stored) return this.#point(index, stored, true);
        throw new SommerfeldError(
          "internal",
          `point ${index} is no longer in the store; run the sweep again`,
        );
      },
    };
  }
}

export async function openRun(
  plan: unknown,
  given: SweepOptions,
  host: Host,
  platform: Platform,
  hooks: Hooks = {},
): Promise<Run> {
  const options = validate(optionsSchema, given, "options");
  const { signal, queue, shard, concurrency } = options;
  signal?.throwIfAborted();
  for (const name of ["backend", "threads"] as const)
    if (queue !== undefined && options[name] !== undefined)
      throw invalid(`options.${name}`, "has no effect with a queue; give it to the workers instead");
  const problems = await Problems.of(new Plan(plan), hooks.link ?? (async (problem) => problem));
  if (queue !== undefined && problems.hasFunctions)
    throw invalid(
      "options.queue",
      "a function cannot be sent to a worker; write it as a formula or as samples",
    );
  const subject: Subject = { identity: problems.identity, problem: problems.base, shard };
  const store = options.store === false ? undefined : await platform.openStore(options.store, subject);
  const openSolver: Run["openSolver"] = async (points, onNotice) =>
    queue === undefined
      ? new LocalSolver(host, options, points)
      : platform.openQueue(queue, subject, concurrency, onNotice);
  return new Run(problems, options, store, openSolver, hooks);
}
