// Entry point of every npm script. It installs the dependencies if they are missing or out of date,
// and so is the one script that cannot be TypeScript.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const stamp = "node_modules/.lock-hash";
const lock = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock) {
  const install = spawnSync("npm ci --include=dev --ignore-scripts", {
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (install.status !== 0) process.exit(1);
  writeFileSync(stamp, lock);
}

const task = spawnSync(process.execPath, ["--import", "tsx", "scripts/tasks.ts", ...process.argv.slice(2)], {
  stdio: "inherit",
});
process.exit(task.status ?? 1);
