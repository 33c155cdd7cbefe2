/**
 * A file of finished points. One process makes it and only appends to it, so it needs no lock.
 *
 * A line of JSON heads it. Each point is then: the length of its body (4 bytes, little-endian), the start of the
 * SHA-256 of the rest (8), its key (16), 1 if it failed and else 0 (1), and its body in MessagePack.
 */
import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { invalid } from "../../errors.js";
import { pack, unpack } from "../codec.js";
import { isRecord } from "../edit.js";
import type { Identity, Shard, StoredPoint } from "../platform.js";

export const EXTENSION = ".points";
const FORMAT = "sommerfeld-points";
const VERSION = 1;
const [CHECKSUM, KEY, FAILED, BODY] = [4, 12, 28, 29];
const MAX_HEADER = 1024;
const CHUNK = 2 ** 20;

export interface Header extends Identity {
  shard?: Shard;
}

export interface Place {
  path: string;
  start: number;
  length: number;
  failed: boolean;
}

function checksum(record: Buffer): Buffer {
  return createHash("sha256")
    .update(record.subarray(KEY))
    .digest()
    .subarray(0, KEY - CHECKSUM);
}

function intact(record: Buffer): boolean {
  return record.length >= BODY && checksum(record).equals(record.subarray(CHECKSUM, KEY));
}

export function encodeHeader(header: Header): Buffer {
  return Buffer.from(`${JSON.stringify({ format: FORMAT, version: VERSION, ...header })}\n`);
}

export function encodePoint(key: string, point: StoredPoint): Buffer {
  const record = Buffer.concat([Buffer.alloc(BODY), pack(point)]);
  record.writeUInt32LE(record.length - BODY);
  record.write(key, KEY, "hex");
  record[FAILED] = point.failure ? 1 : 0;
  checksum(record).copy(record, CHECKSUM);
  return record;
}

/** Fewer at the end of the file. */
async function bytesAt(file: FileHandle, start: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
  return buffer.subarray(0, bytesRead);
}

async function reading<Found>(path: string, read: (file: FileHandle) => Promise<Found>): Promise<Found> {
  const file = await open(path);
  return read(file).finally(() => file.close());
}

/** With its length in bytes. Nothing if the file was cut off before the header's end, or is not ours. */
export async function readHeader(path: string): Promise<(Header & { length: number }) | undefined> {
  const bytes = await reading(path, (file) => bytesAt(file, 0, MAX_HEADER));
  const length = bytes.indexOf("\n") + 1;
  let header: unknown;
  try {
    header = JSON.parse(bytes.toString("utf8", 0, length));
  } catch {
    return undefined;
  }
  if (!isRecord(header) || header.format !== FORMAT) return undefined;
  if (header.version !== VERSION)
    throw invalid("options.store", `${path} was written by a newer release; update Sommerfeld`);
  return { ...(header as unknown as Header), length };
}

/** Visits the points from `offset` on, and passes over any that is damaged or cut off. */
export function scanPoints(
  path: string,
  offset: number,
  visit: (key: string, place: Place) => void,
): Promise<void> {
  return reading(path, async (file) => {
    const { size } = await file.stat();
    let chunk: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
    const buffered = async (start: number, length: number): Promise<Buffer> => {
      if (start + length > chunk.start + chunk.bytes.length)
        chunk = { start, bytes: await bytesAt(file, start, Math.min(Math.max(length, CHUNK), size - start)) };
      return chunk.bytes.subarray(start - chunk.start, start - chunk.start + length);
    };
    for (let start = offset, length = 0; start + BODY <= size; start += length) {
      length = BODY + (await buffered(start, BODY)).readUInt32LE();
      if (start + length > size || length >= 2 ** 31) return;
      const record = await buffered(start, length);
      if (intact(record))
        visit(record.toString("hex", KEY, FAILED), { path, start, length, failed: record[FAILED] === 1 });
    }
  });
}

/** Nothing if it has been damaged since it was found. */
export async function readPoint({ path, start, length }: Place): Promise<StoredPoint | undefined> {
  const record = await reading(path, (file) => bytesAt(file, start, length));
  return intact(record) ? (unpack(record.subarray(BODY)) as StoredPoint) : undefined;
}
