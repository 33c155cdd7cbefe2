// Entry point of every npm script. It installs the dependencies if they are missing or out of date,
// and so is the one script that cannot be TypeScript.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

// npm writes this file last. A checkout of another lock file is newer.
const installed = "node_modules/.package-lock.json";
const usable = existsSync(installed) && existsSync("node_modules/tsx");
if (!usable || statSync(installed).mtimeMs < statSync("package-lock.json").mtimeMs) {
  const install = spawnSync("npm ci --include=dev --ignore-scripts --loglevel=error", {
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (install.status !== 0) process.exit(1);
}

const task = spawnSync(process.execPath, ["--import", "tsx", "scripts/tasks.ts", ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exit(task.status ?? 1);
