export { AssetReference } from "./asset-reference.js";
export type { Catalog, CatalogEntry, CatalogFile, CatalogFileForm } from "./catalog-format.js";
export type { AssetKey, MergeMode } from "./catalog-set.js";
export type { TextureQuality } from "./forms.js";
export type { Address, BuildSceneName, CatalogKeys, DefinedSceneName, Label } from "./keys.js";
export type { ResourceLocation } from "./resource-location.js";
