/** Bounds on what is read. Past one, the operation fails with `LIMIT_EXCEEDED`. */
export interface Limits {
  /** Decoded size of one catalog. Default 128 MiB. */
  maxCatalogBytes: number;
  /** Entries and build scenes in one catalog. Default 1,000,000. */
  maxEntries: number;
  /** Size of one file after gzip, and of a packed scene after unpacking. Default 512 MiB. */
  maxFileBytes: number;
  /** Nesting of arrays and objects in any JSON. Default 256. */
  maxJsonDepth: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxCatalogBytes: 128 * 2 ** 20,
  maxEntries: 1_000_000,
  maxFileBytes: 512 * 2 ** 20,
  maxJsonDepth: 256,
};
