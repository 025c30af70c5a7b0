import type { Scene } from "@babylonjs/core/scene.js";
import type { CatalogScenes } from "../../addressables/catalog-scenes.js";
import type { ListedAsset } from "../../addressables/listed-asset.js";
import type { LoadProgress } from "../../addressables/requests.js";
import type { Asset } from "../../addressables/shared-assets.js";
import { isSoundFormat } from "../../addressables/sounds.js";
import type { AssetType } from "../../addressables/types.js";
import type { AssetKey, CatalogSet } from "../../catalog/catalog-set.js";
import type { ResourceLocation } from "../../catalog/resource-location.js";
import { onAbort } from "../../common/abort.js";
import type { LivePriority } from "../../common/live-priority.js";
import { isHeadless } from "../../content/babylon/host.js";
import { stopSharingImages } from "../../content/babylon/textures.js";
import type { SceneContent } from "../../content/lifecycle/scene-content.js";

export interface ListedAssetsOptions {
  readonly host: Scene;
  readonly catalog: CatalogScenes | undefined;
  readonly sceneName: string;
  /** Aborted when the scene ends. */
  readonly signal: AbortSignal;
  readonly priority: LivePriority;
  readonly onProgress: () => void;
}

interface Entry {
  progress: LoadProgress;
  loading?: Promise<void>;
  /** `null` for a sound on a server, which has nothing to play it with. */
  asset?: ListedAsset | null;
}

/** The assets of one copy of a defined scene, from their download until the scene ends. */
export class ListedAssets {
  readonly #options: ListedAssetsOptions;
  readonly #entries = new Map<ResourceLocation, Entry>();
  /** As they were when the assets were listed, since an update changes what a key leads to. */
  readonly #catalogs = new Set<CatalogSet>();
  #owner?: SceneContent;

  constructor(options: ListedAssetsOptions) {
    this.#options = options;
    onAbort(options.signal, () => {
      if (!this.#owner) for (const { handle } of this.#loaded) handle.release();
      this.#entries.clear();
    });
  }

  get progress(): LoadProgress[] {
    return [...this.#entries.values()].map((entry) => entry.progress);
  }

  get prefabs(): SceneContent[] {
    return this.#loaded.flatMap(({ asset }) => asset.content ?? []);
  }

  /**
   * A transition that takes over a held scene calls this again, since its args may list more.
   * @param leaving For a restart, the assets of all scenes that leave. What only those hold is built again.
   */
  async loadAsync(
    listed: ReadonlyMap<ResourceLocation, AssetType | undefined>,
    leaving: readonly ListedAssets[],
  ): Promise<void> {
    if (listed.size > 0) this.#catalogs.add(this.#options.catalog!.catalogs);
    const owners = leaving.map((each) => each.#owner);
    const handles = this.#loaded.map(({ handle }) => handle);
    const used = leaving.flatMap((each) => each.#loaded).filter((each) => each.canBeReplaced(owners, handles));
    const replaced = used.map(({ asset }) => asset);
    const shareAgain = stopSharingImages(used.flatMap(({ textures }) => textures));
    try {
      const loads = [...listed].map(([location, type]) => {
        const known = this.#entries.get(location);
        const isUsed = !!known?.asset && replaced.includes(known.asset.asset);
        return known && !isUsed ? known : this.#start(location, type, replaced);
      });
      await Promise.all(loads.map(({ loading }) => loading!));
    } finally {
      shareAgain();
    }
  }

  /** For a restart that unloads this scene before it loads the next. */
  keepAtHandUntil(end: Promise<unknown>): void {
    for (const release of this.#loaded.flatMap((each) => each.keepAtHand())) void end.then(release);
  }

  /** From now on the handles end with this content, and go along with nodes that move out of it. */
  giveTo(content: SceneContent): void {
    this.#owner = content;
    for (const { handle, asset } of this.#loaded) {
      content.own(handle);
      asset.makeCurrent();
    }
  }

  /** One for each entry that the key names. It is `undefined` where that entry is not listed. */
  find(key: AssetKey): (ListedAsset | null | undefined)[] {
    const found = [...this.#catalogs].map((set) => set.find(key).map((each) => this.#entries.get(each)?.asset));
    return found.findLast((assets) => !assets.includes(undefined)) ?? found.at(-1) ?? [];
  }

  get #loaded(): ListedAsset[] {
    return [...this.#entries.values()].flatMap(({ asset }) => asset ?? []);
  }

  #start(location: ResourceLocation, type: AssetType | undefined, replaced: readonly Asset[]): Entry {
    const former = this.#entries.get(location);
    const totalBytes = this.#options.catalog!.statedBytesOf(location, this.#options.host);
    const entry: Entry = { progress: { fraction: 0, loadedBytes: 0, totalBytes } };
    this.#entries.set(location, entry);
    const as = type ?? (isSoundFormat(location.format) ? "sound" : undefined);
    entry.loading = this.#loadOneAsync(location, as, replaced, entry);
    const releaseFormer = () => former?.asset?.handle.release();
    entry.loading.then(releaseFormer, () => {
      // A held scene goes on with what it had.
      if (former && !this.#options.signal.aborted) return void this.#entries.set(location, former);
      this.#entries.delete(location);
      releaseFormer();
    });
    return entry;
  }

  async #loadOneAsync(location: ResourceLocation, as: AssetType | undefined, replaced: readonly Asset[], entry: Entry) {
    const { host, catalog, sceneName, signal, priority } = this.#options;
    const setProgress = (progress: LoadProgress) => {
      entry.progress = progress;
      this.#options.onProgress();
    };
    const noBytes = { fraction: 1, loadedBytes: 0, totalBytes: 0, weight: 1 };
    if (as === "sound" && isHeadless(host) && !catalog!.hasAudioEngine) {
      entry.asset = null;
      return setProgress(noBytes);
    }
    const isHeld = catalog!.isHeld(location, host);
    if (isHeld) entry.progress = { ...noBytes, fraction: 0 };
    let wasAtHand = true;
    const onProgress = (progress: LoadProgress) => {
      wasAtHand &&= progress.fraction === 1;
      // What the old level has already would fill the bar at once, and then leave it standing.
      setProgress(wasAtHand || isHeld ? { ...noBytes, fraction: progress.fraction } : progress);
    };
    const request = { host, as, holder: `assets of ${sceneName}`, priority, onProgress, replaced };
    entry.asset = await catalog!.loadListedAsync(location, signal, request);
    if (signal.aborted) entry.asset.handle.release();
    else this.#owner?.own(entry.asset.handle);
  }
}
