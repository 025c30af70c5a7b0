/**
 * The keys of your catalog. The file that `babylon-addressables build --types` writes adds `address`, `label` and
 * `buildScene` here, as unions of strings. Without it, every string is accepted.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- filled in by declaration merging
export interface CatalogKeys {}

/** An entry's address. It is any string, unless `build --types` has declared your catalog's addresses. */
export type Address = CatalogKeys extends { address: infer Known extends string } ? Known : string;

/** The name of a group of entries. It is any string, unless `build --types` has declared your catalog's labels. */
export type Label = CatalogKeys extends { label: infer Known extends string } ? Known : string;

/** A build scene's name or path. It is any string, unless `build --types` has declared your build scenes. */
export type BuildSceneName = CatalogKeys extends { buildScene: infer Known extends string } ? Known : string;

/**
 * The name of a defined scene, where `build --types` has made other strings an error. Declare your names by adding
 * `definedScene: "menu" | "forest"` to {@link CatalogKeys}, or pass on what `define` returns.
 */
export type DefinedSceneName = CatalogKeys extends { definedScene: infer Known extends string } ? Known : never;
