/** The wire format: MessagePack, in which every block of bytes is a `Float64Array`. */
import { decode, Encoder } from "@msgpack/msgpack";
import { invalid, SommerfeldError } from "../errors.js";
import type { Reply, Request, Response } from "./wire.js";

/** Its buffer is reused: every large one that is dropped brings a full garbage collection closer. */
let encoder = new Encoder();
const MAX_KEPT_BYTES = 2 ** 22;

/** The bytes are valid only until the next call. */
export function encodeRequest(request: Request): Uint8Array {
  const bytes = encoder.encodeSharedRef(request);
  if (bytes.length > MAX_KEPT_BYTES) encoder = new Encoder();
  return bytes;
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
