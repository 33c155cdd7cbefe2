/** The programs that the tests start: a browser, a server for queued sweeps, and a mesher. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebian, SetupError } from "./shell.js";

/** The path in `variable`, or else the first of `names` that exists. The first name is also the Debian package. */
function ensureProgram(variable: string, names: string[]): string {
  const folders = ["", ...(process.env.PATH ?? "").split(delimiter)];
  const paths = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const find = (): string | undefined =>
    [process.env[variable] ?? "", ...paths].find((path) => existsSync(path));
  const path = find() ?? (installDebian([names[0]]) ? find() : undefined);
  if (path === undefined)
    throw new SetupError(`The tests need ${names[0]}. Install it, or set ${variable} to its path.`);
  return path;
}

export function ensureChromium(): string {
  const onMac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  return ensureProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome", onMac]);
}

export function ensureGmsh(): string {
  return ensureProgram("GMSH", ["gmsh"]);
}

export function ensureRedis(): string {
  return ensureProgram("REDIS_SERVER", ["redis-server"]);
}
