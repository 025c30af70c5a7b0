import type { CatalogIndex, StoredFile } from "../catalog/catalog-index.js";
import { AddressablesError } from "../common/errors.js";
import type { Bytes, Delivery } from "../delivery/delivery.js";
import type { FileBatch } from "../delivery/file-batch.js";
import { inflateAsync } from "../delivery/inflate.js";

export interface StoredRead {
  /** The file that was asked for, or the form that was read in its place. */
  readonly file: StoredFile;
  /** As they were downloaded. */
  readonly storedBytes: Bytes;
  readonly bytes: Bytes;
}

export interface ReadOptions {
  readonly catalog: CatalogIndex;
  readonly delivery: Delivery;
  readonly batch: FileBatch;
  /** The forms that will do if the one that is asked for cannot be downloaded. */
  readonly substitutes: readonly string[];
  /** Given for an entry's own file. */
  readonly format?: string;
}

/**
 * Reads a file and opens it. A player who is offline may have it in another form: from an earlier version of the game,
 * or from before a change of quality.
 */
export async function readStoredAsync(wanted: StoredFile, options: ReadOptions): Promise<StoredRead> {
  const { catalog, delivery, batch, substitutes, format } = options;
  const readAsync = async (file: StoredFile) => {
    const storedBytes = await batch.readAsync(file, format);
    return { file, storedBytes, bytes: await inflateAsync(file, storedBytes, delivery.settings.limits) };
  };
  try {
    return await readAsync(wanted);
  } catch (error) {
    const isUnreachable = error instanceof AddressablesError && error.code === "DOWNLOAD_FAILED" && !error.status;
    for (const other of isUnreachable && wanted.record?.forms ? catalog.formsAt(wanted.path, substitutes) : []) {
      if (await delivery.isAtHandAsync(other)) return readAsync(other);
    }
    throw error;
  }
}
