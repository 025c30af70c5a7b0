import type { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import type { AudioEngineV2 } from "@babylonjs/core/AudioV2/abstractAudio/audioEngineV2.js";
import type { StaticSound } from "@babylonjs/core/AudioV2/abstractAudio/staticSound.js";
import type { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IDisposable } from "@babylonjs/core/scene.js";
import type { Catalog } from "../catalog/catalog-format.js";
import type { MergeMode } from "../catalog/catalog-set.js";
import type { TextureQuality } from "../catalog/forms.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { Placement } from "../content/copying/placement.js";
import type { Owner } from "../content/ownership/owner.js";
import type { DeliveryOptions } from "../delivery/options.js";
import type { ContentExtension } from "../formats/extensions/extension.js";

/** A catalog's URL, or its content. In Node, a string can also be a path on disk. */
export type CatalogSource = string | URL | Catalog;

/** Options of an {@link Addressables}: where its files are, and how they are fetched and kept. */
export interface AddressablesOptions extends DeliveryOptions {
  /** The audio engine that sounds are made in. Default: the one that was created last. */
  audioEngine?: AudioEngineV2;
  /** The folder that the main catalog's paths are relative to. Default: the catalog's own or, for an object, the page's. */
  baseUrl?: string | URL;
  /** What reads more of a scene's file than the library does by itself, such as `havok()`. Default: none. */
  extensions?: readonly ContentExtension[];
  /**
   * The size of textures, for content that was built with `optimize`: `"high"` is their full edge, `"medium"` half of
   * it and `"low"` a quarter. Loads, downloads and download sizes all follow it. Default `"high"`.
   */
  quality?: TextureQuality;
  /**
   * Whether scenes and prefabs that were built with `optimize` load with small previews of their textures, which the
   * full ones replace in the background. {@link LoadedScene.whenCompleteAsync} waits for that. Default false.
   */
  streamTextures?: boolean;
}

/** What each type of asset is loaded as. */
export interface AssetTypes {
  /** A scene file's objects. They are outside the host until you call `addAllToScene()`. */
  container: AssetContainer;
  /** A texture of the host, already decoded. */
  texture: BaseTexture;
  /** The parsed value. */
  json: unknown;
  /** The file as text, from UTF-8 or UTF-16. */
  text: string;
  /** The file as it is. Each handle has its own copy. */
  bytes: Uint8Array;
  /** A sound of AudioEngineV2. Each handle has its own, and all of them play one decoded buffer. */
  sound: StaticSound;
}

/** A value for the `as` option. */
export type AssetType = keyof AssetTypes;

/** Options of every call that can be cancelled. */
export interface CancelOptions {
  /** Cancels this call, which then rejects with an `AbortError`. Others who wait for the same files go on. */
  signal?: AbortSignal;
}

/** Options of every call that takes a list of keys. */
export interface KeyListOptions {
  /** For a list of keys. Default `"union"`. */
  mergeMode?: MergeMode;
}

/** Options of every call that downloads. */
export interface RequestOptions extends CancelOptions {
  /** Higher goes first. Below 0 is the background, which gives way to everything else. The default for loads is 0. */
  priority?: number;
  /** Gets a value from 0 to 1 that never falls. `totalBytes` is an estimate until every file's size is known. */
  onProgress?: (progress: number, bytes: { readonly loadedBytes: number; readonly totalBytes: number }) => void;
}

/** Options of every call that gives a handle or an instance. */
export interface HoldOptions extends RequestOptions {
  /** What `inspect()` calls the holder, such as `"inventory"`. */
  holder?: string;
}

/** Options of `instantiateAsync`. */
export interface InstantiateOptions extends HoldOptions, Placement {
  /** What the copy is made without, such as an exporter's default lamp. What hangs under those stays. Default: none. */
  omit?: readonly ("lights" | "cameras")[];
}

/** Options of `loadAssetAsync` and `loadAssetsAsync`. */
export interface LoadAssetOptions extends HoldOptions {
  /** What to load the file as. Default: what its format suggests. */
  as?: AssetType;
}

/** One count on a shared asset. */
export interface AssetHandle<T = unknown> extends IDisposable {
  /** Shared with the other holders, unless it is bytes or a sound. Reading it after `release()` throws `DISPOSED`. */
  readonly result: T;
  /** The catalog entry that was loaded. */
  readonly location: ResourceLocation;
  /** Whether this handle has given its count back. */
  readonly isReleased: boolean;
  /** The last release frees the asset. Releasing a handle again does nothing. */
  release(): void;
  /** The same as `release()`, so that a scene can `own` the handle. */
  dispose(): void;
}

/** A copy of a prefab in the host. It holds one count on the prefab. */
export interface PrefabInstance extends IDisposable {
  /** This copy's top meshes and transform nodes. Move these to place it. */
  readonly rootNodes: readonly TransformNode[];
  /** All nodes that this copy was made with, including lights and cameras that have no parent. */
  readonly nodes: readonly Node[];
  /** This copy's own skeletons. */
  readonly skeletons: readonly Skeleton[];
  /** This copy's own. A glTF file's first one plays from the start, as it does in a scene. */
  readonly animationGroups: readonly AnimationGroup[];
  /** The catalog entry of the prefab. */
  readonly location: ResourceLocation;
  /** Whether the copy has been disposed, by `release()`, with its owner, or with the last of its `rootNodes`. */
  readonly isReleased: boolean;
  /** Disposes the copy. Releasing it again does nothing. */
  release(): void;
  /** The same as `release()`. */
  dispose(): void;
}

/** What an instance needs of the `LoadedScene` that it ends with. */
export interface InstanceOwner {
  /** What `inspect()` calls the scene. */
  readonly name?: string;
  /** Its `scene` is the host that the instance is put in. */
  readonly container: AssetContainer;
  /** Whether the scene is in the host. */
  readonly isLoaded: boolean;
  /** Aborted when the scene has ended. No instance can be made for it after that. */
  readonly signal: AbortSignal;
  /** Must dispose what it is given when the scene ends. */
  own(disposable: IDisposable): unknown;
  /** @internal */
  readonly content?: Owner;
  /** @internal Under `strict`, throws if these nodes name a script that is not registered. */
  assertScriptsRegistered?(nodes: readonly Node[]): void;
  /** @internal */
  attachNamedScripts?(nodes: readonly Node[]): void;
}

/** A loaded asset or scene. */
export interface InspectedAsset {
  /** Its address or, for a build scene without one, its name. */
  readonly key: string;
  /** The URL of its main file. */
  readonly url: string;
  /** What it was loaded as. */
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
  /** The URL, before `transformUrl`. */
  readonly url: string;
  /** How much of it has arrived. */
  readonly loadedBytes: number;
  /** The highest priority among the calls that wait for it. */
  readonly priority: number;
}

/** A snapshot of an {@link Addressables}. It is plain data. */
export interface Inspection {
  /** The main catalog and then those added to it. An object has no URL. */
  readonly catalogs: readonly { readonly url: string | null; readonly entryCount: number }[];
  /** Everything that is loaded and counted. */
  readonly assets: readonly InspectedAsset[];
  /** The files that are queued or arriving. */
  readonly downloads: readonly InspectedDownload[];
  /** The size of the files in the memory cache. */
  readonly memoryCacheBytes: number;
}
