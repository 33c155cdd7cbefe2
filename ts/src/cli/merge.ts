import { existsSync, statSync } from "node:fs";
import { nodeHost } from "../backend/host-node.js";
import { invalid } from "../errors.js";
import type { Platform } from "../sweep/platform.js";
import { platform } from "../sweep/platform-node.js";
import { openRun } from "../sweep/run.js";
import { foreignShards, gather, type ShardFile, wantingShards } from "../sweep/store/shards.js";
import { ExitStatus, outputFolder, printSummary } from "./run.js";
import { printPoint, publish, type SweepFlags, statusOf, storeIn } from "./sweep.js";
import { readSweep } from "./sweep-file.js";

export async function mergeShards(
  path: string,
  folders: string[],
  { out, json, vary }: SweepFlags,
): Promise<number> {
  const folder = (await outputFolder({ out })) as string;
  const store = storeIn(folder, path);
  const sources = folders.map((source) => {
    if (!statSync(source, { throwIfNoEntry: false })?.isDirectory())
      throw invalid(source, "there is no such folder; give the one that a shard had as --out");
    return existsSync(storeIn(source, path)) ? storeIn(source, path) : source;
  });
  const { plan, link, locate } = await readSweep(path, vary);
  let files: ShardFile[] = [];
  const gathering: Platform = {
    ...platform,
    async openStore(name, subject) {
      files = await gather(store, sources, subject.identity);
      return platform.openStore(name, subject);
    },
  };
  try {
    const run = await openRun(plan, { store }, nodeHost, gathering, { link, keepFailures: true });
    const { identity } = run.problems;
    for (const line of foreignShards(files, identity)) console.error(`warning: ${line}`);
    const missing = await run.missing();
    if (missing.length > 0) {
      const shards = wantingShards(missing, files, identity);
      const cure = "run them, name their folders, or solve the rest here with sommerfeld sweep";
      throw invalid("", `lacks ${missing.length} of its ${run.count} points: ${shards}; ${cure}`);
    }
    for await (const point of run.points()) if (json && !(await printPoint(point))) return ExitStatus.failed;
    const sweep = await run.finished();
    const written = await publish(sweep, path, folder);
    if (!json) {
      console.log(`Merged ${path}`);
      printSummary([["Status", sweep.tally.status], ...written], sweep.tally.warnings);
    }
    return statusOf(sweep.tally);
  } catch (error) {
    throw locate(error);
  }
}
