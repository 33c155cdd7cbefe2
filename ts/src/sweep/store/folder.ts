/** The store on disk: a folder for each problem, and in it a file of points from each run. Nothing is ever rewritten. */
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { type FileHandle, mkdir, open, readdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { invalid, messageOf, SommerfeldError } from "../../errors.js";
import { replaceFile } from "../../io/replace-file.js";
import { toJson } from "../../io/result-files.js";
import { Turns } from "../../turns.js";
import type { Shard, Store, StoredPoint, Subject } from "../platform.js";
import {
  EXTENSION,
  encodeHeader,
  encodePoint,
  type Place,
  readHeader,
  readPoint,
  scanPoints,
} from "./points-file.js";

/** A written point survives the process at once, and a loss of power after this many milliseconds. */
const SYNC_DELAY = 1000;
const MAX_READERS = 8;

export function problemFolder(store: string, problem: string): string {
  return resolve(store, problem);
}

/** Shards of one array share no point, so they need not read each other's files. */
function siblings(a?: Shard, b?: Shard): boolean {
  return a !== undefined && a.count === b?.count && a.index !== b.index;
}

class FolderStore implements Store {
  readonly #places = new Map<string, Place>();
  readonly #readers = new Turns(MAX_READERS);
  readonly #writer = new Turns(1);
  #file?: { path: string; handle: FileHandle; size: number };
  #sync?: NodeJS.Timeout;

  constructor(
    readonly folder: string,
    readonly subject: Subject,
  ) {}

  #note(key: string, place: Place): void {
    if (!place.failed || this.#places.get(key)?.failed !== false) this.#places.set(key, place);
  }

  async load(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    const label = join(this.folder, "problem.json");
    if (!existsSync(label))
      await replaceFile(label, (draft) => writeFile(draft, toJson(this.subject.problem)));
    for (const name of (await readdir(this.folder)).filter((file) => file.endsWith(EXTENSION)).sort()) {
      const path = join(this.folder, name);
      const header = await readHeader(path);
      if (header?.problem === this.subject.identity.problem && !siblings(header.shard, this.subject.shard))
        await scanPoints(path, header.length, (key, place) => this.#note(key, place));
    }
  }

  async get(key: string): Promise<StoredPoint | undefined> {
    const place = this.#places.get(key);
    return place && this.#readers.take(() => readPoint(place));
  }

  async #append(record: Buffer): Promise<Pick<Place, "path" | "start">> {
    if (!this.#file) {
      const { identity, shard } = this.subject;
      const time = new Date().toISOString().replace(/[-:.]/g, "");
      const part = shard ? `-shard-${shard.index}-of-${shard.count}` : "";
      const path = join(this.folder, `${time}${part}-${randomUUID().slice(0, 8)}${EXTENSION}`);
      const header = encodeHeader({ ...identity, shard });
      this.#file = { path, handle: await open(path, "ax"), size: header.length };
      await this.#file.handle.appendFile(header);
    }
    const { path, handle, size: start } = this.#file;
    await handle.appendFile(record);
    this.#file.size += record.length;
    this.#sync ??= setTimeout(() => {
      this.#sync = undefined;
      // A point that is lost for all that is solved again.
      handle.datasync().catch(() => {});
    }, SYNC_DELAY).unref();
    return { path, start };
  }

  async #close(): Promise<void> {
    const handle = this.#file?.handle;
    clearTimeout(this.#sync);
    [this.#file, this.#sync] = [undefined, undefined];
    await handle?.datasync().finally(() => handle.close());
  }

  put(key: string, point: StoredPoint): Promise<void> {
    const record = encodePoint(key, point);
    return this.#writer.take(async () => {
      try {
        this.#note(key, { ...(await this.#append(record)), length: record.length, failed: !point.result });
      } catch (error) {
        // Nothing may follow a torn write.
        await this.#close().catch(() => {});
        const cure = "make room, and run the sweep again to resume it";
        throw new SommerfeldError(
          "internal",
          `cannot store a point in ${this.folder} (${messageOf(error)}); ${cure}`,
        );
      }
    });
  }

  release(): Promise<void> {
    return this.#writer.take(() => this.#close());
  }
}

export async function openFolderStore(root: string, subject: Subject): Promise<Store> {
  const store = new FolderStore(problemFolder(root, subject.identity.problem), subject);
  await store.load().catch((error: unknown) => {
    if (error instanceof SommerfeldError) throw error;
    throw invalid("options.store", `${root} cannot be used (${messageOf(error)}); choose another folder`);
  });
  return store;
}
