/**
 * Refers to a catalog entry by its GUID, so it keeps working when the entry's address or path changes. Use it wherever
 * an address is accepted. The GUID is looked up on use, and the call fails with `UNKNOWN_KEY` if no entry has it.
 *
 * @example
 * ```ts
 * const forest = new AssetReference("3f2a9c0e5b7d4e118a6c2d9f0b1e7a44");
 * await scenes.loadAsync(forest);
 * ```
 */
export class AssetReference {
  /** The entry's `guid`. Letter case and the dashes of a UUID do not matter. */
  readonly guid: string;

  /** Creates a reference. Nothing is looked up or loaded yet. */
  constructor(guid: string) {
    this.guid = guid;
  }

  /** Returns the GUID as it was passed to the constructor. */
  toString(): string {
    return this.guid;
  }
}
