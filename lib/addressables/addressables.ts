import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetKey } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import type { AddressablesError } from "../common/errors.js";
import { readCopyOptions } from "../content/copying/copy-options.js";
import { cleanCacheAsync, clearCacheAsync } from "../delivery/cache-upkeep.js";
import { Assets } from "./assets.js";
import { CatalogScenes } from "./catalog-scenes.js";
import { Downloads } from "./downloads.js";
import { inspect } from "./inspect.js";
import { Runtime } from "./runtime.js";
import type {
  AddressablesOptions,
  AssetHandle,
  AssetType,
  AssetTypes,
  CancelOptions,
  CatalogSource,
  HoldOptions,
  Inspection,
  InstanceOwner,
  InstantiateOptions,
  KeyListOptions,
  LoadAssetOptions,
  PrefabInstance,
  RequestOptions,
} from "./types.js";

/**
 * Loads content by address, label or reference: counted handles, prefabs, downloads for offline play and catalog
 * updates. Its async methods reject with an `AddressablesError`, or with an `AbortError` when they are cancelled.
 *
 * @example
 * ```ts
 * const addressables = new Addressables("content/catalog.json");
 * const tree = await addressables.instantiateAsync("props/tree", scene);
 * tree.release();
 * ```
 */
export class Addressables {
  /**
   * Tells of an asset that loaded with a part missing, and of an old catalog that stands in for an unreachable one.
   * While it has no observer, these are logged.
   */
  readonly onWarningObservable: Observable<AddressablesError>;
  /** @internal */
  readonly scenes: CatalogScenes;
  readonly #runtime: Runtime;
  readonly #assets: Assets;
  readonly #downloads: Downloads;

