export type { CacheOptions, DeliveryOptions } from "../delivery/options.js";
export type { Placement } from "../content/copying/placement.js";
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
  InstantiateOptions,
  KeyListOptions,
  LoadAssetOptions,
  PrefabInstance,
  RequestOptions,
} from "./types.js";
