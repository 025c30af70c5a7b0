/** Where a key leads: one entry or build scene of one version of a catalog. Immutable. */
export interface ResourceLocation {
  /** The file name without its extension. */
  readonly name: string;
  /** The path as the catalog gives it, tidied. Building the catalog does not change it. */
  readonly path: string;
  /** The absolute URL that `path` names. It identifies the file across keys, builds and catalog updates. */
  readonly url: string;
  /** The format as authored, in lower case: the entry's `format`, or else the extension. Packing does not change it. */
  readonly format: string;
  /** The address of this entry or, for a build scene, of the first entry with the same file. */
  readonly address: string | null;
  readonly guid: string | null;
  readonly labels: readonly string[];
  /** The file's position in `buildScenes`, or -1. */
  readonly buildIndex: number;
}
