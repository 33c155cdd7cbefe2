/** The browser that the tests drive. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebian, SetupError } from "./shell.js";

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const onMac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  return [process.env.CHROMIUM ?? "", ...onPath, onMac].find((path) => existsSync(path));
}

export function ensureChromium(): string {
  const path = findChromium() ?? (installDebian(["chromium"]) ? findChromium() : undefined);
  if (path === undefined)
    throw new SetupError("The tests need Chromium. Install it, or set CHROMIUM to its path.");
  return path;
}
