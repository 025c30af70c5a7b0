import type { Catalog } from "../catalog/catalog-format.js";
import type { CatalogIndex, StoredFile } from "../catalog/catalog-index.js";
import { hashesOf } from "../catalog/forms.js";
import { CATALOG_KEYS, FILE_KEYS, type FileCache } from "./file-cache.js";

/** A write that landed after a removal would undo it. */
async function finishWritesAsync(cache: FileCache): Promise<void> {
  await Promise.all([...cache.writes.values()].map(({ done }) => done));
}

async function storedKeysAsync(cache: FileCache): Promise<string[]> {
  const requests = await cache.withStorage((storage) => storage.keys());
  return (requests ?? []).map(({ url }) => url);
}

async function deleteKeysAsync(cache: FileCache, keys: readonly string[]): Promise<void> {
  await Promise.all(keys.map((key) => cache.withStorage((storage) => storage.delete(key))));
}

/** Whether the cache has the file, without reading it. */
export async function isCachedAsync(cache: FileCache | undefined, { id, hash }: StoredFile): Promise<boolean> {
  if (cache?.memory.has(id) || cache?.writes.has(id)) return true;
  const response = hash ? await cache?.withStorage((storage) => storage.match(FILE_KEYS + id)) : undefined;
  response?.body?.cancel().catch(() => {});
  return response !== undefined;
}

export async function removeFilesAsync(cache: FileCache, files: readonly StoredFile[]): Promise<void> {
  await finishWritesAsync(cache);
  for (const { id } of files) cache.dropFromMemory(id);
  const keys = files.flatMap(({ hash }) => (hash ? FILE_KEYS + hash : []));
  await deleteKeysAsync(cache, keys);
}

/**
 * Drops every file. The catalogs stay, because the next download must play offline too. Entries go one by one: a cache
 * deleted whole would take with it whatever other tabs write later.
 */
export async function clearCacheAsync(cache: FileCache): Promise<void> {
  await finishWritesAsync(cache);
  for (const id of [...cache.memory.keys()]) cache.dropFromMemory(id);
  const keys = await storedKeysAsync(cache);
  const fileKeys = keys.filter((key) => key.startsWith(FILE_KEYS));
  await deleteKeysAsync(cache, fileKeys);
}

/**
 * Drops the hashed files that no catalog names. The stored catalogs count too: one may be a DLC that has not been added
 * yet on this visit, or a newer version that another tab is using.
 */
export async function cleanCacheAsync(cache: FileCache, inUse: readonly CatalogIndex[]): Promise<void> {
  await finishWritesAsync(cache);
  const keys = await storedKeysAsync(cache);
  const readCatalogAsync = (key: string) =>
    cache.withStorage(async (storage) => (await (await storage.match(key))?.json()) as Catalog | undefined);
  const stored = await Promise.all(keys.filter((key) => key.startsWith(CATALOG_KEYS)).map(readCatalogAsync));
  const catalogs = [...stored, ...inUse.map(({ document }) => document)];
  const named = new Set(catalogs.flatMap((catalog) => Object.values(catalog?.files ?? {}).flatMap(hashesOf)));
  for (const id of [...cache.memory.keys()]) if (/^[\da-f]{64}$/.test(id) && !named.has(id)) cache.dropFromMemory(id);
  const unnamed = keys.filter((key) => key.startsWith(FILE_KEYS) && !named.has(key.slice(FILE_KEYS.length)));
  await deleteKeysAsync(cache, unnamed);
}
