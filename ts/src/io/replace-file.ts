import { randomUUID } from "node:crypto";
import { rename, rm } from "node:fs/promises";

/** In Node, makes a file appear whole or not at all. `write` fills a draft beside it. */
export async function replaceFile(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  try {
    await write(draft);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}
