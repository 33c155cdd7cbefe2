/** Merging: gathers the files that shards wrote into one store, and says which shards are wanting. */

import { copyFile, mkdir, readdir, stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { replaceFile } from "../../io/replace-file.js";
import type { Identity } from "../platform.js";
import { problemFolder } from "./folder.js";
import { EXTENSION, type Header, readHeader } from "./points-file.js";

export interface ShardFile extends Header {
  path: string;
}

const MAX_NAMED = 40;

/** The files of points in a store, or in one problem's folder. */
async function filesIn(store: string): Promise<ShardFile[]> {
  const files: ShardFile[] = [];
  for (const name of (await readdir(store, { recursive: true }))
    .filter((file) => file.endsWith(EXTENSION))
    .sort()) {
    const path = resolve(store, name);
    const header = await readHeader(path);
    if (header) files.push({ ...header, path });
  }
  return files;
}

async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? -1;
}

/** Copies the problem's files from `sources` into `store`, and returns all that were seen, foreign ones too. */
export async function gather(store: string, sources: string[], { problem }: Identity): Promise<ShardFile[]> {
  const folder = problemFolder(store, problem);
  await mkdir(folder, { recursive: true });
  const files: ShardFile[] = [];
  for (const source of new Set([store, ...sources].map((path) => resolve(path))))
    files.push(...(await filesIn(source)));
  for (const { path } of files.filter((file) => file.problem === problem)) {
    const target = join(folder, basename(path));
    // Names are unique and files only grow, so of two copies the longer has all the points.
    if ((await sizeOf(path)) > (await sizeOf(target)))
      await replaceFile(target, (draft) => copyFile(path, draft));
  }
  return files;
}

function named(items: string[]): string {
  const more = items.length - MAX_NAMED;
  return `${items.slice(0, MAX_NAMED).join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}

/** A line for each folder with shards of another problem, or of other values. */
export function foreignShards(files: ShardFile[], identity: Identity): string[] {
  const groups = new Map<string, Set<string>>();
  for (const { shard, problem, values, path } of files) {
    if (!shard || (problem === identity.problem && values === identity.values)) continue;
    const verdict =
      problem === identity.problem
        ? "run over other values; only the points in common count"
        : "of another problem; not used";
    const place = `in ${resolve(path, "..")}: ${verdict}`;
    groups.set(place, (groups.get(place) ?? new Set()).add(`${shard.index}/${shard.count}`));
  }
  return [...groups].map(
    ([place, shards]) => `shard${shards.size > 1 ? "s" : ""} ${named([...shards])} ${place}`,
  );
}

/** The shards that the missing points belong to, by the count of shards that was run last. */
export function wantingShards(missing: number[], files: ShardFile[], { problem, values }: Identity): string {
  const own = files
    .filter((file) => file.shard && file.problem === problem && file.values === values)
    .sort((a, b) => basename(a.path).localeCompare(basename(b.path)));
  const count = own.at(-1)?.shard?.count;
  if (count === undefined) return "no shard of this sweep was found";
  const started = new Set(own.flatMap(({ shard }) => (shard?.count === count ? [shard.index] : [])));
  const wanting = [...new Set(missing.map((index) => (index % count) + 1))].sort((a, b) => a - b);
  const groups = {
    missing: wanting.filter((shard) => !started.has(shard)),
    unfinished: wanting.filter((shard) => started.has(shard)),
  };
  return Object.entries(groups)
    .filter(([, shards]) => shards.length > 0)
    .map(([state, shards]) => {
      const names = named(shards.map((shard) => `${shard}/${count}`));
      return shards.length > 1 ? `shards ${names} are ${state}` : `shard ${names} is ${state}`;
    })
    .join("; ");
}