  /** Fetches nothing until first use. Throws `INVALID_ARGUMENT` for a bad option. */
  constructor(catalog: CatalogSource, options?: AddressablesOptions) {
    const runtime = new Runtime(catalog, options ?? {});
    this.onWarningObservable = runtime.onWarningObservable;
    this.#runtime = runtime;
    this.#assets = new Assets(runtime);
    this.scenes = new CatalogScenes(runtime, this.#assets);
    this.#downloads = new Downloads(runtime);
  }

  /**
   * Fetches the catalog now. This is optional, since every other async method waits for the catalog.
   * Rejects with `DOWNLOAD_FAILED` or `INVALID_CATALOG`, and can then be called again.
   */
  async initializeAsync(options?: CancelOptions): Promise<void> {
    await this.#runtime.callAsync(options?.signal, () => {});
  }

  /**
   * Lists the entries that a key names, which may be none.
   * Throws `NOT_LOADED` until `initializeAsync` or a load has read the catalog.
   */
  locate(key: AssetKey | readonly AssetKey[], options?: KeyListOptions): ResourceLocation[] {
    return this.#runtime.currentCatalogs.locate(key, options?.mergeMode);
  }

  /**
   * Loads one asset as the type that `as` names. Containers and textures need a host.
   *
   * @example
   * ```ts
   * const icon = await addressables.loadAssetAsync("ui/icon", scene, { as: "texture" });
   * material.diffuseTexture = icon.result;
   * ```
   */
  loadAssetAsync<Type extends AssetType>(
    key: AssetKey | readonly AssetKey[],
    host: Scene | null | undefined,
    options: LoadAssetOptions & KeyListOptions & { as: Type },
  ): Promise<AssetHandle<AssetTypes[Type]>>;
  /**
   * Loads one asset as the type that its format suggests. If the key names several, it loads the first. Containers and
   * textures need a host, and a handle that was given a host ends with it. `T` is not checked against the file.
   * Rejects with `UNKNOWN_KEY`, `DOWNLOAD_FAILED`, `INTEGRITY` or `INVALID_SCENE`.
   *
   * @example
   * ```ts
   * const rules = await addressables.loadAssetAsync<{ lives: number }>("rules/easy");
   * console.log(rules.result.lives);
   * rules.release();
   * ```
   */
  loadAssetAsync<T = unknown>(
    key: AssetKey | readonly AssetKey[],
    host?: Scene | null,
    options?: LoadAssetOptions & KeyListOptions,
  ): Promise<AssetHandle<T>>;
  loadAssetAsync(key: AssetKey | readonly AssetKey[], host?: Scene | null, options?: LoadAssetOptions) {
    return this.#runtime.callAsync(options?.signal, (call) => this.#assets.loadOneAsync(call, key, host, options));
  }

  /** Loads every entry that a key names, as the type that `as` names. If one fails, none is kept. */
  loadAssetsAsync<Type extends AssetType>(
    key: AssetKey | readonly AssetKey[],
    host: Scene | null | undefined,
    options: LoadAssetOptions & KeyListOptions & { as: Type },
  ): Promise<AssetHandle<AssetTypes[Type]>[]>;
  /** Loads every entry that a key names, and gives their handles in the catalog's order. If one fails, none is kept. */
  loadAssetsAsync<T = unknown>(
    key: AssetKey | readonly AssetKey[],
    host?: Scene | null,
    options?: LoadAssetOptions & KeyListOptions,
  ): Promise<AssetHandle<T>[]>;
  loadAssetsAsync(key: AssetKey | readonly AssetKey[], host?: Scene | null, options?: LoadAssetOptions) {
    return this.#runtime.callAsync(options?.signal, (call) => this.#assets.loadAllAsync(call, key, host, options));
  }

  /**
   * Puts a copy of a prefab in the host. Copies share their geometry and materials. Each lasts until its `release()`,
   * until its root nodes are disposed, or until its owner ends: the host, or a `LoadedScene`. Rejects with `NOT_LOADED`
   * if that scene is unloaded.
   *
   * @example
   * ```ts
   * const crate = await addressables.instantiateAsync("props/crate", loadedScene);
   * crate.rootNodes[0]?.position.set(2, 0, 5);
   * ```
   */
  instantiateAsync(key: AssetKey, owner: Scene | InstanceOwner, options?: HoldOptions): Promise<PrefabInstance>;
  /**
   * The same, with the copy put in its place before any of its scripts or bodies starts. Rejects with
   * `INVALID_ARGUMENT` for a number that is not finite, a quaternion of zeros, a parent that is disposed or of another
   * host, and an unknown kind in `omit`.
   *
   * @example
   * ```ts
   * await addressables.instantiateAsync("props/crate", loadedScene, { position: new Vector3(2, 0, 5) });
   * ```
   */
  instantiateAsync(key: AssetKey, owner: Scene | InstanceOwner, options?: InstantiateOptions): Promise<PrefabInstance>;
  async instantiateAsync(key: AssetKey, owner: Scene | InstanceOwner, options?: InstantiateOptions) {
    const placed = { ...options, ...readCopyOptions(options) };
    return this.#runtime.callAsync(options?.signal, (call) => this.#assets.instantiateAsync(call, key, owner, placed));
  }

  /**
   * Counts the bytes of a key's files that are not in the cache yet. A shared file counts once. The figure is exact with
   * a built catalog, and a lower bound with a hand-written one.
   */
  getDownloadSizeAsync(key: AssetKey | readonly AssetKey[], options?: CancelOptions & KeyListOptions): Promise<number> {
    return this.#runtime.callAsync(options?.signal, (call) => this.#downloads.sizeAsync(call, key, options));
  }

  /**
   * Downloads a key's files into the cache, and builds nothing. The default `priority` is -1, the background.
   *
   * @example
   * ```ts
   * await addressables.downloadDependenciesAsync("act1", { onProgress: (value) => console.log(value) });
   * ```
   */
  downloadDependenciesAsync(
    key: AssetKey | readonly AssetKey[],
    options?: RequestOptions & KeyListOptions,
  ): Promise<void> {
    return this.#runtime.callAsync(options?.signal, (call) => this.#downloads.downloadAsync(call, key, options));
  }

  /** Gives the URLs of the catalogs that have changed on the server. It switches to none of them. */
  checkForCatalogUpdatesAsync(options?: CancelOptions): Promise<string[]> {
    const { catalogs } = this.#runtime;
    return this.#runtime.callAsync(options?.signal, ({ signal }) => catalogs.checkForUpdatesAsync(signal));
  }

  /**
   * Switches to the server's catalogs, and gives the URLs of those that changed. If one is broken or unreachable, it
   * rejects and switches none. What is loaded keeps its old version.
   */
  updateCatalogsAsync(options?: CancelOptions): Promise<string[]> {
    return this.#runtime.callAsync(options?.signal, ({ signal }) => this.#runtime.catalogs.updateAsync(signal));
  }

  /** Adds a catalog, such as a DLC's. Its entries replace earlier ones of the same address. */
  loadContentCatalogAsync(url: string | URL, options?: CancelOptions): Promise<void> {
    return this.#runtime.callAsync(options?.signal, ({ signal }) => this.#runtime.catalogs.addAsync(url, signal));
  }

  /** Drops a key's files from the cache or, without a key, all files. What is loaded stays loaded. */
  async clearCacheAsync(key?: AssetKey | readonly AssetKey[], options?: KeyListOptions): Promise<void> {
    const runtime = this.#runtime;
    if (key !== undefined)
      return runtime.callAsync(undefined, (call) => this.#downloads.removeAsync(call, key, options));
    runtime.assertNotDisposed();
    if (runtime.delivery.cache) await clearCacheAsync(runtime.delivery.cache);
  }

  /** Drops the cached files that no catalog names, such as those that an update has replaced. */
  cleanCacheAsync(): Promise<void> {
    const { cache } = this.#runtime.delivery;
    return this.#runtime.callAsync(undefined, ({ catalogs }) => cache && cleanCacheAsync(cache, catalogs.catalogs));
  }

  /** Tells what is loaded, with its size, its count and its holders, and what is being downloaded. */
  inspect(): Inspection {
    return inspect(this.#runtime);
  }

  /**
   * Cancels what is under way, and releases every handle and instance. Loaded scenes stay with their manager.
   * Later calls fail with `DISPOSED`.
   */
  dispose(): void {
    this.#runtime.dispose();
  }
}
