import { AddressablesError } from "../common/errors.js";

/** Names the key in an error from a layer that knows only URLs. Shared downloads fail many keys, so it copies. */
export function withKey<T>(error: T, key: string | number): T | AddressablesError {
  if (!(error instanceof AddressablesError) || error.key !== undefined) return error;
  const { code, message, url, status, cause } = error;
  return new AddressablesError(code, message, { key, url, status, cause });
}
