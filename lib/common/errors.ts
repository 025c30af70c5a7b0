/**
 * What went wrong. Codes are stable; messages are for people and may be reworded.
 *
 * - `UNKNOWN_KEY`: no build scene, address, label or GUID matches.
 * - `INVALID_ARGUMENT`: a call or an option is wrong.
 * - `INVALID_CATALOG`: the catalog is unreadable, has errors or is of a newer version.
 * - `DOWNLOAD_FAILED`: a request failed after its retries, or a file does not exist.
 * - `INTEGRITY`: a file does not match its hash.
 * - `INVALID_SCENE`: a scene, texture or data file is damaged or cannot be built.
 * - `MISSING_IMPORT`: a file needs a class, handler, script, extension or package that is not imported or registered.
 * - `MISSING_CAPABILITY`: a file is sound, but needs something that the host or the device lacks, such as physics.
 * - `NOT_LOADED`: the scene, catalog or result that the call needs is not loaded.
 * - `HANDLER_FAILED`: one of your scene handlers or scripts threw. `cause` is what it threw.
 * - `LIMIT_EXCEEDED`: a catalog or file exceeds one of the `limits`.
 * - `DISPOSED`: the object was used after it was disposed or released.
 */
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
  | "DISPOSED"
  | "MISSING_CAPABILITY";

/** The optional fields of a new {@link AddressablesError}. */
export interface AddressablesErrorDetails {
  /** The address, name, GUID or build index that was asked for. */
  key?: string | number;
  /** The URL of the file that caused the error. */
  url?: string;
  /** The HTTP status, if a server answered with an error. */
  status?: number;
  /** The underlying error, which becomes the standard `Error.cause`. */
  cause?: unknown;
}

/**
 * A failure, or a warning about content. Check `code` to tell failures apart. A cancelled call rejects with an error
 * named `AbortError` instead.
 *
 * @example
 * ```ts
 * try {
 *   await scenes.transitionAsync("levels/cave");
 * } catch (error) {
 *   if (error instanceof AddressablesError && error.code === "DOWNLOAD_FAILED") showOfflineNotice();
 *   else throw error;
 * }
 * ```
 */
export class AddressablesError extends Error {
  /** Always `"AddressablesError"`. */
  override readonly name = "AddressablesError";
  /** The kind of failure. Unlike `message`, it is stable between releases. */
  readonly code: AddressablesErrorCode;
  /** The address, name, GUID or build index that was asked for. */
  readonly key: string | number | undefined;
  /** The file that caused the error. It can be a texture or side file of the scene that was asked for. */
  readonly url: string | undefined;
  /** The HTTP status, where a server answered with an error. */
  readonly status: number | undefined;

  /** Creates an error with a code, a message for people, and any details that are known. */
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

/** Names the key in an error from a layer that knows only URLs. Shared downloads fail many keys, so it copies. */
export function withKey<T>(error: T, key: string | number): T | AddressablesError {
  if (!(error instanceof AddressablesError) || error.key !== undefined) return error;
  const { code, message, url, status, cause } = error;
  return new AddressablesError(code, message, { key, url, status, cause });
}
