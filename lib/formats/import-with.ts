import { importAsync, type Import } from "../common/import-async.js";

/** Runs several imports, and gives the first one's module. The others are there for their side effects. */
export async function importWithAsync<T>(load: Import<T>, ...others: Import<unknown>[]): Promise<T> {
  const [module] = await Promise.all([importAsync(load), ...others.map(importAsync)]);
  return module;
}
