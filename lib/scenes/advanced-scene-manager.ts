import type { Scene } from "@babylonjs/core/scene.js";
import { Addressables } from "../addressables/addressables.js";
import type { AddressablesOptions, CatalogSource } from "../addressables/types.js";
import { AssetReference } from "../catalog/asset-reference.js";
import { CatalogSceneData, isCatalogInfo } from "./references/catalog-scene-data.js";
import { CoreSceneManager, managerOfHost } from "./core-scene-manager.js";
import type { ILoadSceneInfo } from "./references/load-scene-info.js";
import type { ISceneData } from "./references/scene-data.js";
import type { SceneManagerOptions } from "./scene-manager.js";

export interface AdvancedSceneManagerOptions extends SceneManagerOptions {
  /** A URL, a catalog object, or an `Addressables`, which stays yours to dispose. It is fetched on first use. */
  catalog?: CatalogSource | Addressables;
  /** For the `Addressables` that the manager makes from a URL or a catalog object. */
  addressablesOptions?: AddressablesOptions;
}

/**
 * The scene manager for games: build scenes and addressable scenes from one catalog.
 *
 * @example
 * ```ts
 * const scenes = new AdvancedSceneManager(scene, { catalog: "content/catalog.json" });
 * await scenes.loadAsync(0, { setActive: true });
 * await scenes.transitionAsync("levels/forest", { loadingScreen: new LoadingScreen() });
 * ```
 */
export class AdvancedSceneManager extends CoreSceneManager {
  readonly addressables: Addressables;
  readonly #ownsAddressables: boolean;

  /** The host's manager, or `null`. A manager ends with its host. */
  static from(host: Scene): AdvancedSceneManager | null {
    const manager = managerOfHost.get(host);
    return manager instanceof AdvancedSceneManager ? manager : null;
  }

  constructor(host: Scene, options: AdvancedSceneManagerOptions = {}) {
    // First, because it can throw, and must then leave the host without a manager.
    const catalog = options?.catalog ?? { version: 1 };
    const addressables =
      catalog instanceof Addressables ? catalog : new Addressables(catalog, options?.addressablesOptions);
    super(host, options);
    this.addressables = addressables;
    this.#ownsAddressables = addressables !== catalog;
  }

  override dispose(): void {
    super.dispose();
    if (this.#ownsAddressables) this.addressables.dispose();
  }

  protected override prepareAsync(signal: AbortSignal): Promise<unknown> {
    return this.addressables.pipeline.readyAsync(signal);
  }

  protected override createSceneData(info: ILoadSceneInfo): ISceneData {
    return isCatalogInfo(info) ? new CatalogSceneData(this.addressables.pipeline, info) : super.createSceneData(info);
  }

  /** @internal */
  protected override readArgs(args: unknown, signal: AbortSignal): unknown {
    if (!(args instanceof AssetReference)) return args;
    const { pipeline } = this.addressables;
    return pipeline.loadJsonAsync(pipeline.resolve({ by: "reference", value: args }), signal);
  }
}
