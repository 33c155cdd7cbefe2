/**
 * Runs one job at a time, and of those that wait only the newest.
 *
 * Cancelling a solve ends its worker, and the next one starts cold. So a job that is overtaken may still finish
 * while it is young, which also keeps the figures moving while a slider does.
 */
export type Job = (signal: AbortSignal) => Promise<void>;

const PATIENCE_MS = 1000;

export class Scheduler {
  #running?: { controller: AbortController; started: number; deadline?: ReturnType<typeof setTimeout> };
  #waiting?: Job;

  submit(job: Job): void {
    this.#waiting = job;
    const running = this.#running;
    if (!running) void this.#drain();
    else
      running.deadline ??= setTimeout(
        () => running.controller.abort(),
        running.started + PATIENCE_MS - performance.now(),
      );
  }

  cancel(): void {
    this.#waiting = undefined;
    this.#running?.controller.abort();
  }

  async #drain(): Promise<void> {
    for (let job = this.#waiting; job; job = this.#waiting) {
      this.#waiting = undefined;
      this.#running = { controller: new AbortController(), started: performance.now() };
      await job(this.#running.controller.signal).catch(console.error);
      clearTimeout(this.#running.deadline);
    }
    this.#running = undefined;
  }
}
