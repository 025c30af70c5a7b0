/**
 * Names an entry by its GUID, so it keeps working when the entry's address or path changes.
 *
 * @example
 * const forest = new AssetReference("3f2a9c0e5b7d4e118a6c2d9f0b1e7a44");
 * await scenes.loadAsync(forest);
 */
export class AssetReference {
  /** @param guid The entry's `guid`. Letter case and the dashes of a UUID do not matter. */
  constructor(readonly guid: string) {}

  toString(): string {
    return this.guid;
  }
}
