/** The Node addon. */
import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { messageOf, SommerfeldError } from "../errors.js";
import { Turns } from "../turns.js";
import type { Backend } from "./backend.js";

interface Addon {
  Job: new () => {
    run(
      request: Uint8Array,
      threads: number,
      memory: number,
      onProgress: (fraction: number, stage: string) => void,
    ): Promise<Uint8Array>;
    close(): void;
  };
}

/** More than one, so that a short job seldom waits for long ones. */
const JOBS_PER_CORE = 4;
/** What napi-rs appends to the platform's name. */
const LIBRARIES: Record<string, string[]> = { linux: ["-gnu", "-musl"], win32: ["-msvc"] };

/** The package's own addons come first, then the platform's packages. They differ in their C library; the one that loads is right. */
function loadAddon(): Addon {
  const platform = `${process.platform}-${process.arch}`;
  const folder = fileURLToPath(new URL("../native/", import.meta.url));
  const own = (existsSync(folder) ? readdirSync(folder) : []).filter((name) =>
    name.startsWith(`sommerfeld.${platform}`),
  );
  const packages = (LIBRARIES[process.platform] ?? [""]).map((library) => `sommerfeld-${platform}${library}`);
  let failure: unknown;
  for (const source of [...own.map((name) => folder + name), ...packages]) {
    try {
      return createRequire(import.meta.url)(source);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") failure ??= error;
    }
  }
  throw failure ?? new Error(`none is installed for ${platform}`);
}

export function loadNative(cores: number): Backend | SommerfeldError {
  try {
    const { Job } = loadAddon();
    const turns = new Turns(JOBS_PER_CORE * cores);
    return {
      name: "native",
      open({ threads, memory, onProgress }) {
        const job = new Job();
        let closed = false;
        return {
          run(borrowed) {
            const request = turns.full ? borrowed.slice() : borrowed;
            return turns.take(() => {
              if (closed) throw new SommerfeldError("internal", "the job was cancelled");
              return job.run(request, threads, memory, (fraction, stage) => onProgress({ fraction, stage }));
            });
          },
          close() {
            closed = true;
            job.close();
          },
        };
      },
    };
  } catch (error) {
    return new SommerfeldError(
      "backend-unavailable",
      `the native addon cannot be loaded (${messageOf(error)}); use the wasm back end`,
    );
  }
}
