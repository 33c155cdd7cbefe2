const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Aborts at the first Ctrl-C or SIGTERM. A second one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => {
    for (const name of SIGNALS) process.off(name, abort);
    controller.abort(new Error("interrupted"));
  };
  for (const name of SIGNALS) process.on(name, abort);
  return controller.signal;
}
