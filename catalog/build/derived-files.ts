import { sha256 } from "../disk.js";
import type { Digest, WorkCache } from "../source/work-cache.js";
import { nameFor, type StoredFile } from "./stored-file.js";

/** A file that a build has made of others. `Facts` is what else is known of it, as JSON. */
export interface MadeFile<Facts> {
  readonly bytes: Uint8Array;
  readonly extension: string;
  readonly facts: Facts;
}

export type DerivedFile<Facts> = StoredFile & { readonly facts: Facts };

type Remembered<Facts> = Digest & Omit<MadeFile<Facts>, "bytes">;

/**
 * The files that `makeAsync` gives, which is called only if no earlier build has kept them.
 * @param key Names all that the result depends on.
 */
export async function deriveFilesAsync<Facts>(
  cache: WorkCache,
  key: string,
  makeAsync: () => Promise<MadeFile<Facts>[]> | MadeFile<Facts>[],
): Promise<DerivedFile<Facts>[]> {
  let known = cache.get<Remembered<Facts>[]>(key);
  if (!known) {
    known = [];
    for (const { bytes, ...rest } of await makeAsync()) {
      const digest = { hash: sha256(bytes), size: bytes.length };
      await cache.writeBlobAsync(digest, bytes);
      known.push({ ...rest, ...digest });
    }
    cache.set(key, known);
  }

  let madeAgain: ReturnType<typeof makeAsync> | undefined;
  return known.map(({ hash, size, extension, facts }, at) => {
    cache.keepBlob(hash);
    const readAsync = async () => {
      const bytes = (await cache.readBlobAsync({ hash, size })) ?? (await (madeAgain ??= makeAsync()))[at]?.bytes;
      if (bytes && sha256(bytes) === hash) return bytes;
      cache.set(key, undefined);
      await cache.saveAsync();
      throw new Error(`The cache was wrong about ${nameFor(hash, extension)}, and has been corrected. Build again.`);
    };
    return { name: nameFor(hash, extension), hash, size, facts, readAsync };
  });
}
