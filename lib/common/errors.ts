/** What went wrong. Codes are stable; messages are for people and may be reworded. */
export type AddressablesErrorCode =
  | "UNKNOWN_KEY"
  | "INVALID_ARGUMENT"
  | "INVALID_CATALOG"
  | "DOWNLOAD_FAILED"
  | "INTEGRITY"
  | "INVALID_SCENE"
  | "MISSING_IMPORT"
  | "NOT_LOADED"
  | "HANDLER_FAILED"
  | "LIMIT_EXCEEDED"
  | "DISPOSED";

/** What an {@link AddressablesError} concerns. */
export interface AddressablesErrorDetails {
  key?: string | number;
  url?: string;
  status?: number;
  cause?: unknown;
}

/** A failure, or a warning about content. Cancellation is not one of these: it rejects with an `AbortError`. */
export class AddressablesError extends Error {
  override readonly name = "AddressablesError";
  readonly code: AddressablesErrorCode;
  /** The address, name, GUID or build index that was asked for. */
  readonly key: string | number | undefined;
  /** The file at fault. */
  readonly url: string | undefined;
  /** The HTTP status, where a server answered with an error. */
  readonly status: number | undefined;

  constructor(code: AddressablesErrorCode, message: string, details: AddressablesErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.key = details.key;
    this.url = details.url;
    this.status = details.status;
  }
}

/** The text of anything thrown. Babylon throws strings as well as errors. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  return typeof message === "string" ? message : String(thrown);
}
