/** The store in a page: IndexedDB, with each point under the digest of its problem and its key. */
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { invalid, messageOf, SommerfeldError } from "../../errors.js";
import { pack, unpack } from "../codec.js";
import type { Store, StoredPoint } from "../platform.js";

const VERSION = 1;

interface Schema extends DBSchema {
  points: { key: [string, string]; value: { failed: boolean; body: Uint8Array } };
}

export async function openDatabaseStore(name: string, problem: string): Promise<Store> {
  let connection: Promise<IDBPDatabase<Schema>> | undefined;
  const release = async (): Promise<void> => {
    const open = connection;
    connection = undefined;
    (await open)?.close();
  };
  const database = (): Promise<IDBPDatabase<Schema>> => {
    connection ??= openDB<Schema>(name, VERSION, {
      upgrade: (fresh) => void fresh.createObjectStore("points"),
      // Someone wants to delete the database.
      blocking: release,
    });
    return connection;
  };
  try {
    await (await database()).getKey("points", [problem, ""]);
  } catch (error) {
    throw invalid(
      "options.store",
      `IndexedDB cannot open "${name}" (${messageOf(error)}); give another name, or false`,
    );
  }
  return {
    async get(key) {
      const stored = await (await database()).get("points", [problem, key]);
      return stored && (unpack(stored.body) as StoredPoint);
    },
    async put(key, point) {
      const [failed, body] = [!point.result, pack(point)];
      try {
        const { store, done } = (await database()).transaction("points", "readwrite");
        const write = async (): Promise<unknown> =>
          (!failed || (await store.get([problem, key]))?.failed !== false) &&
          store.put({ failed, body }, [problem, key]);
        await Promise.all([write(), done]);
      } catch (error) {
        throw new SommerfeldError("internal", `cannot store a point in IndexedDB (${messageOf(error)})`);
      }
    },
    release,
  };
}
