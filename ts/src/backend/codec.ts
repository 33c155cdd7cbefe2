/** The wire format: MessagePack, in which every block of bytes is a `Float64Array`. */
import { decode, encode } from "@msgpack/msgpack";
import { invalid, SommerfeldError } from "../errors.js";
import type { Reply, Request, Response } from "./wire.js";

function bulk(value: unknown): number {
  if (value instanceof Float64Array) return value.byteLength;
  return typeof value === "object" && value !== null
    ? Object.values(value).reduce((sum: number, entry) => sum + bulk(entry), 0)
    : 0;
}

export function encodeRequest(request: Request): Uint8Array {
  // One buffer of the right size: every large one that is dropped brings the next garbage collection closer.
  return encode(request, { initialBufferSize: bulk(request) + 4096 });
}

function revive(value: unknown): unknown {
  // The copy aligns the numbers.
  if (value instanceof Uint8Array) return new Float64Array(new Uint8Array(value).buffer);
  if (Array.isArray(value)) return value.map(revive);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, revive(entry)]));
}

export function decodeReply(bytes: Uint8Array): Response {
  const reply = revive(decode(bytes)) as Reply;
  if ("solved" in reply) return reply.solved;
  const failure = reply.failed;
  if (failure.code === "invalid-input") throw invalid(failure.field, failure.message);
  throw new SommerfeldError(
    "internal",
    `the solver failed: ${failure.code === "internal" ? failure.message : failure.code}`,
  );
}
