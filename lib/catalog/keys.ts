/**
 * The keys of your catalog. The file that `babylon-addressables build --types` writes adds `address`, `label` and
 * `buildScene` here, as unions of strings. Without it, every string is accepted.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled in by declaration merging
export interface CatalogKeys {}

/** An entry's address. */
export type Address = CatalogKeys extends { address: infer Known extends string } ? Known : string;

/** A label that entries carry. */
export type Label = CatalogKeys extends { label: infer Known extends string } ? Known : string;

/** The name or the path of a build scene. */
export type BuildSceneName = CatalogKeys extends { buildScene: infer Known extends string } ? Known : string;
