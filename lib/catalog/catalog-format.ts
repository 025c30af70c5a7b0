/** The content of a `catalog.json`, written by hand or by `babylon-addressables build`. */
export interface Catalog {
  /** Where editors find the JSON Schema. */
  readonly $schema?: string;
  /** The version of the format, which is 1. */
  readonly version: number;
  /** Paths of scenes. A scene's build index is its position, and its name is its file name without the extension. */
  readonly buildScenes?: readonly string[];
  /** The files that code can load by address, label or GUID. Default: none. */
  readonly entries?: readonly CatalogEntry[];
  /** Every stored file, keyed by its source path. Only a built catalog has this. */
  readonly files?: Readonly<Record<string, CatalogFile>>;
}

/** One addressable file. */
export interface CatalogEntry {
  /** The name that code loads the file by. It must be unique in the catalog, and letter case matters. */
  readonly address: string;
  /** The file's location: relative to the catalog, rooted at `/`, or an absolute URL. */
  readonly path: string;
  /** The id that an `AssetReference` uses. Keep it the same when you change the address or the path. */
  readonly guid?: string;
  /** Names of the groups that this entry is in. Use a label as a key to load or download its whole group. */
  readonly labels?: readonly string[];
  /** Overrides the extension, such as `"glb"` for a URL that has none. */
  readonly format?: string;
  /**
   * The folder that the scene's references start from, written as `path` is. It holds for every entry and build scene
   * with the same file. Default: the scene's own folder.
   */
  readonly root?: string;
}

/** One stored file of a built catalog. */
export interface CatalogFile {
  /** Where the file is stored, relative to the built catalog. */
  readonly url: string;
  /** The SHA-256 of the stored bytes, in lower-case hexadecimal. */
  readonly hash: string;
  /** The number of stored bytes, before any compression by the server. */
  readonly size: number;
  /** The files that a scene needs, as keys of `files`. */
  readonly dependencies?: readonly string[];
  /** The `dependencies` that only games on version 0.1.0 read, such as the PNG behind a glTF's WebP. */
  readonly fallbacks?: readonly string[];
  /** Files that a game may read in place of this one, as keys of `files`, by a name such as `"low"`. */
  readonly copies?: Readonly<Record<string, string>>;
  /** The `dependencies` that have `copies`, but that this scene always reads as they are. */
  readonly originals?: readonly string[];
  /** The decoders that a scene or texture needs, such as `"draco"`. Their files are in `files` too. */
  readonly decoders?: readonly string[];
  /** The `root` of a scene's entry. It is kept here, where games that do not know the key ignore it. */
  readonly root?: string;
  /** The code that a scene needs, such as `"class:PBRMaterial"`, so that games request it beside the scene's files. */
  readonly modules?: readonly string[];
  /**
   * Smaller files that a game may download in place of this one. `"compressed"` holds the same bytes. `"high"`,
   * `"medium"`, `"low"` and `"preview"` come from `build --optimize`.
   */
  readonly forms?: Readonly<Record<string, CatalogFileForm>>;
}

/** One of a stored file's `forms`. What it leaves out is as the file's own record says. */
export interface CatalogFileForm extends Pick<
  CatalogFile,
  "url" | "hash" | "size" | "dependencies" | "decoders" | "modules"
> {
  /** Present if the stored bytes are a zlib stream: the number of bytes that it holds. */
  readonly inflatedSize?: number;
  /** Present if it needs another decoder than the source does, such as `"webp"` for a .tga. */
  readonly format?: string;
}

/** How the key of an image starts that a build has taken out of a scene. The scene names it by that key. */
export const EMBEDDED_PREFIX = "embedded:";

export const CATALOG_VERSION = 1;
