import { AddressablesError, messageOf } from "./errors.js";

export type Import<T> = () => Promise<T>;

/** Jest's module loader fails when two imports that share a module overlap. From a disk, taking turns costs nothing. */
const takesTurns = () => !!(globalThis as { process?: { versions?: { node?: string } } }).process?.versions?.node;
let lastTurn: Promise<unknown> = Promise.resolve();

/** Runs one `import()`. That is a request like any other, and fails like one when the player is offline. */
export async function importAsync<T>(load: Import<T>): Promise<T> {
  try {
    if (!takesTurns()) return await load();
    const turn = lastTurn.then(load);
    lastTurn = turn.catch(() => {});
    return await turn;
  } catch (cause) {
    const message = `Part of the application's code could not be loaded (${messageOf(cause)}). Check the connection.`;
    throw new AddressablesError("DOWNLOAD_FAILED", message, { cause });
  }
}

/** Runs several imports, and gives the first one's module. The others are there for their side effects. */
export async function importWithAsync<T>(load: Import<T>, ...others: Import<unknown>[]): Promise<T> {
  const [module] = await Promise.all([importAsync(load), ...others.map(importAsync)]);
  return module;
}
