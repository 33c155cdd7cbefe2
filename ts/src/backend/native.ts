/** The Node addon. */
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { messageOf, SommerfeldError } from "../errors.js";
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

/** Several addons may match the platform and differ in their C library; the one that loads is right. */
function loadAddon(): Addon {
  const folder = new URL("../native/", import.meta.url);
  const platform = `${process.platform}-${process.arch}`;
  let failure: unknown = new Error(`none was built for ${platform}`);
  for (const file of readdirSync(folder).filter((name) => name.startsWith(`sommerfeld.${platform}`))) {
    try {
      return createRequire(import.meta.url)(fileURLToPath(new URL(file, folder)));
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

export function loadNative(): Backend | SommerfeldError {
  try {
    const { Job } = loadAddon();
    return {
      name: "native",
      open({ threads, memory, onProgress }) {
        const job = new Job();
        return {
          run: (request) =>
            job.run(request, threads, memory, (fraction, stage) => onProgress({ fraction, stage })),
          close: () => job.close(),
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
