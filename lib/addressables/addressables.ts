import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetKey, CatalogSet } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { abortable } from "../common/abort.js";
import type { AddressablesError } from "../common/errors.js";
import { importAsync } from "../common/import-async.js";
import type { Features } from "./features.js";
import { inspect } from "./inspect.js";
import { Runtime } from "./runtime.js";
import { SceneAccess } from "./scene-access.js";
import type { ScenePipeline } from "./scene-pipeline.js";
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
  KeyListOptions,
  LoadAssetOptions,
  PrefabInstance,
  RequestOptions,
} from "./types.js";

export type { AddressablesOptions, CatalogSource };

/** What the features get for one call. */
export interface Call {
  readonly signal: AbortSignal;
  readonly abort: () => void;
  readonly catalogs: CatalogSet;
}

/**
 * Content by address, label or reference: counted handles, prefabs, downloads for offline play and catalog updates.
 *
 * @example
 * const addressables = new Addressables("content/catalog.json");
 * const tree = await addressables.instantiateAsync("props/tree", scene);
 * tree.release();
 */
export class Addressables {
  /** Content that loaded with a part missing, and an old catalog standing in. Without an observer, these are logged. */
  readonly onWarningObservable: Observable<AddressablesError>;
  /** @internal */
  readonly pipeline: ScenePipeline;
  private readonly runtime: Runtime;
  private features?: Features;

  /** Fetches nothing until first use. Throws `INVALID_ARGUMENT` for a bad option. */
  constructor(catalog: CatalogSource, options?: AddressablesOptions) {
    this.runtime = new Runtime(catalog, options ?? {});
    this.onWarningObservable = this.runtime.onWarningObservable;
    this.pipeline = new SceneAccess(this.runtime, () => this.prefetchFeatures());
  }

  /** Fetches the catalog now. Optional: every other async method waits for it. After a failure it can be called again. */
  async initializeAsync(options?: CancelOptions): Promise<void> {
    this.prefetchFeatures();
    await this.pipeline.readyAsync(options?.signal);
  }

  /** What a key names, which may be nothing. Throws `NOT_LOADED` until `initializeAsync` or a load has read the catalog. */
  locate(key: AssetKey | readonly AssetKey[], options?: KeyListOptions): ResourceLocation[] {
    return this.runtime.current.locate(key, options?.mergeMode);
  }

  /** Loads one asset as the type that `as` names. Containers and textures need a host. */
  loadAssetAsync<Type extends AssetType>(
    key: AssetKey | readonly AssetKey[],
    host: Scene | null | undefined,
    options: LoadAssetOptions & KeyListOptions & { as: Type },
  ): Promise<AssetHandle<AssetTypes[Type]>>;
  /**
   * Loads one asset, the first if the key names several, as what its format suggests. Containers and textures need a
   * host. The handle ends with the host, if one is given. `T` is your word for the result's type.
   */
  loadAssetAsync<T = unknown>(
    key: AssetKey | readonly AssetKey[],
    host?: Scene | null,
    options?: LoadAssetOptions & KeyListOptions,
  ): Promise<AssetHandle<T>>;
  loadAssetAsync(key: AssetKey | readonly AssetKey[], host?: Scene | null, options?: LoadAssetOptions) {
    return this.call(options, async ({ assets }, call) => (await assets.loadAsync(call, key, host, options, 1))[0]);
  }

  /** Loads all that a key names as the type that `as` names. */
  loadAssetsAsync<Type extends AssetType>(
    key: AssetKey | readonly AssetKey[],
    host: Scene | null | undefined,
    options: LoadAssetOptions & KeyListOptions & { as: Type },
  ): Promise<AssetHandle<AssetTypes[Type]>[]>;
  /** Loads all that a key names, in the catalog's order, with a handle for each. If one fails, none is kept. */
  loadAssetsAsync<T = unknown>(
    key: AssetKey | readonly AssetKey[],
    host?: Scene | null,
    options?: LoadAssetOptions & KeyListOptions,
  ): Promise<AssetHandle<T>[]>;
  loadAssetsAsync(key: AssetKey | readonly AssetKey[], host?: Scene | null, options?: LoadAssetOptions) {
    return this.call(options, ({ assets }, call) => assets.loadAsync(call, key, host, options));
  }

