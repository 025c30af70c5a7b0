export type { CacheOptions, DeliveryOptions } from "../delivery/options.js";
export { Addressables } from "./addressables.js";
export type {
  AddressablesOptions,
  AssetHandle,
  AssetType,
  AssetTypes,
  CancelOptions,
  CatalogSource,
  HoldOptions,
  InspectedAsset,
  InspectedDownload,
  Inspection,
  InstanceOwner,
  KeyListOptions,
  LoadAssetOptions,
  PrefabInstance,
  RequestOptions,
} from "./types.js";
