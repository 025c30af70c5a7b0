import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { CopyOptions } from "../content/copying/copy-options.js";
import { type Owner, ownersOf } from "../content/ownership/owner.js";
import { instantiate } from "./instances.js";
import type { Runtime } from "./runtime.js";
import type { Asset, SharedAssets } from "./shared-assets.js";
import type { AssetHandle, InstanceOwner, PrefabInstance } from "./types.js";

/** An asset that a defined scene has listed. */
export class ListedAsset {
  constructor(
    private readonly runtime: Runtime,
    private readonly shared: SharedAssets,
    readonly asset: Asset,
    readonly handle: AssetHandle,
  ) {}

  get textures(): readonly BaseTexture[] {
    const { type, value, content } = this.asset;
    return type === "texture" ? [value as BaseTexture] : (content?.container.textures ?? []);
  }

  instantiate(scene: InstanceOwner, options: CopyOptions): PrefabInstance {
    const { asset, handle } = this;
    const release = this.shared.retain(asset);
    try {
      return instantiate(this.runtime, { asset, location: handle.location, release }, scene, options);
    } catch (error) {
      release();
      throw error;
    }
  }

  /** Whether it is a prefab or a texture, and each count on it ends with these scenes or is one of these handles. */
  canBeReplaced(leaving: readonly (Owner | undefined)[], handles: readonly object[]): boolean {
    const ends = (thing: object, owners = ownersOf(thing)) =>
      owners.length > 0 ? owners.every(({ outermost }) => leaving.includes(outermost)) : handles.includes(thing);
    return !!this.asset.fileIds && [...this.runtime.holds].every(({ id, thing }) => id !== this.asset || ends(thing!));
  }

  /** Lets it be loaded with no request after its scene has gone, until the returned functions are called. */
  keepAtHand(): (() => void)[] {
    const { asset, runtime, shared } = this;
    return asset.fileIds?.map((id) => runtime.delivery.held.holdAgain(id)) ?? [shared.retain(asset)];
  }
}
