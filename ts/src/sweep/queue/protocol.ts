/** What a sweep and its workers say to each other. A change here takes a new version in the queue's name. */
import { pack, unpack } from "../codec.js";

export const QUEUE = "sommerfeld-1";
/** What nobody has collected is dropped after a day. */
export const KEPT_SECONDS = 86_400;

export interface PointJob {
  /** The digest of the problem, which lies in Redis once for all its points. */
  problem: string;
  /** Its `Change[]`, as text. */
  changes: string;
}

/** An `Outcome` as text, or `null` from a worker that did not find the problem. */
export type PointReply = string | null;

export function problemKey(digest: string): string {
  return `${QUEUE}:problem:${digest}`;
}

export function toText(value: unknown): string {
  return Buffer.from(pack(value)).toString("base64");
}

export function fromText(text: string): unknown {
  return unpack(Buffer.from(text, "base64"));
}
