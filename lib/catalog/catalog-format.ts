/** The content of a `catalog.json`, written by hand or by `babylon-addressables build`. */
export interface Catalog {
  /** Where editors find the JSON Schema. */
  readonly $schema?: string;
  /** The version of the format, which is 1. */
  readonly version: number;
  /** Paths of scenes. A scene's build index is its position, and its name is its file name without the extension. */
  readonly buildScenes?: readonly string[];
  readonly entries?: readonly CatalogEntry[];
  /** In a built catalog: every stored file, by its source path. */
  readonly files?: Readonly<Record<string, CatalogFile>>;
}

/** One addressable file. */
export interface CatalogEntry {
  /** The string that code loads it by. */
  readonly address: string;
  /** Relative to the catalog, or an absolute URL. */
  readonly path: string;
  /** What an `AssetReference` finds it by, whatever becomes of its address and path. */
  readonly guid?: string;
  readonly labels?: readonly string[];
  /** Overrides the extension, such as `"glb"` for a URL that has none. */
  readonly format?: string;
}

/** One stored file of a built catalog. */
export interface CatalogFile {
  /** Where it is stored, relative to the built catalog. */
  readonly url: string;
  /** The SHA-256 of the stored bytes, in lower-case hexadecimal. */
  readonly hash: string;
  /** The number of stored bytes, before any compression by the server. */
  readonly size: number;
  /** The files that a scene needs, as keys of `files`. */
  readonly dependencies?: readonly string[];
}

export const CATALOG_VERSION = 1;
