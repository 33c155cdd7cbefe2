export interface Batch<Outcome> {
  count: number;
  /** The most tasks that are started and not yet read, which bounds the memory. */
  window: number;
  signal?: AbortSignal;
  start(place: number): Promise<Outcome>;
  /** Makes the tasks that are running settle. */
  stop(): Promise<void>;
}

/** The outcomes of many tasks as they finish. The first that rejects ends them all, and none outlives the loop. */
export async function* asFinished<Outcome>({
  count,
  window,
  signal,
  start,
  stop,
}: Batch<Outcome>): AsyncGenerator<Outcome, void, void> {
  const ready: Outcome[] = [];
  const running = new Set<Promise<void>>();
  let fault: { reason: unknown } | undefined;
  let stopping: Promise<void> | undefined;
  let wake = (): void => {};
  // The work stops at once, even while the reader is busy.
  const fail = (reason: unknown): void => {
    fault ??= { reason };
    stopping ??= stop();
    wake();
  };
  const onAbort = (): void => fail(signal?.reason);
  signal?.addEventListener("abort", onAbort);
  try {
    signal?.throwIfAborted();
    for (let started = 0, read = 0; read < count; ) {
      if (fault) throw fault.reason;
      for (; started < Math.min(count, read + window); started++) {
        const task: Promise<void> = start(started).then((outcome) => {
          running.delete(task);
          ready.push(outcome);
          wake();
        }, fail);
        running.add(task);
      }
      if (ready.length === 0)
        await new Promise<void>((resume) => {
          wake = resume;
        });
      else {
        read++;
        yield ready.shift() as Outcome;
      }
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    stopping ??= stop();
    await Promise.all([stopping, ...running]);
  }
}
