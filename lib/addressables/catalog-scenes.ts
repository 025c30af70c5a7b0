import type { Scene } from "@babylonjs/core/scene.js";
import type { AssetReference } from "../catalog/asset-reference.js";
import type { CatalogSet, KeyList } from "../catalog/catalog-set.js";
import type { ResourceLocation } from "../catalog/resource-location.js";
import { LivePriority } from "../common/live-priority.js";
import { type SceneContent, whenDisposed } from "../content/lifecycle/scene-content.js";
import type { ContentExtension } from "../formats/extensions/extension.js";
import type { Assets, ListedAssetRequest } from "./assets.js";
import type { ListedAsset } from "./listed-asset.js";
import type { SceneRequest } from "./load-pipeline.js";
import type { Runtime } from "./runtime.js";
import { audioEngineOr } from "./sounds.js";

/** What a scene manager asks of an `Addressables`. */
export class CatalogScenes {
  constructor(
    private readonly runtime: Runtime,
    private readonly assets: Assets,
  ) {}

  /** The catalogs of this moment. Throws `NOT_LOADED` if they have not arrived. */
  get catalogs(): CatalogSet {
    return this.runtime.currentCatalogs;
  }

  get catalogsIfAtHand(): CatalogSet | undefined {
    return this.runtime.catalogs.ifAtHand;
  }

  get hasAudioEngine(): boolean {
    return !!audioEngineOr(this.runtime.audioEngine);
  }

  statedBytesOf(location: ResourceLocation, host: Scene): number {
    return this.runtime.pipeline.statedBytesOf(location, host);
  }

  /** Whether something that is loaded holds the location's own file, so that nothing will be downloaded. */
  isHeld(location: ResourceLocation, host: Scene): boolean {
    return this.runtime.delivery.held.has(this.runtime.pipeline.filesOf(location, host)[0]!.id);
  }

  loadListedAsync(location: ResourceLocation, signal: AbortSignal, request: ListedAssetRequest): Promise<ListedAsset> {
    return this.runtime.callAsync(signal, (call) => this.assets.loadListedAsync(call, location, request));
  }

  /** Has files without a hash kept in memory too, until the returned function is called. */
  keepUnhashedFiles(): () => void {
    const { delivery } = this.runtime;
    delivery.keepersOfUnhashed++;
    return () => void delivery.keepersOfUnhashed--;
  }

  /** Has files loaded with these extensions too, until the returned function is called. */
  useExtensions(extensions: readonly ContentExtension[]): () => void {
    const { extensionLists } = this.runtime;
    extensionLists.add(extensions);
    return () => void extensionLists.delete(extensions);
  }

  /** Looks a key up in these lists. Throws `UNKNOWN_KEY` with near matches. */
  locate(key: string | number | AssetReference, lists?: readonly KeyList[]): ResourceLocation {
    return this.runtime.currentCatalogs.require(key, lists)[0];
  }

  /** Downloads and builds a scene, quiet and outside the host. On failure nothing of it remains. */
  loadAsync(location: ResourceLocation, host: Scene, request: SceneRequest): Promise<SceneContent> {
    const { pipeline, holds } = this.runtime;
    return this.runtime.callAsync(request.signal, async ({ signal }) => {
      const { content, bytes } = await pipeline.buildAsync(location, host, { ...request, signal });
      const hold = { id: location, location, type: "scene", bytes, holder: "scene manager" } as const;
      holds.add(hold);
      whenDisposed(content, holds.delete.bind(holds, hold));
      return content;
    });
  }

  /** Reads the JSON entry that holds a handler's arguments. */
  readJsonAsync(reference: AssetReference, outer: AbortSignal): Promise<unknown> {
    const { pipeline } = this.runtime;
    return this.runtime.callAsync(outer, ({ signal }) => {
      const request = { signal, priority: new LivePriority(), onProgress: () => {} };
      return pipeline.readAsync(this.locate(reference), "json", request, (file) => pipeline.parseJson(file));
    });
  }
}
