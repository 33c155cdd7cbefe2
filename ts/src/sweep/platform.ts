/** What a sweep needs of its surroundings: a place to keep points, and a way to solve them. */
import type { Change } from "./edit.js";
import type { Outcome, SweepOptions } from "./types.js";

export type Shard = NonNullable<SweepOptions["shard"]>;

/** Digests of the problem, and of the values that it is swept over. */
export interface Identity {
  problem: string;
  values: string;
}

export interface Subject {
  identity: Identity;
  /** Before any field is varied. */
  problem: unknown;
  shard?: Shard;
}

export type StoredPoint = Outcome & { values: Record<string, unknown> };

/** The finished points of one problem, by key. A result is never replaced by a failure. */
export interface Store {
  get(key: string): Promise<StoredPoint | undefined>;
  /** Resolves once the point would survive the end of the process. */
  put(key: string, point: StoredPoint): Promise<void>;
  /** Lets go of what is open. A later call opens it again. */
  release(): Promise<void>;
}

export interface Task {
  key: string;
  problem: unknown;
  /** How it differs from the subject's problem. */
  changes: Change[];
}

export interface Solver {
  /** How many tasks it should have in hand. */
  window: number;
  /** Rejects only if the whole sweep must stop. */
  solve(task: Task): Promise<Outcome>;
  /** Rejects the tasks in hand. */
  close(): Promise<void>;
}

export interface Platform {
  openStore(name: string | undefined, subject: Subject): Promise<Store>;
  /** `onNotice` hears why the work is held up. */
  openQueue(
    url: string,
    subject: Subject,
    window: number | undefined,
    onNotice: (notice: string) => void,
  ): Promise<Solver>;
}