  /** Puts a copy of a prefab in the host. It shares geometry and materials, and ends with the host or `LoadedScene`. */
  instantiateAsync(key: AssetKey, owner: Scene | InstanceOwner, options?: HoldOptions): Promise<PrefabInstance> {
    return this.call(options, ({ assets }, call) => assets.instantiateAsync(call, key, owner, options));
  }

  /** The bytes that are not in the cache yet. A shared file counts once. Exact with a built catalog. */
  getDownloadSizeAsync(key: AssetKey | readonly AssetKey[], options?: CancelOptions & KeyListOptions): Promise<number> {
    return this.call(options, ({ downloads }, call) => downloads.sizeAsync(call, key, options));
  }

  /** Downloads files into the cache and builds nothing. By default it runs in the background. */
  downloadDependenciesAsync(
    key: AssetKey | readonly AssetKey[],
    options?: RequestOptions & KeyListOptions,
  ): Promise<void> {
    return this.call(options, ({ downloads }, call) => downloads.downloadAsync(call, key, options));
  }

  /** The URLs of the catalogs that have changed on the server. It changes nothing. */
  checkForCatalogUpdatesAsync(options?: CancelOptions): Promise<string[]> {
    return this.call(options, ({ updates }, call) => updates.checkAsync(call));
  }

  /** Switches to the server's catalogs, all or none, and gives the URLs of those that changed. What is loaded stays. */
  updateCatalogsAsync(options?: CancelOptions): Promise<string[]> {
    return this.call(options, ({ updates }, call) => updates.updateAsync(call));
  }

  /** Adds a catalog, such as a DLC's. Its entries replace earlier ones of the same address. */
  loadContentCatalogAsync(url: string | URL, options?: CancelOptions): Promise<void> {
    return this.call(options, ({ updates }, call) => updates.addAsync(call, url));
  }

  /** Drops a key's files from the cache or, without a key, everything. What is loaded stays. */
  clearCacheAsync(key?: AssetKey | readonly AssetKey[], options?: KeyListOptions): Promise<void> {
    if (key === undefined)
      return this.runtime.runAsync(undefined, async () => (await this.featuresAsync()).clearAsync());
    return this.call(undefined, ({ downloads }, call) => downloads.removeAsync(call, key, options));
  }

  /** Drops the cached files that no catalog names. */
  cleanCacheAsync(): Promise<void> {
    return this.call(undefined, (features) => features.cleanAsync());
  }

  /** What is loaded, its size, its count and who holds it, and what is being downloaded. */
  inspect(): Inspection {
    return inspect(this.runtime);
  }

  /** Cancels what is under way and releases every handle and instance. Loaded scenes stay with their manager. */
  dispose(): void {
    this.runtime.dispose();
  }

  private call<T>(options: CancelOptions | undefined, use: (features: Features, call: Call) => Promise<T>): Promise<T> {
    return this.runtime.runAsync(options?.signal, async (signal, abort) => {
      const needs = Promise.all([this.featuresAsync(), this.runtime.catalogsAsync(signal)]);
      const [features, catalogs] = await abortable(needs, signal);
      return use(features, { signal, abort, catalogs });
    });
  }

  /** A game that only loads scenes starts without this code. */
  private async featuresAsync(): Promise<Features> {
    if (this.features) return this.features;
    const { Features } = await importAsync(() => import("./features.js"));
    return (this.features ??= new Features(this.runtime));
  }

  /** The player may be offline by the time that the code is needed. */
  private prefetchFeatures(): void {
    if (globalThis.location) this.featuresAsync().catch(() => {});
  }
}
