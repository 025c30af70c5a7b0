/** Limits on the catalogs and files that are read. A call that exceeds one fails with `LIMIT_EXCEEDED`. */
export interface Limits {
  /** The largest size of one catalog, in bytes after decompression. Default 128 MiB. */
  maxCatalogBytes: number;
  /** The most entries and build scenes, counted together, in one catalog. Default 1,000,000. */
  maxEntries: number;
  /** The largest size of one file, in bytes after decompression and, for a packed scene, unpacking. Default 512 MiB. */
  maxFileBytes: number;
  /** The deepest nesting of arrays and objects in any JSON. Default 256. */
  maxJsonDepth: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxCatalogBytes: 128 * 2 ** 20,
  maxEntries: 1_000_000,
  maxFileBytes: 512 * 2 ** 20,
  maxJsonDepth: 256,
};
