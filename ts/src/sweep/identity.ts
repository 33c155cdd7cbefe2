/** Digests that tell problems apart. Stores rest on them, so a change here orphans every stored point. */
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { prepare } from "../problems/kinds.js";
import { pack } from "./codec.js";
import { type Callable, copy } from "./copy.js";

const DIGEST_BYTES = 16;
const BATCH = 4096;

/** Does not depend on the order of an object's fields. */
export function digest(value: unknown): string {
  return bytesToHex(sha256(pack(value, true)).subarray(0, DIGEST_BYTES));
}

export function hasFunction(value: unknown): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value))
    return typeof value === "function";
  return Object.values(value).some(hasFunction);
}

/**
 * A digest of all that a problem's functions answer while it is prepared, which is all that a solve learns of them.
 * Their source would not do, since it does not show the variables that they capture.
 */
export async function answersDigest(problem: unknown): Promise<string> {
  let answers: unknown[] = [];
  const watched = (given: Callable): Callable => {
    const watcher: Callable = (...args) => {
      const answer = given(...args);
      if (answers.push(copy(answer)) === BATCH) answers = [digest(answers)];
      return answer;
    };
    return Object.defineProperty(watcher, "length", { value: given.length });
  };
  try {
    await prepare(copy(problem, watched));
  } catch {
    // The solve will report it.
  }
  return digest(answers);
}
