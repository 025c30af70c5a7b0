import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import type { Catalog } from "../catalog/catalog-format.js";
import type { MergeMode } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { DeliveryOptions } from "../delivery/options.js";

/** A catalog's URL, or its content. In Node, a string can also be a path on disk. */
export type CatalogSource = string | URL | Catalog;

export interface AddressablesOptions extends DeliveryOptions {
  /** The folder that the main catalog's paths are relative to. Default: the catalog's own or, for an object, the page's. */
  baseUrl?: string | URL;
}

/** What each type of asset is loaded as. */
export interface AssetTypes {
  container: AssetContainer;
  texture: BaseTexture;
  json: unknown;
  text: string;
  bytes: Uint8Array;
}

export type AssetType = keyof AssetTypes;

export interface CancelOptions {
  /** Cancels this call, which then rejects with an `AbortError`. Others who wait for the same files go on. */
  signal?: AbortSignal;
}

export interface KeyListOptions {
  /** For a list of keys. Default `"union"`. */
  mergeMode?: MergeMode;
}

export interface RequestOptions extends CancelOptions {
  /** Higher goes first. Below 0 is the background, which gives way to everything else. */
  priority?: number;
  /** Gets a value from 0 to 1 that never falls. `totalBytes` is an estimate until every file's size is known. */
  onProgress?: (progress: number, bytes: { readonly loadedBytes: number; readonly totalBytes: number }) => void;
}

export interface HoldOptions extends RequestOptions {
  /** What `inspect()` calls the holder, such as `"inventory"`. */
  holder?: string;
}

export interface LoadAssetOptions extends HoldOptions {
  /** What to load the file as. Default: what its format suggests. */
  as?: AssetType;
}

/** One count on a shared asset. */
export interface AssetHandle<T = unknown> extends IDisposable {
  /** Shared with the other holders. Reading it after `release()` throws `DISPOSED`. */
  readonly result: T;
  readonly location: ResourceLocation;
  readonly isReleased: boolean;
  /** The last release frees the asset. Releasing a handle again does nothing. */
  release(): void;
  /** The same as `release()`, so that a scene can `own` the handle. */
  dispose(): void;
}

/** A copy of a prefab in the host. It holds one count on the prefab. */
export interface PrefabInstance extends IDisposable {
  readonly rootNodes: readonly TransformNode[];
  readonly skeletons: readonly Skeleton[];
  /** This copy's own. A glTF file's first one plays from the start, as it does in a scene. */
  readonly animationGroups: readonly AnimationGroup[];
  readonly location: ResourceLocation;
  readonly isReleased: boolean;
  /** Disposes the copy. Releasing it again does nothing. */
  release(): void;
  /** The same as `release()`. */
  dispose(): void;
}

/** What an instance needs of the `LoadedScene` that it ends with. */
export interface InstanceOwner {
  readonly name?: string;
  readonly container: AssetContainer;
  readonly isLoaded: boolean;
  readonly signal: AbortSignal;
  own(disposable: IDisposable): unknown;
  /**
   * Lets the scene start the scripts of a new instance.
   * @internal
   */
  welcome?(rootNodes: readonly TransformNode[]): void;
}

/** A loaded asset or scene. */
export interface InspectedAsset {
  /** Its address or, for a build scene without one, its name. */
  readonly key: string;
  readonly url: string;
  readonly type: AssetType | "scene";
  /** The size of its files. */
  readonly bytes: number;
  /** Its handles and instances or, for a scene, its copies. */
  readonly count: number;
  /** One name for each count. */
  readonly holders: readonly string[];
}

/** A file that is queued or arriving. */
export interface InspectedDownload {
  readonly url: string;
  readonly loadedBytes: number;
  readonly priority: number;
}

/** A snapshot of an {@link Addressables}. It is plain data. */
export interface Inspection {
  /** The main catalog and then those added to it. An object has no URL. */
  readonly catalogs: readonly { readonly url: string | null; readonly entryCount: number }[];
  readonly assets: readonly InspectedAsset[];
  readonly downloads: readonly InspectedDownload[];
  /** The size of the files in the memory cache. */
  readonly memoryCacheBytes: number;
}
