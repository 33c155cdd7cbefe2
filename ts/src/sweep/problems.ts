/** The problem of each point of a plan, and the key under which it is stored. */
import { invalid, messageOf, SommerfeldError } from "../errors.js";
import { prepare } from "../problems/kinds.js";
import { changesBetween, UNKNOWN_FIELD, withChanges } from "./edit.js";
import { answersDigest, digest, hasFunction } from "./identity.js";
import { failureOf } from "./local.js";
import type { Plan } from "./plan.js";
import type { Identity, Task } from "./platform.js";
import { spread } from "./spread.js";
import type { Failure } from "./types.js";

/** Reads the files that a problem names into it. */
export type Linker = (problem: unknown) => Promise<unknown>;

/** A fault at this many points, spread over the sweep, is taken to be at all of them. */
const MAX_PROBES = 200;

function within(field: string, outer: string): boolean {
  return field.startsWith(outer) && /^($|[.[])/.test(field.slice(outer.length));
}

function inProblem(error: unknown): unknown {
  if (!(error instanceof SommerfeldError) || error.code !== "invalid-input") return error;
  return invalid(error.field ? `problem.${error.field}` : "problem", error.reason);
}

export class Problems {
  readonly identity: Identity;
  readonly hasFunctions: boolean;
  /** Those that cost a preparation to find. */
  readonly #keys = new Map<number, string>();

  private constructor(
    readonly plan: Plan,
    /** With its files read, and no field varied. */
    readonly base: unknown,
    readonly link: Linker,
  ) {
    const {
      title: _title,
      $schema: _schema,
      version: _version,
      ...physics
    } = base as Record<string, unknown>;
    const { grid = {}, list } = plan.source;
    this.identity = { problem: digest(physics), values: digest([Object.entries(grid), list]) };
    this.hasFunctions = hasFunction([base, grid, list]);
  }

  /** Refuses a mistyped path, and a fault that no value of the sweep would mend. */
  static async of(plan: Plan, link: Linker): Promise<Problems> {
    const base = await link(plan.source.problem).catch((error: unknown) => {
      throw inProblem(error);
    });
    const problems = new Problems(plan, base, link);
    await problems.#check();
    return problems;
  }

  async #problemAt(index: number): Promise<unknown> {
    // A part is set before the fields within it.
    const settings = this.plan.settingsAt(index).sort((a, b) => a.path.length - b.path.length);
    return this.link(
      withChanges(
        this.plan.source.problem,
        settings.map(({ path, value }) => [path, value]),
      ),
    );
  }

  async #faultAt(index: number): Promise<SommerfeldError | undefined> {
    try {
      await prepare(await this.#problemAt(index));
    } catch (error) {
      return error instanceof SommerfeldError ? error : new SommerfeldError("internal", messageOf(error));
    }
    return undefined;
  }

  /** The fault as one of the plan's, if it lies on a path that the point sets or in its value. */
  #blame(fault: SommerfeldError, index: number): SommerfeldError | undefined {
    const { field = "", reason } = fault;
    const setting = this.plan
      .settingsAt(index)
      .find(({ name }) => within(field, name) || (within(name, field) && reason.startsWith(UNKNOWN_FIELD)));
    return setting && invalid(setting.origin, field === setting.name ? reason : fault.message);
  }

  async #check(): Promise<void> {
    const first = await this.#faultAt(0);
    for (const index of this.plan.firstUses) {
      const fault = index === 0 ? first : await this.#faultAt(index);
      const typed = ({ name }: { name: string }): boolean => within(name, fault?.field ?? "");
      if (fault?.reason.startsWith(UNKNOWN_FIELD) && this.plan.settingsAt(index).some(typed))
        throw this.#blame(fault, index);
    }
    if (!first) return;
    for (const index of spread(this.plan.size, MAX_PROBES).slice(1))
      if ((await this.#faultAt(index))?.message !== first.message) return;
    throw this.#blame(first, 0) ?? inProblem(first);
  }

  /** A point's key rests on its problem alone, so that another grid finds the points that it shares. */
  async taskAt(index: number): Promise<Task | { key: string; failure: Failure }> {
    let problem: unknown;
    try {
      problem = await this.#problemAt(index);
    } catch (error) {
      return { key: digest(this.plan.valuesAt(index)), failure: failureOf(error) };
    }
    const changes = changesBetween(this.base, problem);
    if (!this.hasFunctions) return { key: digest(changes), problem, changes };
    const key = this.#keys.get(index) ?? digest([changes, await answersDigest(problem)]);
    this.#keys.set(index, key);
    return { key, problem, changes };
  }
}
