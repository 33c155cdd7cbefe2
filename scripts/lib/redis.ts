/** The server that the tests of queued sweeps start. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebian, SetupError } from "./shell.js";

function findRedis(): string | undefined {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "redis-server"));
  return [process.env.REDIS_SERVER ?? "", ...onPath].find((path) => existsSync(path));
}

export function ensureRedis(): string {
  const path = findRedis() ?? (installDebian(["redis-server"]) ? findRedis() : undefined);
  if (path === undefined)
    throw new SetupError("The tests need redis-server. Install it, or set REDIS_SERVER to its path.");
  return path;
}
