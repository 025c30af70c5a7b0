export type { Address, BuildSceneName, CatalogKeys, Label } from "./keys.js";
export type { ResourceLocation } from "./resource-location.js";
