/** Running other programs, with the cached tools and the npm ones on the path. */
import { type SpawnSyncReturns, type StdioOptions, spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

/** `undefined` unsets a variable. */
export type Environment = Record<string, string | undefined>;

/** Builds and tools live outside the checkout, so that a fresh clone reuses them. */
export const cache: string =
  process.env.SOMMERFELD_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "sommerfeld");

/** A failure whose message says all there is to say. */
export class SetupError extends Error {}

function spawn(
  command: string,
  args: string[],
  env: Environment,
  stdio: StdioOptions,
  cwd?: string,
): SpawnSyncReturns<string> {
  const PATH = [env.PATH, join(cache, "tools", "bin"), resolve("node_modules", ".bin"), process.env.PATH];
  return spawnSync(command, args, {
    cwd,
    stdio,
    encoding: "utf8",
    env: { ...process.env, ...env, PATH: PATH.filter(Boolean).join(delimiter) },
    // npm's tools are batch files on Windows.
    shell: process.platform === "win32" && command !== process.execPath,
  });
}

function check(command: string, args: string[], outcome: SpawnSyncReturns<string>): void {
  if (outcome.status !== 0)
    throw new SetupError(`Failed: ${command} ${args.join(" ")} ${outcome.error?.message ?? ""}`);
}

/** Runs a step of the build. All it prints goes to standard error. */
export function run(command: string, args: string[], env: Environment = {}, cwd?: string): void {
  check(command, args, spawn(command, args, env, ["ignore", 2, 2], cwd));
}

/** Runs a program whose output is the point. */
export function show(command: string, args: string[], env: Environment = {}): void {
  check(command, args, spawn(command, args, env, "inherit"));
}

/** Runs a step that may fail. */
export function attempt(command: string, args: string[], env: Environment = {}): boolean {
  return spawn(command, args, env, ["ignore", 2, 2]).status === 0;
}

/** What a program prints, or nothing if it is missing or fails. */
export function output(command: string, args: string[], env: Environment = {}): string | undefined {
  const outcome = spawn(command, args, env, "pipe");
  return outcome.status === 0 ? outcome.stdout.trim() : undefined;
}

/** Installs Debian packages where that needs no password. */
export function installDebian(packages: string[]): boolean {
  return (
    process.getuid?.() === 0 &&
    attempt("apt-get", ["update", "-qq"]) &&
    attempt("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...packages], {
      DEBIAN_FRONTEND: "noninteractive",
    })
  );
}
