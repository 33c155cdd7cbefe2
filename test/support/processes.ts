import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";

export interface Started {
  child: ChildProcess;
  /** Standard output and error so far. */
  output(): string;
  /** Resolves once the output matches, and rejects if the process ends first. */
  prints(pattern: RegExp): Promise<RegExpExecArray>;
  /** Resolves with the exit status. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
}

/** A process in the background. The caller stops it. */
export function start(
  command: string,
  args: string[],
  options: { cwd?: string; env?: object } = {},
): Started {
  const child = spawn(command, args, { cwd: options.cwd, env: { ...process.env, ...options.env } });
  const closed = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
      child.emit("printed");
    });
  return {
    child,
    output: () => output,
    prints: (pattern) =>
      new Promise((resolve, reject) => {
        const look = () => {
          const match = pattern.exec(output);
          if (!match) return;
          child.off("printed", look);
          resolve(match);
        };
        child.on("printed", look);
        look();
        closed.then(() => reject(new Error(`ended without printing ${pattern}: ${output}`)), reject);
      }),
    async stop(signal = "SIGKILL") {
      child.kill(signal);
      return (await closed)[0];
    },
  };
}
