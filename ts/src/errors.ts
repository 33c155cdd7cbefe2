/**
 * - `invalid-input`: the problem or an option is at fault; `field` names the part.
 * - `backend-unavailable`: the back end that was asked for cannot be loaded.
 * - `internal`: a fault of ours, or the back end ran out of memory. The next solve starts afresh.
 */
export type ErrorCode = "invalid-input" | "backend-unavailable" | "internal";

/** What `solve` rejects with, unless it was cancelled. */
export class SommerfeldError extends Error {
  override readonly name = "SommerfeldError";

  constructor(
    readonly code: ErrorCode,
    /** The message without its field. */
    readonly reason: string,
    /** A path into the problem, such as `layers[1].thickness`. */
    readonly field?: string,
  ) {
    super(field ? `${field}: ${reason}` : reason);
  }
}

export function invalid(field: string, message: string): SommerfeldError {
  return new SommerfeldError("invalid-input", message, field);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
