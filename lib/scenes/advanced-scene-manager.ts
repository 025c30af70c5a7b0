import type { Scene } from "@babylonjs/core/scene.js";
import { Addressables } from "../addressables/addressables.js";
import type { AddressablesOptions, CatalogSource } from "../addressables/types.js";
import { AssetReference } from "../catalog/asset-reference.js";
import { readExtensions } from "../formats/extensions/extension-list.js";
import type { ContentExtension } from "../formats/extensions/extension.js";
import type { SceneManagerOptions } from "./contracts/options.js";
import { CoreSceneManager, managerOfHost } from "./core-scene-manager.js";
import { CatalogSceneData, isCatalogInfo } from "./references/catalog-scene-data.js";
import type { ILoadSceneInfo } from "./references/load-scene-info.js";
import type { ISceneData } from "./references/scene-data.js";

/** Options of an {@link AdvancedSceneManager}. */
export interface AdvancedSceneManagerOptions extends SceneManagerOptions {
  /** A URL, a catalog object, or an `Addressables`, which stays yours to dispose. It is fetched on first use. */
  catalog?: CatalogSource | Addressables;
  /** For the `Addressables` that the manager makes from a URL or a catalog object. */
  addressablesOptions?: AddressablesOptions;
  /** Such as `havok()`. They serve every scene and prefab that `addressables` loads until this is disposed. */
  extensions?: readonly ContentExtension[];
}

/** The `Addressables` that the options give, or else a new one. */
export function addressablesFor(
  options: Pick<AdvancedSceneManagerOptions, "catalog" | "addressablesOptions">,
): Addressables {
  const catalog = options?.catalog ?? { version: 1 };
  return catalog instanceof Addressables ? catalog : new Addressables(catalog, options?.addressablesOptions);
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
  /** Loads the catalog's other content: prefabs, textures and data. */
  readonly addressables: Addressables;
  readonly #ownsAddressables: boolean;
  readonly #dropExtensions: () => void;

  /** The host's manager, or `null`. A manager ends with its host. */
  static from(host: Scene): AdvancedSceneManager | null {
    const manager = managerOfHost.get(host);
    return manager instanceof AdvancedSceneManager ? manager : null;
  }

  /** Fetches nothing until first use. Throws `INVALID_ARGUMENT` for a bad option, or if the host has a manager. */
  constructor(host: Scene, options: AdvancedSceneManagerOptions = {}) {
    // First, because it can throw, and must then leave the host without a manager.
    const extensions = readExtensions(options?.extensions);
    const addressables = addressablesFor(options);
    super(host, options);
    this.addressables = addressables;
    this.catalogScenes = addressables.scenes;
    this.#ownsAddressables = addressables !== options.catalog;
    this.#dropExtensions = addressables.scenes.useExtensions(extensions);
  }

  /** Cancels all operations and unloads what was loaded. It also disposes `addressables`, unless you supplied that. */
  override dispose(): void {
    super.dispose();
    this.#dropExtensions();
    if (this.#ownsAddressables) this.addressables.dispose();
  }

  /** Waits for the catalog. */
  protected override prepareAsync(signal: AbortSignal): Promise<unknown> {
    return this.addressables.initializeAsync({ signal });
  }

  /** Looks a scene up in the catalog. Throws `UNKNOWN_KEY`. An override should call this for what it does not know. */
  protected override createSceneData(info: ILoadSceneInfo): ISceneData {
    return isCatalogInfo(info) ? new CatalogSceneData(this.addressables.scenes, info) : super.createSceneData(info);
  }

  /** @internal */
  protected override readArgs(args: unknown, signal: AbortSignal): unknown {
    return args instanceof AssetReference ? this.addressables.scenes.readJsonAsync(args, signal) : args;
  }
}
