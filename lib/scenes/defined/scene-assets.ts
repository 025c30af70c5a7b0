import type { ListedAsset } from "../../addressables/listed-asset.js";
import type { InstanceOwner, InstantiateOptions, PrefabInstance } from "../../addressables/types.js";
import { AssetReference } from "../../catalog/asset-reference.js";
import type { AssetKey } from "../../catalog/catalog-set.js";
import { AddressablesError } from "../../common/errors.js";
import { readCopyOptions } from "../../content/copying/copy-options.js";
import type { Placement } from "../../content/copying/placement.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";
import type { ListedAssets } from "./listed-assets.js";

/** @internal The copy of a scene whose assets these are. */
export interface AssetHolder {
  readonly name: string;
  readonly scene: InstanceOwner;
  readonly signal: AbortSignal;
  readonly content: SceneContent | undefined;
  readonly listedAssets: ListedAssets;
}

const plainKey = (key: AssetKey) => (key instanceof AssetReference ? key.guid : key);

/**
 * What a defined scene lists in its `assets`. All of it is loaded before the setup, so nothing here waits.
 *
 * @example
 * ```ts
 * const hero = scene.assets.instantiate("actors/hero", { position: new Vector3(0, 1, 0) });
 * const rules = scene.assets.get<{ lives: number }>("rules/easy");
 * ```
 */
export class SceneAssets {
  readonly #record: AssetHolder;
  readonly #values = new WeakMap<ListedAsset, unknown>();

  /** @internal */
  constructor(record: AssetHolder) {
    this.#record = record;
  }

  /**
   * A listed asset: a texture, an `AssetContainer`, a `StaticSound`, parsed JSON, text or bytes. For a label it is the
   * first. `T` is not checked against the file. Throws `NOT_LOADED` for a key that the scene does not list.
   */
  get<T = unknown>(key: AssetKey): T {
    return this.#valueOf(this.#require(key)[0]!) as T;
  }

  /** Every asset of a label, in the catalog's order. Throws `NOT_LOADED` unless the scene lists all of them. */
  getAll<T = unknown>(key: AssetKey): T[] {
    return this.#require(key).map((asset) => this.#valueOf(asset) as T);
  }

  /**
   * Puts a copy of a listed prefab in the host, at once. It ends with the scene, or on its `release()`. Throws
   * `NOT_LOADED` for a key that the scene does not list, and `INVALID_ARGUMENT` for an asset that is not a prefab.
   */
  instantiate(key: AssetKey, placement?: Placement): PrefabInstance;
  /** The same, without the prefab's lights or cameras if `omit` names them. */
  instantiate(key: AssetKey, options?: Placement & Pick<InstantiateOptions, "omit">): PrefabInstance;
  instantiate(key: AssetKey, options?: InstantiateOptions): PrefabInstance {
    const [listed] = this.#require(key);
    const named = JSON.stringify(plainKey(key));
    const details = { key: plainKey(key) };
    if (!listed?.asset.content) {
      throw new AddressablesError("INVALID_ARGUMENT", `${named} is not a prefab. Use scene.assets.get.`, details);
    }
    if (listed.asset.content.isDisposed) {
      const message = `The container of ${named} was disposed. Leave that to the scene, which frees it as it ends.`;
      throw new AddressablesError("DISPOSED", message, details);
    }
    return listed.instantiate(this.#record.scene, readCopyOptions(options));
  }

  #require(key: AssetKey): (ListedAsset | null)[] {
    const record = this.#record;
    const found = record.listedAssets.find(key);
    if (found.length > 0 && !found.includes(undefined)) return found as (ListedAsset | null)[];
    const named = JSON.stringify(plainKey(key));
    const problem = record.signal.aborted
      ? `is unloaded, so it no longer has ${named}. Check scene.isLoaded after an await.`
      : `does not list ${named}. Add it to the assets option of define, or load it with addressables.loadAssetAsync.`;
    throw new AddressablesError("NOT_LOADED", `The scene "${record.name}" ${problem}`, { key: plainKey(key) });
  }

  #valueOf(listed: ListedAsset | null): unknown {
    if (!listed) return null;
    if (this.#values.has(listed)) return this.#values.get(listed);
    const { handle } = listed;
    const { type, content } = listed.asset;
    // Levels change what they read, as when they take waves off a list, and a reload must start afresh.
    const value = type === "json" ? structuredClone(handle.result) : handle.result;
    // The next level may share the container, and must not find it in the host.
    if (content && !content.isEntered) this.#record.content!.own(() => content.leave());
    this.#values.set(listed, value);
    return value;
  }
}
