/** An entry or build scene that a key resolves to. It is immutable: a catalog update does not change it. */
export interface ResourceLocation {
  /** The file name without its extension. */
  readonly name: string;
  /** The catalog's path for the file, normalized. Building the catalog does not change it. */
  readonly path: string;
  /** The absolute URL that `path` names. It identifies the file across keys, builds and catalog updates. */
  readonly url: string;
  /** The format as authored, in lower case: the entry's `format`, or else the extension. Packing does not change it. */
  readonly format: string;
  /** The entry's address. A build scene has the address of the first entry with the same file, or `null`. */
  readonly address: string | null;
  /** The entry's GUID, or `null` if it has none. */
  readonly guid: string | null;
  /** The entry's labels. The list is empty if it has none. */
  readonly labels: readonly string[];
  /** The file's position in `buildScenes`, or -1 if it is not a build scene. */
  readonly buildIndex: number;
}
