import { AddressablesError, messageOf } from "./errors.js";

/** A lazy import is a request like any other, and fails like one when the player is offline. */
export async function importAsync<T>(load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const message = `Part of the application's code could not be loaded (${messageOf(cause)}). Check the connection.`;
    throw new AddressablesError("DOWNLOAD_FAILED", message, { cause });
  }
}
